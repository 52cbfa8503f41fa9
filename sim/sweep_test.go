package sim_test

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"testing"

	"github.com/burstlab/burstlab/sim"
)

const quickSweep = "--horizon 100 --precision 0.1"

func seriesOf(t *testing.T, flags string, plan sim.SweepPlan, shard sim.Shard) sim.Series {
	t.Helper()
	series, err := sim.Sweep(t.Context(), scenarioOf(t, flags), plan, shard, sim.Options[sim.Series]{})
	if err != nil {
		t.Fatal(err)
	}
	return series
}

func TestAxes(t *testing.T) {
	for vary, want := range map[string][]sim.Number{
		"buffer=10:40:4": {10, 20, 30, 40}, "buffer=1:100:3:log": {1, 10, 100}, "hurst=0.9,0.6": {0.9, 0.6},
		"sources=1:2:3": {1, 2, 2}, "seed=1:3:3": {1, 2, 3},
	} {
		var got []sim.Number
		for _, p := range seriesOf(t, quickSweep, sim.SweepPlan{Vary: vary}, sim.Shard{}).Points {
			got = append(got, p.X)
			if p.Estimate != resultOf(t, p.Scenario).Estimate {
				t.Errorf("%s: the point at %v is not what Run gives", vary, p.X)
			}
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s gives %v, want %v", vary, got, want)
		}
	}
	for vary, word := range map[string]string{
		"buffer": "key=values", "bufer=1,2": "buffer", "buffer=1:2": "from:to:points", "buffer=0:9:3:log": "above 0",
		"buffer=1:2:99999": "10000", "buffer=1,x": `"x"`, "r1=0.1,0.2": "no effect", "hurst=1,2": "no point",
	} {
		wantRefusal(t, sim.SweepPlan{Vary: vary}.Check(scenarioOf(t, "")), word)
	}
}

func TestAnInvalidPointIsMarkedAndTheRestGoOn(t *testing.T) {
	points := seriesOf(t, "--mean 1 --service 2 --precision 0.1", sim.SweepPlan{Vary: "service=0.5,2"}, sim.Shard{}).Points
	if points[0].Error == "" || points[0].P.Exists() || points[1].Error != "" || !points[1].P.Exists() {
		t.Errorf("points: %q %v, %q %v", points[0].Error, points[0].P, points[1].Error, points[1].P)
	}
}

func TestTheVarianceValleyIsNearBiasOne(t *testing.T) {
	series := seriesOf(t, "--estimator uniform --buffer 20 --horizon 200 --replications 2000",
		sim.SweepPlan{Vary: "bias=0.2:2.2:6"}, sim.Shard{})
	if best, found := series.Best(); !found || best.X != 1 {
		t.Errorf("the best bias is %v", best.X)
	}
}

func TestAnInterruptedSweepKeepsItsFinishedPoints(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	plan := sim.SweepPlan{Vary: "precision=0.1,0.000001"}
	series, err := sim.Sweep(ctx, scenarioOf(t, quickSweep), plan, sim.Shard{}, sim.Options[sim.Series]{Progress: func(s sim.Series) {
		if s.Finished() == 1 {
			cancel()
		}
	}})
	if err != nil || !series.Interrupted || len(series.Points) != 1 || series.Points[0].X != 0.1 {
		t.Errorf("%d points, interrupted %v, error %v", len(series.Points), series.Interrupted, err)
	}
}

func TestAShardCannotCommandTheTerminal(t *testing.T) {
	series := seriesOf(t, quickSweep, sim.SweepPlan{Vary: "buffer=1"}, sim.Shard{})
	series.XLabel, series.Points[0].Warnings = "a\x1b[2J\n\\b", []string{"\u009b2J"}
	text, err := json.Marshal(series)
	if err == nil {
		series, err = sim.ReadSeries(bytes.NewReader(text))
	}
	if err != nil || series.XLabel != `a?[2J \b` || series.Points[0].Warnings[0] != "?2J" {
		t.Errorf("read %q and %q (%v)", series.XLabel, series.Points[0].Warnings, err)
	}
}

func TestShardsMergeIntoTheWholeSweep(t *testing.T) {
	plan := sim.SweepPlan{Vary: "buffer=-5,10,20,30", By: "hurst=0.6,0.8"}
	shard := func(flags string, index int) sim.ShardFile {
		text, err := json.Marshal(seriesOf(t, flags, plan, sim.Shard{Index: index, Count: 3}))
		series, errRead := sim.ReadSeries(bytes.NewReader(text))
		if err != nil || errRead != nil {
			t.Fatal(err, errRead)
		}
		return sim.ShardFile{Name: fmt.Sprintf("part%d.json", index), Series: series}
	}
	one, two, three := shard(quickSweep, 1), shard(quickSweep, 2), shard(quickSweep, 3)
	merged, err := sim.Merge([]sim.ShardFile{three, one, two})
	whole := seriesOf(t, quickSweep, plan, sim.Shard{})
	if err != nil || !slices.EqualFunc(merged.Points, whole.Points, func(a, b sim.Point) bool {
		return a.P.Text(-1) == b.P.Text(-1) && a.X == b.X && a.Curve == b.Curve && a.Error == b.Error
	}) {
		t.Errorf("the merged points differ from the whole sweep's (%v)", err)
	}
	cut := two
	cut.Series.Points = cut.Series.Points[:1]
	for _, c := range []struct {
		files []sim.ShardFile
		words []string
	}{
		{[]sim.ShardFile{one, three}, []string{"2/3", "missing"}},
		{[]sim.ShardFile{one, two, two, three}, []string{"2/3", "repeated"}},
		{[]sim.ShardFile{one, cut, three}, []string{"part2.json", "incomplete"}},
		{[]sim.ShardFile{one, two, shard(quickSweep+" --seed 2", 3)}, []string{"part3.json", "foreign", "seed"}},
	} {
		_, err := sim.Merge(c.files)
		wantRefusal(t, err, c.words...)
	}
}
