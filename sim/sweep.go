package sim

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/burstlab/burstlab/sim/internal/input"
)

// Shard is share Index of Count, from 1, of a sweep's points. The zero value is all of them.
type Shard struct {
	Index int `json:"index"`
	Count int `json:"count"`
}

// ParseShard reads a shard such as "2/8".
func ParseShard(text string) (Shard, error) {
	index, count, _ := strings.Cut(text, "/")
	i, errIndex := strconv.Atoi(strings.TrimSpace(index))
	n, errCount := strconv.Atoi(strings.TrimSpace(count))
	if errIndex != nil || errCount != nil || i < 1 || i > n || n > maxSweepPoints {
		return Shard{}, input.Errorf("shard %s is not i/n with i from 1 to n, and n at most %d: give one such as 2/8", input.Quote(text), maxSweepPoints)
	}
	return Shard{i, n}, nil
}

func (sh Shard) holds(point int) bool { return point%sh.Count == sh.Index-1 }

// Point is one run of a sweep.
type Point struct {
	Index int    `json:"index"`
	X     Number `json:"x"`     // the varied value, or its position if it is not a number
	Label string `json:"label"` // the varied value, for people
	Curve string `json:"curve"` // the value of the second parameter, if any

	// Error says why the point is invalid. It then has no estimate.
	Error string `json:"error,omitempty"`

	Asymptote     Magnitude `json:"asymptote"`
	TheoryDetails []Detail  `json:"theory_details"`

	Result
}

// Finished reports whether the point needs no more work.
func (p Point) Finished() bool {
	return p.Error != "" || (p.Stopped != "" && p.Stopped != StoppedByInterrupt)
}

// Series is the outcome of a sweep: its points, curve by curve.
type Series struct {
	SweepPlan
	XLabel string  `json:"x_label"`
	LogX   bool    `json:"log_x"`
	Shard  Shard   `json:"shard"`
	Total  int     `json:"total_points"` // over all shards
	Points []Point `json:"points"`

	Interrupted bool `json:"interrupted"`

	Record
}

// Finished counts the points that need no more work.
func (s Series) Finished() (count int) {
	for _, p := range s.Points {
		if p.Finished() {
			count++
		}
	}
	return count
}

// Sweep runs the scenario at each point of the plan, or of a shard of it. Every
// point has the scenario's seed, so it equals [Run] there and the curve is
// smooth. With Progress set, rough passes first show the whole curve. An
// interrupted sweep returns the points that it finished.
func Sweep(ctx context.Context, s Scenario, plan SweepPlan, shard Shard, opts Options[Series]) (Series, error) {
	series, err := newSeries(s, plan, cmp.Or(shard, Shard{1, 1}))
	if err != nil {
		return Series{}, err
	}
	w := sweeper{Series: series, opts: opts}
	passes := []func(context.Context, *Point) error{w.predict}
	if opts.Progress != nil {
		passes = append(passes, w.sketch(0.3, 25*time.Millisecond), w.sketch(0.05, 200*time.Millisecond))
	}
	for _, pass := range append(passes, w.finish) {
		if err := w.visit(ctx, pass); err != nil {
			return Series{}, err
		}
		if err := w.checkMetric(); err != nil && ctx.Err() == nil {
			return Series{}, err
		}
	}
	w.Points = slices.DeleteFunc(w.Points, func(p Point) bool { return !p.Finished() })
	w.Interrupted = len(w.Points) < len(series.Points)
	return w.Series, nil
}

// Check returns the error, if any, with which [Sweep] would refuse the plan's axes.
func (plan SweepPlan) Check(s Scenario) error {
	_, err := newSeries(s, plan, Shard{1, 1})
	return err
}

func newSeries(s Scenario, plan SweepPlan, shard Shard) (Series, error) {
	along, across, err := plan.axes(s)
	if err != nil {
		return Series{}, err
	}
	if _, err := ParseShard(strconv.Itoa(shard.Index) + "/" + strconv.Itoa(shard.Count)); err != nil {
		return Series{}, err
	}
	plan.Metric = cmp.Or(strings.ReplaceAll(normaliseKey(plan.Metric), "-", "_"), metrics[0].Key)
	series := Series{
		SweepPlan: plan, XLabel: along.parameters[0].Label, LogX: along.log, Shard: shard,
		Total: along.length() * across.length(), Points: []Point{}, Record: newRecord(s),
	}
	valid, firstFault := false, ""
	for index := range series.Total {
		p := newPoint(s, along, across, index)
		valid, firstFault = valid || p.Error == "", cmp.Or(firstFault, p.Error)
		if shard.holds(index) {
			series.Points = append(series.Points, p)
		}
	}
	if !valid {
		return Series{}, input.Errorf("no point of the sweep is valid: %s", firstFault)
	}
	return series, nil
}

func (plan SweepPlan) axes(s Scenario) (along, across axis, err error) {
	if plan.Vary == "" {
		return along, across, input.Errorf("a sweep needs something to vary: give vary, such as buffer=50:200:4")
	}
	if along, err = parseAxis(s, "vary", plan.Vary); err == nil && plan.By != "" {
		across, err = parseAxis(s, "by", plan.By)
	}
	if err != nil {
		return along, across, err
	}
	if total := along.length() * across.length(); total > maxSweepPoints {
		return along, across, input.Errorf("vary and by make %d points: give at most %d", total, maxSweepPoints)
	}
	all := slices.Concat(along.parameters, across.parameters)
	variesModel := slices.ContainsFunc(all, func(p Parameter) bool { return p.Key == "model" })
	for i, p := range all {
		switch {
		case slices.ContainsFunc(all[:i], func(q Parameter) bool { return q.Key == p.Key }):
			return along, across, input.Errorf("%s is varied twice: vary it once", p.Key)
		case p.own && !variesModel && !slices.Contains(s.model().keys, p.Key):
			return along, across, input.Errorf("%s has no effect on the model %s: vary another parameter, such as buffer", p.Key, s.Model)
		}
	}
	return along, across, nil
}

func newPoint(base Scenario, along, across axis, index int) Point {
	position, curve := index%along.length(), index/along.length()
	settings := map[string]string{}
	along.set(settings, position)
	across.set(settings, curve)
	s, err := base.Assign(settings)
	if err != nil {
		s = base
	}
	varied, text := along.parameters[0], along.values[0][position]
	p := Point{Index: index, X: Number(position + 1), Label: input.Printable(text), Asymptote: noMagnitude, TheoryDetails: []Detail{}, Result: emptyResult(s)}
	if varied.numeric != nil {
		x, notNumber := varied.numeric.parse(&base, varied.Key, text)
		if p.X = Number(x); notNumber != nil {
			p.X = noNumber
		} else if err == nil {
			p.Label = varied.Show(s)
		}
	}
	var names []string
	for i, parameter := range across.parameters {
		names = append(names, parameter.Phrase(across.values[i][curve]))
	}
	p.Curve = input.Printable(strings.Join(names, ", "))
	if err = cmp.Or(err, s.Validate()); err != nil {
		p.Error = err.Error()
	}
	return p
}

// Best returns the finished point whose estimator has the least variance, among
// those that raise no doubt: a bad bias can show a small variance and be wrong.
func (s Series) Best() (Point, bool) {
	best, least := Point{}, Number(math.Inf(1))
	for _, p := range s.Points {
		if p.Finished() && len(p.Warnings) == 0 && p.NormalisedVariance < least {
			best, least = p, p.NormalisedVariance
		}
	}
	return best, least.Exists()
}
