package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/burstlab/burstlab/sim"
)

// Envelope presents the DBAF at work. Its views are "live", "single" and "arrivals".
func Envelope(a sim.Allocation) Document {
	const intervalsShown, minPointsShown = 6, 60
	s := a.Scenario
	d := Document{Headline: "The concatenated DBAF, restarted every " + s.ShowSlots(a.Interval), encode: jsonOf(a)}
	d.subject = &subject{scenario: s, omitted: []string{"horizon"}, added: []string{"epsilon", "delta"}}
	d.subject.scenario.Delta = a.Delta // its value, where the scenario has auto
	d.repeatCaveat(s)
	if a.Replications > 0 {
		d.findings = fmt.Sprintf("Chance of crossing it in a slot: %s for the queue, and %s for arrivals less service.",
			Observed(a.QueuePerInstant), Observed(a.NetPerInstant))
	}
	if a.Held {
		d.Headline += " and held at its peak"
	}
	_, _, buffer := s.Totals()
	d.add("busy period", showSlots(s, a.Envelope.BusyPeriod))
	d.add("peak of ξ", showWork(s, a.Envelope.DBAFPeak))
	d.add("peak allocation", showWork(s, a.PeakAllocation))
	d.add("mean allocation", showWork(s, a.MeanAllocation))
	d.add("fixed buffer "+totalSymbol(s, "b"), s.ShowWork(buffer))
	rate := func(e sim.Estimate) string {
		if a.Replications == 0 {
			return "…"
		}
		return Observed(e)
	}
	d.Table = [][]string{
		{"chance of crossing", "per slot", "per interval"},
		{"the queue", rate(a.QueuePerInstant), rate(a.QueuePerInterval)},
		{"arrivals − service", rate(a.NetPerInstant) + " *", rate(a.NetPerInterval)},
	}
	starred := "* The bound δ = %.3g applies only to this figure."
	if a.Envelope.Approximate {
		starred = "* With Gaussian traffic this would be δ = %.3g."
	}
	d.Notes = []string{
		fmt.Sprintf(starred, a.Delta),
		"An interval is the " + s.ShowSlots(a.Interval) + " between restarts.",
	}
	if a.Stride > 1 {
		d.Notes = append(d.Notes, "The queue is watched every "+s.ShowSlots(a.Stride)+".")
	}
	shown := min(len(a.Queue), intervalsShown*int(a.Interval/a.Stride))
	d.Views = []View{
		{"live", []Figure{LiveQueue(a, 0, max(shown, min(len(a.Queue), minPointsShown)))}},
		{"single", []Figure{singleDBAF(a)}},
		{"arrivals", []Figure{arrivals(a)}},
	}
	return d
}

// netInputLabel names the work that has arrived less the work that could have been served.
func netInputLabel(s sim.Scenario) string { return "A(t) − " + totalSymbol(s, "μ") + "t" }

// LiveQueue shows a stretch of the long path under its allocation, with each crossing marked.
func LiveQueue(a sim.Allocation, from, points int) Figure {
	f := Figure{Title: "Queue under its DBAF", X: slotAxis(a.Scenario), Y: workAxis(a.Scenario, "queue")}
	f.X.Tight = true
	if a.Held {
		f.Title += ", held"
	}
	queue := Series{Name: "queue", Style: Area}
	allocation := Series{Name: "allocation", Style: Heavy, Colour: Orange}
	crossings := Series{Name: "crossing", Style: Breach, Colour: Red, Marker: Cross}
	for i := from; i < min(from+points, len(a.Queue)); i++ {
		slot := float64(i+1) * a.Stride
		queue.point(slot, a.Queue[i])
		allocation.point(slot, a.Allocated[i])
		crossings.point(slot, a.Queue[i])
		if a.Queue[i] <= a.Allocated[i] {
			crossings.Y[i-from] = math.NaN()
		}
	}
	f.Series = []Series{queue, crossings, allocation}
	return f
}

func (f *Figure) showSample(sample sim.AllocationSample, paths [][]float64) {
	for i, path := range slices.Backward(paths) {
		s := Series{Name: "typical", Colour: Grey}
		if i == 0 {
			s = Series{Name: fmt.Sprintf("highest of %d", sample.Drawn)}
		}
		f.show(s.along(sample.Step, path))
	}
}

func singleDBAF(a sim.Allocation) Figure {
	one := a.Single
	f := Figure{Title: "One whole curve ξ(t)", X: slotAxis(a.Scenario), Y: workAxis(a.Scenario, netInputLabel(a.Scenario))}
	f.showSample(one, one.Net)
	f.show(Series{Name: "ξ(t)", Style: Heavy, Colour: Orange}.along(one.Step, one.DBAF))
	// The paths drift far below, where nothing of interest happens, and one may rise far above.
	if peak := slices.Max(append([]float64{0}, one.DBAF...)); peak > 0 {
		const minPeaks, maxPeaks = 1.1, 1.5
		f.Y.Min, f.Y.Max = -peak, min(slices.Max(append(slices.Concat(one.Net...), minPeaks*peak)), maxPeaks*peak)
	}
	return f
}

func arrivals(a sim.Allocation) Figure {
	one := a.Single
	f := Figure{Title: "Arrivals under their envelope", X: slotAxis(a.Scenario), Y: workAxis(a.Scenario, "A(t)")}
	f.showSample(one, one.Arrivals)
	_, service, _ := a.Scenario.Totals()
	end := one.Step * float64(len(one.DBAF)-1)
	served := Series{Name: "service " + totalSymbol(a.Scenario, "μ") + "t", Style: Dashed, Colour: Green, Aside: true}
	f.show(
		served.along(end, []float64{0, service * end}),
		Series{Name: "envelope", Style: Heavy, Colour: Orange}.along(one.Step, one.ArrivalEnvelope),
	)
	return f
}
