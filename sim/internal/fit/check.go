package fit

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/burstlab/burstlab/sim/internal/memo"
	"github.com/burstlab/burstlab/sim/internal/numeric"
	"github.com/burstlab/burstlab/sim/internal/scenario"
	"github.com/burstlab/burstlab/sim/internal/simulate"
	"github.com/burstlab/burstlab/sim/internal/warn"
)

const (
	// A model is too optimistic if its probability is under 1/maxShortfall of the
	// trace's, and is still below the trace's with shortMargin less spare service.
	// The second condition excuses a steep tail, where the first means little.
	maxShortfall, shortMargin = 10, 0.1

	// A model is too pessimistic if its probability is still above the trace's with
	// more service by excessMargin of the spare service, or of a deviation if that
	// is more. Its probability alone cannot tell, as that is never above 1.
	excessMargin = 0.5
)

// Check warns if one source of a fitted model is far more optimistic or pessimistic
// than its trace, at the measured point nearest to the scenario's own link.
func Check(ctx context.Context, s scenario.Scenario, opts simulate.Options) (warn.List, error) {
	return check(ctx, s, opts, warn.ReturnToTrace)
}

func check(ctx context.Context, s scenario.Scenario, opts simulate.Options, remedy warn.FitRemedy) (warnings warn.List, err error) {
	points := slices.Clone(s.Measured.Value())
	if len(points) == 0 {
		return nil, nil
	}
	c := newChecker(s, opts)
	slices.SortStableFunc(points, func(a, b point) int { return cmp.Compare(c.distance(a), c.distance(b)) })
	for _, test := range []test{tooOptimistic, tooPessimistic} {
		switch warning, found, err := c.firstFault(ctx, test, points, remedy); {
		case errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded):
			return warnings.With(warn.ModelUnchecked()), nil
		case err != nil:
			return nil, err
		case found:
			warnings = append(warnings, warning)
		}
	}
	return warnings, nil
}

// test is one direction of the check.
type test int

const (
	tooOptimistic test = iota
	tooPessimistic
)

// verdict is the outcome of a test at a point.
type verdict struct {
	failed bool

	logP   float64 // the model's, if it is too optimistic
	unseen bool    // logP is only an upper limit

	service float64 // what the model needs, if it is too pessimistic
}

type checker struct {
	scenario.Scenario
	source      scenario.Scenario // one source's traffic
	mean, sigma float64           // of that
	response    response
}

func newChecker(s scenario.Scenario, opts simulate.Options) checker {
	source := oneSource(s)
	return checker{s, source, source.MeanRate(), math.Sqrt(source.TotalTraffic().Variance(1)), newResponse(source, opts.Workers)}
}

// distance is how far a point is from the scenario's link. A point at its very service comes first.
func (c checker) distance(p point) float64 {
	apart := func(a, b float64) float64 { return math.Abs(math.Log((max(a, 0) + c.sigma) / (max(b, 0) + c.sigma))) }
	sources := float64(c.Sources) * c.GrowthFactor()
	if p.Service == c.TotalService() {
		return -1 / (1 + apart(p.Level, c.TotalBuffer()))
	}
	return apart(p.Service-c.mean, (c.TotalService()-c.MeanRate())/sources) + apart(p.Level, c.TotalBuffer()/sources)
}

// firstFault words the first point that fails a test. A slower link or a lower
// level is exceeded at least as often, and the reverse at most as often, so the
// point may bound the trace's share at the scenario's own link. If that fails too,
// the warning speaks of it instead.
func (c checker) firstFault(ctx context.Context, t test, points []point, remedy warn.FitRemedy) (warn.Warning, bool, error) {
	for _, p := range points {
		v, err := c.judge(ctx, t, p)
		if err != nil {
			return warn.Warning{}, false, err
		} else if !v.failed {
			continue
		}
		own := point{Service: c.TotalService(), Level: c.TotalBuffer(), Share: p.Share}
		bounds := own.Service <= p.Service && own.Level <= p.Level
		if t == tooPessimistic {
			bounds = own.Service >= p.Service && own.Level >= p.Level
		}
		if bounds && own != p && asRecorded(c.Scenario) && c.Stable() {
			if atOwn, err := c.judge(ctx, t, own); err == nil && atOwn.failed {
				return c.word(t, own, true, atOwn, remedy), true, nil
			}
		}
		return c.word(t, p, false, v, remedy), true, nil
	}
	return warn.Warning{}, false, nil
}

func (c checker) word(t test, p point, bound bool, v verdict, remedy warn.FitRemedy) warn.Warning {
	at := warn.TracePoint{Service: c.ShowRate(p.Service), Level: c.ShowWork(p.Level), Share: p.Share, Bound: bound}
	if t == tooPessimistic {
		return warn.ModelPessimistic(at, c.ShowRate(c.mean+numeric.Round(v.service-c.mean, pointDigits)), remedy)
	}
	return warn.ModelOptimistic(at, v.logP, v.unseen, remedy)
}

// judge remembers its verdicts, since every run of a fitted scenario is checked,
// and most turns of a knob leave the traffic as it was.
func (c checker) judge(ctx context.Context, t test, p point) (verdict, error) {
	return verdicts.Get(verdictKey{c.source.Source, t, p}, func() (v verdict, err error) {
		if t == tooOptimistic {
			v, err = c.judgeOptimism(ctx, p)
		} else {
			v, err = c.judgePessimism(ctx, p)
		}
		if simulate.IsRefusal(err) {
			v, err = verdict{}, nil // a point beyond the model's reach says nothing either way
		}
		return v, cmp.Or(err, ctx.Err())
	})
}

// judgeOptimism simulates only where the approximation, which errs low, leaves a doubt.
func (c checker) judgeOptimism(ctx context.Context, p point) (verdict, error) {
	logShare, logLimit := math.Log(p.Share), math.Log(p.Share/maxShortfall)
	if logP, err := c.response.logP(ctx, p.Service, p.Level); err != nil || logP >= logLimit {
		return verdict{}, err
	}
	var v verdict
	for _, at := range []struct{ service, logLimit float64 }{{p.Service - shortMargin*(p.Service-c.mean), logShare},
		{p.Service, logLimit}} {
		modelled, err := c.response.simulated(ctx, at.service, p.Level)
		v = (verdict{failed: true, logP: modelled.Log, unseen: !modelled.Seen()})
		if v.unseen {
			v.logP = modelled.LogHigh
		}
		if err != nil || v.logP >= at.logLimit {
			return verdict{}, err
		}
	}
	return v, nil
}

// judgePessimism needs no simulation to decide, as the approximation errs low.
func (c checker) judgePessimism(ctx context.Context, p point) (verdict, error) {
	raised := p.Service + excessMargin*max(p.Service-c.mean, c.sigma)
	if logP, err := c.response.logP(ctx, raised, p.Level); err != nil || !(logP > math.Log(p.Share)) {
		return verdict{}, err
	}
	services, err := c.response.services(ctx, p.Level, []float64{p.Share})
	if err != nil {
		return verdict{}, err
	}
	return verdict{failed: true, service: max(services[0], raised)}, nil
}

type verdictKey struct {
	source scenario.Source
	test   test
	point  point
}

// maxVerdicts are those of about a hundred models, and take a megabyte.
const maxVerdicts = 2048

var verdicts = memo.New[verdictKey, verdict](maxVerdicts)
