package scenario

import (
	"cmp"
	"path"
	"strconv"

	"github.com/burstlab/burstlab/sim/internal/file"
	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/mixture"
	"github.com/burstlab/burstlab/sim/internal/model/empirical"
	"github.com/burstlab/burstlab/sim/internal/model/superposition"
	"github.com/burstlab/burstlab/sim/internal/param"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// TraceModel is the name of the model that is copies of a trace.
const TraceModel = "trace"

func traceModels() []model {
	f := &family{
		estimators:    func(Source) []string { return []string{mixture.Name, Crude} },
		finiteBuffers: true,
		sourceMean:    func(s Source) float64 { return s.Trace.mean },
		formula:       Formula{"exp(-I)", logAsymptote},
	}
	return []model{{
		family: f, name: TraceModel, keys: []string{"trace", "trace-flags", "trace-mean", "checksum"},
		about: "copies of a trace: here a built-in, synthetic video",
		build: func(t Traffic) traffic.Model { return superposition.New(copiesOf(t)) }, class: copiesOf,
		check: checkTrace, maxSources: empirical.MaxCopies,
		hurst: func(s Source) float64 {
			if s.Trace.series == nil {
				return s.Hurst
			}
			return s.Trace.series.Hurst()
		},
		showcase: func(s *Scenario) {
			_ = useSyntheticTrace(s) // the defaults have no slot to disagree with
			s.Sources, s.Service, s.Level.Value = 20, 750e3, 250e3
		},
	}}
}

func copiesOf(t Traffic) superposition.Class {
	return empirical.New(t.Trace.grown(t.GrowthFactor()), int(t.Sources))
}

func checkTrace(s Traffic) error {
	switch t := s.Trace; {
	case t.path == "":
		return input.Errorf("model trace needs a trace: name its file, as in burstlab run movie.txt --model trace, or set trace to %s",
			file.SyntheticTrace)
	case t.series == nil:
		return input.Errorf("trace %s has not been read: open it as a file with --model trace, or set trace to %s",
			input.Quote(t.path), file.SyntheticTrace)
	case t.series.Constant():
		return input.Errorf("trace %s has the same work in every slot, so it has no bursts: take its rate off the service instead",
			input.Quote(t.path))
	}
	return nil
}

// WithTrace returns copies of a trace in place of the scenario's own sources, as many
// as those, on the same link. The trace must be in the scenario's unit and slots.
func (s Scenario) WithTrace(t TraceFile) Scenario {
	copies := DefaultOf(TraceModel).Traffic
	copies.Trace = t
	return s.WithSourcesOf(copies)
}

// copiesTrace reports whether the source is a copy of a trace.
func (s Source) copiesTrace() bool { return s.Model == TraceModel && s.Trace.path != "" }

// Notes are what holds for any answer about the scenario. A run and its theory have
// them already.
func (s Scenario) Notes() []string {
	if s.anyClass(Scenario.copiesTrace) || s.ServiceVaries() {
		return []string{superposition.TraceNote}
	}
	return nil
}

func useSyntheticTrace(s *Scenario) error {
	if s.Slot != 0 && s.Slot != empirical.VideoSlot {
		return input.Errorf("trace %s has slots of %v, and this link of %s: leave slot out",
			file.SyntheticTrace, empirical.VideoSlot, s.ShowSlots(1))
	}
	s.Trace, s.Slot, s.Unit = syntheticTrace(), empirical.VideoSlot, Bytes
	return nil
}

// traceParameter names the trace. Setting it reads no file: see [Scenario.AssignSaved].
func traceParameter(p Parameter) Parameter {
	p.get = func(s Scenario) string { return s.Trace.path }
	p.show = func(s Scenario) string {
		if s.Trace.path == file.StandardInput {
			return "standard input"
		}
		return input.Printable(path.Base(cmp.Or(s.Trace.path, "none")))
	}
	p.set = func(s *Scenario, text string) error {
		switch {
		case text == file.SyntheticTrace && s.Model == TraceModel:
			return useSyntheticTrace(s)
		case text != s.Trace.path:
			s.Trace = TraceFile{path: text}
		}
		return nil
	}
	p.check = func(Scenario) error { return nil } // checkTrace says more
	return p
}

// traceRecordParameters are what a file records of its trace besides the path.
func traceRecordParameters() []Parameter {
	rows := []Parameter{{
		Key: "trace-flags", Label: "Trace flags", Help: "The flags with which the trace is read.",
		get: func(s Scenario) string { return s.Trace.flags },
		set: func(s *Scenario, text string) error { s.Trace.flags = text; return nil },
	}, {
		Key: "trace-mean", Label: "Trace mean", Help: "The trace's mean work per slot, for showing a result without the trace.",
		get: func(s Scenario) string { return param.Exact(s.Trace.mean) },
		set: func(s *Scenario, text string) error {
			mean, err := strconv.ParseFloat(text, 64)
			if err != nil || !(max(mean, -mean) <= param.MaxWork) {
				return input.Errorf("trace-mean %s is not an amount of work: leave it out", input.Quote(text))
			}
			if s.Trace.series == nil {
				s.Trace.mean = mean
			}
			return nil
		},
	}, {
		Key: "checksum", Label: "Checksum", Help: "Identifies the trace's work by slot.",
		get: func(s Scenario) string { return s.Trace.checksum },
		set: func(s *Scenario, text string) error {
			if t := &s.Trace; t.onDisk() && text != t.checksum {
				t.checksum, t.series = text, seriesInUse(text)
				if t.series != nil {
					t.mean = t.series.Mean()
				}
			}
			return nil
		},
	}}
	for i := range rows {
		p := &rows[i]
		p.Group, p.modelSpecific, p.FileOnly = ExtraGroup, true, true
		p.check, p.derived = func(Scenario) error { return nil }, func(s Scenario) bool { return !s.Trace.onDisk() }
	}
	return rows
}
