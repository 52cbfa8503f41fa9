package main

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/burstlab/burstlab/presets"
	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/report"
)

// scenarioCommand completes a command that takes [PRESET|FILE] and the scenario
// flags. The scenario that run gets is still to be validated.
func (a *app) scenarioCommand(cmd *cobra.Command, run func(*cobra.Command, presets.Opened) error) *cobra.Command {
	cmd.Use += " [PRESET|FILE]"
	cmd.Args = func(cmd *cobra.Command, args []string) error {
		if len(args) > 1 {
			return refuse("%q is one name too many after %q: give one preset or file, and see %s --help",
				args[1], args[0], cmd.CommandPath())
		}
		return nil
	}
	cmd.ValidArgsFunction = cobra.FixedCompletions(presets.Names(), cobra.ShellCompDirectiveDefault)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		opened, err := a.load(cmd, args)
		if err != nil {
			return err
		}
		return run(cmd, opened)
	}
	addScenarioFlags(cmd)
	addTraceFlags(cmd)
	return cmd
}

// load opens what the arguments name, and lays the scenario flags over it.
func (a *app) load(cmd *cobra.Command, args []string) (opened presets.Opened, err error) {
	settings := givenSettings(cmd)
	maps.DeleteFunc(settings, func(key, _ string) bool { return slices.Contains(linkFlags, key) }) // overlay takes every value of these
	opened, err = a.open(cmd, args, settings)
	if err != nil {
		return opened, blameInput(err)
	}
	if opened.Fit != nil || opened.Copied != nil {
		for _, used := range presets.TraceFlags() {
			delete(settings, used.Name)
		}
	}
	if opened.Fit != nil {
		// The flags may choose among the fits, which are checked at the user's own link.
		*opened.Fit, err = opened.Fit.Assign(cmd.Context(), settings)
		if err != nil {
			return opened, err
		}
		opened.Setup.Scenario = opened.Fit.Scenario
	}
	opened.Setup.Scenario, err = a.overlay(cmd, opened.Setup.Scenario, settings)
	if err != nil {
		return opened, err
	}
	for i := range opened.Setup.Steps {
		step := &opened.Setup.Steps[i].Setup
		step.Scenario, err = a.overlay(cmd, step.Scenario, settings)
		err = cmp.Or(err, step.Scenario.Validate())
		if err != nil {
			return opened, err
		}
	}
	if cmd.HasParent() { // the workbench shows what it has read
		a.describeTrace(cmd.Name(), opened)
	}
	a.pointOutUnused(opened.Setup.Scenario, settings)
	a.pointOutSlips(opened.Setup.Scenario, settings)
	return opened, nil
}

// open finds the scenario to start from. With no name, --trace gives one.
func (a *app) open(cmd *cobra.Command, args []string, settings map[string]string) (opened presets.Opened, err error) {
	opener, err := a.newOpener(cmd)
	if err != nil {
		return opened, err
	}
	if trace := settings["trace"]; trace != "" && len(args) == 0 {
		settings["model"] = cmp.Or(settings["model"], "trace")
		if trace != sim.SyntheticTrace {
			delete(settings, "trace")
			opener.Model, args = settings["model"], []string{trace}
		}
	}
	switch model, named := settings["model"]; {
	case len(args) > 0 && !cmd.HasParent():
		return a.openOnScreen(cmd.Context(), opener, args[0])
	case len(args) > 0:
		return opener.Open(cmd.Context(), args[0])
	case named:
		opened.Setup.Scenario, err = sim.Default(model)
		return opened, err
	}
	return opener.Open(cmd.Context(), presets.Default)
}

// overlay takes the classes and the capacity, and then sets the other flags. The former need
// the link's slot and unit first, and the queue may need the classes' mean.
func (a *app) overlay(cmd *cobra.Command, s sim.Scenario, settings map[string]string) (_ sim.Scenario, err error) {
	parts := givenLinkParts(cmd)
	if len(parts) == 0 {
		return s.Assign(settings)
	}
	units := maps.Clone(settings)
	maps.DeleteFunc(units, func(key, _ string) bool { return !slices.Contains([]string{"model", "trace", "slot", "unit"}, key) })
	s, err = s.Assign(units)
	if err != nil {
		return s, err
	}
	for _, part := range parts {
		s, err = part.addTo(cmd.Context(), presets.Opener{Stdin: a.stdin, Fit: sim.FitOptions{Workers: a.workers, SkipOthers: true}}, s)
		if err != nil {
			return s, blameInput(err)
		}
	}
	return s.Assign(settings)
}

// describeTrace says what was read, where the result will not.
func (a *app) describeTrace(command string, opened presets.Opened) {
	switch s := opened.Setup.Scenario; {
	case opened.Fit != nil:
		a.describeFit(command, *opened.Fit)
	case opened.Copied != nil && s.Validate() == nil:
		a.remark("read " + report.Read(*opened.Copied, s))
		for _, note := range opened.Copied.Notes {
			a.remark(note)
		}
	}
}

// describeFit says what was read and fitted, but for the warnings that the command's result will have.
func (a *app) describeFit(command string, fit sim.Fit) {
	a.remark("read " + report.Read(fit.Reading, fit.Scenario))
	for _, note := range fit.Notes {
		a.remark(note)
	}
	for i, code := range fit.WarningCodes {
		checked := (command == "run" || command == "sweep") && strings.HasPrefix(code, "model_too_")
		if command != "size" && !checked {
			a.remark(fit.Warnings[i])
		}
	}
}

func (a *app) pointOutUnused(s sim.Scenario, settings map[string]string) {
	if s.Validate() != nil {
		return // bad input gets one line
	}
	for _, key := range slices.Sorted(maps.Keys(settings)) {
		if p, err := sim.FindParameter(key); err == nil && !p.UsedBy(s) {
			a.remark("--" + key + " has no effect on this " + s.Model + " scenario")
		}
	}
}

// pointOutSlips says how a value was read, where it may well have been meant otherwise.
func (a *app) pointOutSlips(s sim.Scenario, settings map[string]string) {
	for _, key := range slices.Sorted(maps.Keys(settings)) {
		if reading := bareReading(s, key, strings.TrimSpace(settings[key])); reading != "" {
			a.remark(reading)
		}
	}
	const smooth = 1e-3 // a deviation below this share of the mean is that of no bursty traffic
	sigma, _ := sim.FindParameter("sigma")
	if settings["mean"] != "" && settings["sigma"] == "" && sigma.UsedBy(s) && s.Sigma < smooth*s.Mean {
		a.remark("--mean came without --sigma, which is still " + s.ShowWork(s.Sigma) + " a slot, so the traffic has next to no bursts")
	}
}

// bareReading says how a number with no unit was read, or returns "" if that is plain.
func bareReading(s sim.Scenario, key, text string) string {
	p, unknown := sim.FindParameter(key)
	magnitude, hasUnit := sim.ParseMagnitude(text)
	if unknown != nil || hasUnit != nil || magnitude.Float64() == 0 {
		return ""
	}
	number, inBytes := magnitude.Float64(), s
	inBytes.Unit = "bytes"
	_, unit := p.Scale(inBytes)
	switch start := "--" + key + " " + text + " has no unit, so it is "; {
	case key == "growth" && number >= 1 && !strings.HasSuffix(text, "%"):
		return fmt.Sprintf("%s%.4g times the traffic: for a percentage, write %s%%", start, 1+number, text)
	case unit == "ms":
		return fmt.Sprintf("%sthat many slots, or %s: for milliseconds, write %sms", start, s.ShowSlots(number), text)
	case unit == "bit/s" && (strings.ContainsAny(text, "kKMGT") || key == "service" && s.InBytes()):
		return fmt.Sprintf("%sthe work of one slot of %s, which in bytes is %s: for bits a second, write %sbit/s",
			start, s.ShowSlots(1), inBytes.ShowRate(number), text)
	}
	return ""
}

// traceCommand completes a command that takes a TRACE, and the scenario flags with the given keys.
func (a *app) traceCommand(cmd *cobra.Command, keys []string,
	run func(cmd *cobra.Command, trace *sim.Trace, model string) error) *cobra.Command {
	cmd.Use += " TRACE"
	cmd.Args = func(cmd *cobra.Command, args []string) error {
		if len(args) != 1 {
			return refuse("%s takes one trace, and got %d: give a file, or - for standard input", cmd.Name(), len(args))
		}
		return nil
	}
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		opener, err := a.newOpener(cmd)
		if err != nil {
			return err
		}
		trace, err := opener.OpenTrace(cmd.Context(), args[0])
		if err != nil {
			return blameInput(err)
		}
		return run(cmd, trace, opener.Model)
	}
	addScenarioFlags(cmd, keys...)
	addTraceFlags(cmd)
	return cmd
}
