package presets

// The one front end for sizing. The size command, the export of the Size screen and
// the workbench all ask their question here, so that they cannot differ in a default.

import (
	"cmp"
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/report"
)

const (
	defaultSolve = "buffer"

	// tracePrecision is that of P when sizing a fitted trace. It moves the answer by a
	// percent or so, where the parts of a trace differ by tens.
	tracePrecision = 0.1
)

// stated is what a user has said about a sizing, beyond what was opened.
type stated struct {
	service, level, precision bool
	meanAlone                 bool   // the mean was given, and the deviation was not
	overridden                string // a parameter that was given a value, and is solved for all the same
}

// Ask settles what to size for, from a command line: the keys of the scenario flags that
// it has, and its --target and --solve, which may be empty.
//
// Without --solve, a trace that is given a level or a service finds the other. A delay finds
// the service. Otherwise the setup decides, and by default it is the buffer.
func (o Opened) Ask(keys []string, target, solve string) (Opened, error) {
	given := func(key string) bool { return slices.Contains(keys, key) }
	o.stated = stated{
		service: given("service") || given("load"), level: given("buffer") || given("delay"), precision: given("precision"),
		meanAlone: given("mean") && !given("sigma"),
	}
	if target != "" {
		if _, err := sim.ParseTarget(target); err != nil {
			return o, err
		}
		o.Setup.Target = target
	}
	if solve != "" {
		o.Setup.Solve = strings.ToLower(strings.TrimSpace(solve))
		if !slices.Contains(sim.Solvable(), o.Setup.Solve) {
			return o, sim.InputErrorf("solve %q is not known: use buffer, delay, service or sources", solve)
		}
		return o.withStableStart(), nil
	}
	if _, varies := o.Setup.Scenario.Capacity(); varies && o.Setup.Solve == "service" {
		o.Setup.Solve = "" // it was chosen for a link that had none
	}
	switch {
	case o.isTrace() && o.stated.level && !o.stated.service, given("delay") && o.Setup.Solve != "sources":
		o.Setup.Solve = "service"
	case o.isTrace() && o.stated.service && !o.stated.level:
		o.Setup.Solve = "buffer"
	}
	if unknown := o.Unknown(); given(unknown) || (unknown == "service" && o.stated.service) {
		o.stated.overridden = unknown
	}
	return o.withStableStart(), nil
}

// withStableStart speeds up a link that more sources or growth have overloaded, if its service is
// to be found anyway. The workbench shows a queue beside the sizing, and that needs a steady state.
func (o Opened) withStableStart() Opened {
	s := &o.Setup.Scenario
	mean, service, _ := s.Totals()
	if o.Unknown() == "service" && !o.stated.service && mean > 0 && service <= mean {
		*s, _ = s.Assign(map[string]string{"load": "0.7"}) // a load within its range
	}
	return o
}

// withoutStableStart gives s the service that was opened, if [Opened.withStableStart] leads from that back to s.
func (o Opened) withoutStableStart(s sim.Scenario) sim.Scenario {
	opened, err := s.Assign(map[string]string{"service": strconv.FormatFloat(o.start.Service, 'g', -1, 64)})
	o.Setup.Scenario, o.stated.service = opened, false
	if err == nil && o.withStableStart().Setup.Scenario == s {
		return opened
	}
	return s
}

func (o Opened) isTrace() bool { return o.Fit != nil || o.Copied != nil }

// Unknown is the parameter that a sizing finds: one of [sim.Solvable].
func (o Opened) Unknown() string {
	s := o.Setup.Scenario
	_, asksDelay := s.Delay()
	if _, varies := s.Capacity(); varies && asksDelay {
		return cmp.Or(o.Setup.Solve, "delay")
	}
	if asksDelay || (s.DropAt > 0 && !s.Loss) { // which leave no buffer to find
		return cmp.Or(o.Setup.Solve, "service")
	}
	return cmp.Or(o.Setup.Solve, defaultSolve)
}

// Sizing is a question for [sim.SizeLink] with every default settled. It is comparable.
type Sizing struct {
	Scenario      sim.Scenario
	Fit           *sim.Fit // the trace that the scenario models, if any
	Target, Solve string   // as the flags take them

	copies                       bool // the scenario's sources are copies of a trace
	overrides                    bool // the user gave a value for Solve, and did not name it
	shiftsMean                   bool // the user moved the mean of a fitted model, and not its deviation
	assumesService, assumesLevel bool // they are still those that a trace starts with
}

// Sizing returns the question that the setup asks.
func (o Opened) Sizing() Sizing {
	s := o.Setup.Scenario
	q := Sizing{Scenario: s, Fit: o.Fit, Target: cmp.Or(o.Setup.Target, sim.DefaultTarget), Solve: o.Unknown()}
	q.copies, q.overrides = o.Copied != nil, o.stated.overridden == q.Solve
	q.shiftsMean = o.stated.meanAlone && s.Measured != ""
	if !o.isTrace() {
		return q
	}
	findsLevel := q.Solve == "buffer" || q.Solve == "delay"
	q.assumesService = q.Solve != "service" && !o.stated.service && s.Service == o.start.Service && s.Load == 0
	q.assumesLevel = !findsLevel && !o.stated.level && s.Buffer == o.start.Buffer
	if o.Fit != nil && !o.stated.precision && s.Precision == o.start.Precision {
		q.Scenario.Precision = tracePrecision
	}
	return q
}

// HasTrace reports whether the question is about a trace, fitted or copied, and so gets a plan.
func (q Sizing) HasTrace() bool { return q.Fit != nil || q.copies }

// Run answers the question, with the curve of service against buffer if that is wanted.
func (q Sizing) Run(ctx context.Context, curve bool, opts sim.Options[sim.Sizing]) (sim.Sizing, error) {
	target, err := sim.ParseTarget(q.Target)
	if err != nil {
		return sim.Sizing{}, err
	}
	if progress := opts.Progress; progress != nil {
		opts.Progress = func(partial sim.Sizing) { progress(q.annotate(partial)) }
	}
	z, err := sim.SizeLink(ctx, q.Scenario, sim.Goal{Target: target, Solve: q.Solve, Fit: q.Fit, Curve: curve}, opts)
	if err != nil {
		return z, err
	}
	return q.annotate(z), nil
}

// annotate says what was assumed or set aside.
func (q Sizing) annotate(z sim.Sizing) sim.Sizing {
	s := q.Scenario
	note := func(text string) { z.Notes = append(slices.Clip(z.Notes), text) }
	if literal, _ := sim.ParseMagnitude(q.Target); literal != z.Target { // Run has read the target
		note("The target " + q.Target + " is the share that must be fine, so at most " + z.Target.Text(-1) + " may fail.")
	}
	if s.Growth != 0 && len(s.Classes()) > 0 {
		note("The growth is that of class 1 alone. Each other class takes a --growth of its own.")
	}
	if q.shiftsMean {
		note("A new mean leaves the bursts as they were: for more traffic of the same kind, give --growth.")
	}
	if !q.HasTrace() && s.Measured != "" {
		note("This has no headroom for traffic that was not recorded: for a plan, give the trace itself.")
	}
	if q.overrides {
		other := "service"
		if q.Solve == other {
			other = "delay"
		}
		note("This finds the " + q.Solve + ", so the one that you gave is not used. " +
			"To keep it, name what to find, as in --solve " + other + ".")
	}
	if q.assumesService {
		note("The service of " + s.ShowRate(s.Service) + " is only a starting point: give your link's with --service.")
	}
	if q.assumesLevel {
		note("The buffer of " + s.ShowWork(s.Buffer) + " is only a starting point: give yours with --buffer, or a delay with --delay.")
	}
	if q.copies {
		z.ReplayValue = z.ModelValue // the model is the trace itself
	}
	return z
}

// SizeCommand is the command line that asks the same as [Opened.Sizing].
func (o Opened) SizeCommand() string {
	q := o.Sizing()
	s, flags := q.Scenario, []string{"--target", q.Target, "--solve", q.Solve}
	if o.Fit != nil && len(o.Arguments) > 0 {
		s.Precision = o.start.Precision
		s = o.withoutStableStart(s)
		if q.Scenario.Precision != tracePrecision {
			flags = append(flags, "--precision", strconv.FormatFloat(q.Scenario.Precision, 'g', -1, 64))
		}
	}
	return o.Command("size", s, flags...)
}

// Command is the command line that runs a subcommand on a scenario. With a fitted trace it
// names that, and what the scenario changes of its fit: the fitted model itself would take
// thousands of characters, and would lose the check against the trace.
func (o Opened) Command(subcommand string, s sim.Scenario, more ...string) string {
	if o.Fit == nil {
		return report.Command(subcommand, s, more...)
	}
	return report.CommandLine(slices.Concat([]string{subcommand}, o.Fit.Flags(s, o.Arguments), more))
}
