package presets_test

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/burstlab/burstlab/presets"
	"github.com/burstlab/burstlab/sim"
)

// claims checks what each lesson says, on the lesson's own scenarios.
var claims = map[string]func(t *testing.T, steps []step){
	"lesson-bias": checkBias, "lesson-buffers": checkBuffers, "lesson-burstiest": checkBurstiest,
	"lesson-crude": checkCrude, "lesson-dbaf": checkDBAF, "lesson-multiplexing": checkMultiplexing,
	"lesson-similar": checkSimilar, "lesson-sizing": checkSizing, "lesson-splitting": checkSplitting,
	"lesson-tails": checkTails, "lesson-queue": checkQueue, "lesson-loss": checkLoss, "lesson-video": checkVideo,
	"lesson-priority": checkPriority,
}

func TestLessonsAreTrue(t *testing.T) {
	skipIfShort(t)
	for _, name := range presets.Names() {
		if !strings.HasPrefix(name, "lesson-") {
			continue
		}
		t.Run(name, func(t *testing.T) {
			check, has := claims[name]
			if !has {
				t.Fatal("nothing checks its claims")
			}
			var steps []step
			for _, s := range setupOf(t, name).Steps {
				steps = append(steps, step{t, s.Text, s.Setup})
			}
			check(t, steps)
		})
	}
}

// step is a lesson's step under test.
type step struct {
	t    *testing.T
	text string
	sim.Setup
}

func (s step) says(figure string, got measured) {
	s.t.Helper()
	wantQuoted(s.t, s.text, figure, got)
}

// claims checks that the text has the words, and that they hold.
func (s step) claims(words string, holds bool) {
	s.t.Helper()
	if !strings.Contains(s.text, words) {
		s.t.Errorf("%q does not say %q", s.text, words)
	}
	if !holds {
		s.t.Errorf("it is not so that %q, in %q", words, s.text)
	}
}

func (s step) p() measured {
	s.t.Helper()
	return probability(run(s.t, s.Scenario).Estimate)
}

// but is the step after the student has typed a value.
func (s step) but(key, value string) step {
	s.t.Helper()
	s.Scenario = with(s.t, s.Scenario, key, value)
	return s
}

// sharp is the step with the default estimator, run to its precision.
func (s step) sharp() step { return s.but("estimator", "auto").but("replications", "auto") }

// slope is that of a curve on logarithmic axes, from its point i to the next.
func slope(c sim.Curve, i int) float64 {
	return math.Log(c.Y[i+1]/c.Y[i]) / math.Log(c.X[i+1]/c.X[i])
}

func lastSlope(c sim.Curve) float64 { return slope(c, len(c.X)-2) }

func modelVarianceTime(s step) sim.Curve { return survey(s.t, s.Scenario).VarianceTime[1] }

// overSeeds is the mean of a quantity that comes with no error of its own.
func (s step) overSeeds(quantity func(step) float64) measured {
	values := make([]float64, 10)
	for seed := range values {
		values[seed] = quantity(s.but("seed", strconv.Itoa(seed)))
	}
	mean, deviation := stat.MeanStdDev(values, nil)
	return measured{mean, stat.StdErr(deviation, float64(len(values)))}
}

// blockSpread is the deviation of the means of 256 slots, over that of one slot.
func blockSpread(s step) measured {
	return s.overSeeds(func(s step) float64 {
		sample := survey(s.t, s.Scenario).VarianceTime[0]
		return sample.Y[slices.Index(sample.X, 256)]
	}).root().over(exactly(s.Scenario.Sigma))
}

func checkQueue(_ *testing.T, steps []step) {
	steps[0].says("10", exactly(steps[0].Scenario.Mean))
	steps[1].says("11", exactly(steps[1].Scenario.Service))
	steps[2].says("0.042", steps[2].p())
	steps[3].says("2.5e-5", steps[3].p())
}

func checkLoss(t *testing.T, steps []step) {
	unbounded, full, loss := steps[0].p(), steps[1].p(), steps[2].p()
	steps[0].says("4.2", unbounded.percent())
	steps[1].says("1.0", full.percent())
	steps[2].says("1.5", loss.over(full).over(exactly(1/steps[2].Scenario.Mean)))
	steps[2].says("1.6e-3", loss)
	steps[2].says("26", unbounded.over(loss))

	both := curves(t, steps[3].Setup)
	for i, p := range both[0] {
		steps[3].claims("over 20 times lower", probability(p.Estimate).over(probability(both[1][i].Estimate)).above(20))
	}
}

func checkSimilar(_ *testing.T, steps []step) {
	steps[0].says("16", exactly(1.0).over(blockSpread(steps[0])))
	steps[1].says("0.57", blockSpread(steps[1]))
	steps[2].says("-0.2", exactly(lastSlope(modelVarianceTime(steps[2]))))
	steps[2].says("-1", exactly(lastSlope(modelVarianceTime(steps[0]))))
	steps[3].says("-0.4", exactly(lastSlope(modelVarianceTime(steps[3]))))
	steps[4].says("7.8", steps[4].p().percent())
	steps[4].says("1.4e-18", steps[4].but("hurst", "0.5").p())
}

func checkCrude(t *testing.T, steps []step) {
	const overflowsForTenPercent = 1.96 * 1.96 / (0.1 * 0.1)
	steps[0].says("1.6", steps[0].p().percent())

	truth := steps[1].sharp().p()
	expected := truth.value * float64(steps[1].Scenario.Replications)
	steps[1].says("4.7e-4", truth)
	steps[1].says("9", exactly(expected))
	steps[1].says("9", measured{float64(run(t, steps[1].Scenario).Hits), math.Sqrt(expected)})

	truth = steps[2].sharp().p()
	steps[2].says("6.3e-8", truth)
	steps[2].claims("no path overflows", run(t, steps[2].Scenario).Hits == 0)
	steps[2].says("6e9", exactly(overflowsForTenPercent).over(truth))

	steps[3].says("93", exactly(paths(t, steps[3].Scenario).KStar))

	twisted := run(t, steps[4].Scenario)
	steps[4].says("6.3e-8", probability(twisted.Estimate))
	steps[4].claims("better than ±1%", twisted.HalfWidth < 0.01)
}

func checkBias(t *testing.T, steps []step) {
	truth := steps[0].sharp().p()
	steps[0].says("5.1e-4", truth)
	steps[0].says("5.1e-4", steps[0].p())

	valley := curves(t, steps[1].Setup)[0]
	best, _ := sim.Series{Points: valley}.Best()
	sides := min(valley[0].NormalisedVariance, valley[len(valley)-1].NormalisedVariance)
	steps[1].claims("a valley near bias 1", best.X > 0.7 && best.X < 1.3 && sides > 10*best.NormalisedVariance)

	const seeds = 15
	missed := 0
	for seed := range seeds {
		if r := run(t, steps[2].but("seed", strconv.Itoa(seed)).Scenario); r.CI[1].Float64() < truth.value/2 {
			missed++
		}
	}
	steps[2].claims("most runs come out far below", missed > seeds/2)

	for _, p := range curves(t, steps[3].Setup)[0] {
		steps[3].claims("burstlab marks an estimate", len(p.Warnings) > 0 || probability(p.Estimate).over(truth).near(1, 0))
	}
}

func checkBuffers(t *testing.T, steps []step) {
	line := curves(t, steps[0].Setup)[0]
	for _, from := range []sim.Number{4, 10, 18} {
		steps[0].says("7.4", at(t, line, from).over(at(t, line, from+2)).root())
	}

	family := curves(t, steps[1].Setup)
	steps[1].says("7", at(t, family[0], 10).over(at(t, family[0], 80)).decades())
	steps[1].says("2.5", at(t, family[1], 10).over(at(t, family[1], 80)))

	for hurst, buffer := range map[string]string{"0.5": "6.3", "0.7": "29", "0.8": "261", "0.9": "3.6e5"} {
		steps[2].says(buffer, solved(sizing(t, steps[2].but("hurst", hurst).Scenario, "buffer")))
	}

	faster := curves(t, steps[3].Setup)[0]
	steps[3].says("0.058", at(t, faster, 1))
	steps[3].says("1e-6", at(t, faster, 2.75))
}

func checkMultiplexing(t *testing.T, steps []step) {
	steps[0].says("1.4", steps[0].p().percent())

	pooled := curves(t, steps[1].Setup)[0]
	for i, p := range pooled[1:] {
		steps[1].claims("divides P by over 25", probability(pooled[i].Estimate).over(probability(p.Estimate)).above(25))
	}

	steps[2].says("1.9e-9", at(t, curves(t, steps[2].Setup)[0], 16))

	steps[3].says("1e-6", steps[3].p())
	alone := steps[3].but("sources", "1").Scenario
	steps[3].says("0.31", exactly(alone.Mean).over(solved(sizing(t, alone, "service"))))
}

func checkBurstiest(t *testing.T, steps []step) {
	alone := curves(t, steps[0].Setup)
	loud, quiet := alone[0], alone[1]
	steps[0].claims("The loud one is worse at b = 20", at(t, loud, 20).over(at(t, quiet, 20)).above(1))
	steps[0].claims("the quiet one at b = 40", at(t, quiet, 40).over(at(t, loud, 40)).above(1))

	// Where the two variances are equal, the slope is halfway between theirs.
	mix := modelVarianceTime(steps[1])
	steps[1].claims("From about 56 slots on", slope(mix, slices.Index(mix.X, 32)) < -0.6 && slope(mix, slices.Index(mix.X, 64)) > -0.6)
	steps[1].says("-0.2", exactly(lastSlope(mix)))

	both := curves(t, steps[2].Setup)
	steps[2].says("700", at(t, both[0], 10).over(at(t, both[1], 10)))
	steps[2].says("1.8", at(t, both[0], 1000).over(at(t, both[1], 1000)))

	p := steps[3].p()
	steps[3].says("1.5e-11", p)
	steps[3].claims("less than a factor of 2", p.over(steps[3].but("components", "0.9:0.4,0.5:1").p()).below(2))
	steps[3].claims("over 20 decades", p.over(steps[3].but("components", "0.9:0.2,0.5:2").p()).decades().above(20))
}

// twistAt is how many times likelier a first period is to outlast a slot, on the way to overflow.
func twistAt(law sim.Inset, slot int) float64 {
	twisted, plain := law.Curves[0], law.Curves[1]
	return twisted.Y[slot] / plain.Y[slot]
}

func checkTails(t *testing.T, steps []step) {
	const fractionOn, bursts, silences, typicalLength = 0, 1, 2, 10
	light := paths(t, steps[0].Scenario)
	on := light.Insets[fractionOn].Curves[0].Y
	for _, share := range []sim.Number{0.25, 0.5, 0.75} {
		steps[0].says("0.41", exactly(on[int(share*light.KStar)]))
	}

	light = paths(t, steps[1].Scenario)
	longer, shorter := twistAt(light.Insets[bursts], typicalLength), twistAt(light.Insets[silences], typicalLength)
	steps[1].claims("Bursts are a little longer", longer > 1 && longer < 2)
	steps[1].claims("silences a little shorter", shorter < 1 && shorter > 0.5)
	stayingOn := func(p sim.Paths) measured { return exactly(p.Insets[bursts].Curves[0].Y[int(p.KStar)-1]) }
	steps[1].claims("Hardly any source stays on", stayingOn(light).below(1e-5))

	heavy := paths(t, steps[2].Scenario)
	steps[2].claims("Silences hardly change", math.Abs(1-twistAt(heavy.Insets[silences], typicalLength)) < (1-shorter)/2)
	steps[2].says("4", stayingOn(heavy).percent())

	laws := curves(t, steps[3].Setup)
	steps[3].claims("much the same P", at(t, laws[1], 0.1).over(at(t, laws[0], 0.1)).below(2))
	steps[3].says("8", at(t, laws[1], 3).over(at(t, laws[0], 3)).decades())
}

func checkDBAF(t *testing.T, steps []step) {
	allocate := func(s step, held bool) sim.Allocation {
		return allocation(t, s.but("replications", "2000").Scenario, held)
	}
	meanAllocation := func(s step) float64 {
		return float64(allocation(t, s.but("replications", "100").Scenario, false).MeanAllocation)
	}
	single := allocate(steps[0], false)
	steps[0].says("0.01", probability(single.NetPerInstant))
	steps[0].says("85", exactly(single.Envelope.DBAFPeak))
	steps[0].says("517", exactly(single.Envelope.DBAFRoot))

	steps[1].says("517", exactly(single.Interval))
	steps[1].says("69", steps[1].overSeeds(meanAllocation))
	steps[1].says("0.01", steps[1].p())

	live := allocate(steps[2], false)
	steps[2].says("4", probability(live.QueuePerInstant).percent())
	steps[2].says("62", probability(live.QueuePerInterval).percent())
	held := allocate(steps[2], true)
	if !probability(held.QueuePerInstant).over(probability(live.QueuePerInstant)).below(1) ||
		!probability(held.QueuePerInterval).over(probability(live.QueuePerInterval)).below(1) {
		t.Error("holding ξ at its peak does not lower both rates")
	}

	steps[3].says("0.13", probability(allocate(steps[3], false).QueuePerInstant).percent())
	steps[3].says("258", steps[3].overSeeds(meanAllocation))
}

// inMegabits turns bytes a slot into Mbit/s.
func (s step) inMegabits(perSlot measured) measured {
	return perSlot.over(exactly(1e6 / 8 * s.Scenario.Slot.Seconds()))
}

func checkVideo(t *testing.T, steps []step) {
	mean, _, _ := steps[0].Scenario.Totals()
	steps[0].says("4.1", steps[0].inMegabits(exactly(mean)))
	correlation := survey(t, steps[0].Scenario).Correlation[0].Y[1:20]
	steps[0].claims("every twelfth frame", 1+slices.Index(correlation, slices.Max(correlation)) == 12)

	for sources, figure := range map[string]string{"5": "16", "100": "4.7"} {
		steps[1].says(figure, steps[1].inMegabits(solved(sizing(t, steps[1].but("sources", sources).Scenario, "service"))))
	}

	steps[2].says("38", solved(sizing(t, steps[2].Scenario, "sources")))

	shared := steps[3].Scenario
	steps[3].says("26", solved(sizing(t, shared, "sources")))
	total, _, _ := shared.Totals()
	steps[3].claims("about a quarter of the work", math.Abs(shared.Classes()[0].Mean/total-0.25) < 0.03)
	steps[3].claims("most of the excess", paths(t, shared).Shares[1].Share > 0.5)
}

func checkPriority(t *testing.T, steps []step) {
	// A slot is a millisecond.
	shared, short, long := sizing(t, steps[0].Scenario, "delay"), sizing(t, steps[1].Scenario, "delay"),
		sizing(t, steps[2].Scenario, "delay")
	steps[0].says("1.4", solved(shared))
	steps[1].says("2.5", solved(short))
	steps[1].claims("hardly ever wait", short.Levels[0].Delay == 0)
	steps[1].claims("about a millisecond", math.Abs(float64(short.Value-shared.Value)-1) < 0.25)
	steps[2].says("0.2", solved(long).over(exactly(1000.0)))
	steps[2].says("0.08", exactly(long.FirstComeDelay/1000))
	steps[2].claims("over a tenth of a second", long.Value-long.FirstComeDelay > 100)
	steps[2].claims("for seconds", run(t, long.Solved).KStar > 1000)
	// The table's first-come delay is that of the same classes without priorities.
	if math.Abs(float64(short.FirstComeDelay/shared.Value)-1) > 0.05 {
		t.Errorf("without priorities the delay is %v, but the table has %v", shared.Value, short.FirstComeDelay)
	}
}

func checkSizing(t *testing.T, steps []step) {
	inMegabits := steps[0].inMegabits
	steps[0].says("5.7e-5", steps[0].p())

	link := sizing(t, steps[1].Scenario, "service")
	steps[1].says("105.5", inMegabits(exactly(link.TheoryValue)))
	steps[1].says("3.6e-6", steps[1].p())

	steps[2].says("107.9", inMegabits(solved(link)))
	steps[2].says("1e-6", steps[2].but("service", "107.9Mbit/s").p())
	steps[2].says("1.3", solved(sizing(t, steps[0].Scenario, "buffer")).over(exactly(1e6)))

	steps[3].says("6e-5", at(t, curves(t, steps[3].Setup)[0], 0.85))
}

func speedUp(r sim.Result) sim.Number {
	for _, d := range r.Details {
		if d.Key == "speed_up" {
			return d.Value
		}
	}
	return sim.Number(math.NaN())
}

func checkSplitting(t *testing.T, steps []step) {
	steps[0].says("2.8e-4", steps[0].p())
	steps[0].claims("never sees the queue near 50", run(t, steps[0].but("buffer", "45").Scenario).Hits == 0)

	light := run(t, steps[1].Scenario)
	steps[1].says("8.4e-10", probability(light.Estimate))

	heavy := run(t, steps[2].Scenario)
	steps[2].claims("thousands of times larger", heavy.P.Log10()-light.P.Log10() > 3)
	steps[2].claims("clones gain little", speedUp(heavy) < speedUp(light)/1000)
	steps[2].claims("the answer is doubtful", len(heavy.Warnings) > 0)
}
