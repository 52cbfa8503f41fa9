package main

import (
	"maps"
	"slices"

	"github.com/spf13/cobra"

	"github.com/burstlab/burstlab/presets"
	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/report"
)

// scenarioCommand completes a command that takes [PRESET|FILE] and the scenario
// flags. The scenario that run gets is still to be validated.
func (a *app) scenarioCommand(cmd *cobra.Command, run func(*cobra.Command, presets.Opened) error) *cobra.Command {
	opener := presets.Opener{Stdin: a.stdin}
	cmd.Use += " [PRESET|FILE]"
	cmd.Args = func(cmd *cobra.Command, args []string) error {
		if len(args) > 1 {
			return refuse("%q is one name too many after %q: give one preset or file, and see %s --help", args[1], args[0], cmd.CommandPath())
		}
		return nil
	}
	cmd.ValidArgsFunction = cobra.FixedCompletions(presets.Names(), cobra.ShellCompDirectiveDefault)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		opened, err := a.load(cmd, opener, args)
		if err != nil {
			return err
		}
		return run(cmd, opened)
	}
	addScenarioFlags(cmd)
	addTraceFlags(cmd, &opener.Trace)
	return cmd
}

// load opens what the arguments name, and lays the scenario flags over it.
func (a *app) load(cmd *cobra.Command, opener presets.Opener, args []string) (opened presets.Opened, err error) {
	settings := givenSettings(cmd)
	if opener, err = withTraceSettings(opener, settings); err != nil {
		return opened, err
	}
	switch model, named := settings["model"]; {
	case len(args) > 0:
		opened, err = opener.Open(cmd.Context(), args[0])
	case named:
		opened.Setup.Scenario, err = sim.Default(model)
	default:
		opened, err = opener.Open(cmd.Context(), presets.Default)
	}
	if err != nil {
		return opened, blameInput(err)
	}
	if opened.Fit != nil {
		dropTraceSettings(settings)
		if cmd.HasParent() {
			a.describeFit(*opened.Fit)
		}
	}
	if opened.Setup.Scenario, err = opened.Setup.Scenario.Assign(settings); err != nil {
		return opened, err
	}
	a.pointOutUnused(opened.Setup.Scenario, settings)
	return opened, nil
}

// withTraceSettings passes on the scenario flags that also say how to read a trace.
func withTraceSettings(opener presets.Opener, settings map[string]string) (presets.Opener, error) {
	opener.Model, opener.Trace.Unit = settings["model"], settings["unit"]
	slot, given := settings["slot"]
	if !given {
		return opener, nil
	}
	s, err := sim.Scenario{}.Assign(map[string]string{"slot": slot})
	opener.Trace.Slot = s.Slot
	return opener, err
}

// dropTraceSettings removes the flags that reading a trace has used up.
func dropTraceSettings(settings map[string]string) {
	for _, key := range []string{"model", "unit", "slot"} {
		delete(settings, key)
	}
}

// describeFit says what was read, where the result will not.
func (a *app) describeFit(fit sim.Fit) {
	a.remark("read " + report.Read(fit.Reading, fit.Scenario))
	for _, line := range slices.Concat(fit.Notes, fit.Warnings) {
		a.remark(line)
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

// traceCommand completes a command that takes a TRACE. Run gets the scenario
// flags that reading it did not use.
func (a *app) traceCommand(cmd *cobra.Command, keys []string, run func(*cobra.Command, *sim.Trace, map[string]string) error) *cobra.Command {
	opener := presets.Opener{Stdin: a.stdin}
	cmd.Use += " TRACE"
	cmd.Args = func(cmd *cobra.Command, args []string) error {
		if len(args) != 1 {
			return refuse("%s takes one trace, and got %d: give a file, or - for standard input", cmd.Name(), len(args))
		}
		return nil
	}
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		settings := givenSettings(cmd)
		opener, errSlot := withTraceSettings(opener, settings)
		if errSlot != nil {
			return errSlot
		}
		trace, err := opener.OpenTrace(cmd.Context(), args[0])
		if err != nil {
			return blameInput(err)
		}
		dropTraceSettings(settings)
		return run(cmd, trace, settings)
	}
	addScenarioFlags(cmd, append(keys, "slot", "unit")...)
	cmd.Flags().Lookup("slot").Usage = "Bin packets, or sum rows, into slots of this length, such as 10ms."
	cmd.Flags().Lookup("unit").Usage = "The unit of bare values, such as bytes, bits or Mbit/s."
	addTraceFlags(cmd, &opener.Trace)
	return cmd
}
