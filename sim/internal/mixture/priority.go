package mixture

// Where the twists aim when the question is about traffic that is served behind
// other classes. docs/methods/priority.md derives it.
//
// The own classes bring the work L(k) in the latest k slots, and those ahead H(k).
//
//   - A delay above d needs L(k) + H(k) and the work ahead of the next d slots to
//     exceed C·(k + d). One θ twists the own classes over k slots, and those ahead
//     over k + d.
//   - An own backlog above b needs both L(k) + H(k) > b + Ck and L(k) > b. One θ
//     aims at the first. If it leaves L(k) short of b, the own classes are starved:
//     they get a θ of their own that aims at b, and those ahead one that aims at Ck.

import (
	"context"
	"math"

	"github.com/burstlab/burstlab/sim/internal/estimate"
	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/traffic"
)

// Priority is the traffic of a link with strict priority. Own gets the service
// that Ahead leaves, whose mean must be below the link's. All is their sum.
type Priority struct{ Own, Ahead, All traffic.Twistable }

// SplitTwist is a twist of each side of a [Priority].
type SplitTwist struct{ Own, Ahead traffic.Twist }

// Prepare sets up the estimator for the own classes' delay, backlog or loss. It
// also returns the twist of the likeliest overflow. The plan has no bounds.
func (l Priority) Prepare(ctx context.Context, q traffic.Question) (plan traffic.Plan, likeliest SplitTwist, err error) {
	p, err := l.newProblem(q)
	if err != nil {
		return plan, likeliest, err
	}
	pr, err := p.scan(ctx, p.estimatorRule(NoLimits()))
	if err != nil {
		return plan, likeliest, err
	}
	plan, err = p.plan(ctx, pr, NoLimits())
	if err != nil || plan.Exact {
		return plan, likeliest, err
	}
	return plan, p.priority.split(pr.peak.Twist, pr.peak.sides), nil
}

// Likeliest returns the twist of the likeliest overflow, if that is within the twists' reach.
func (l Priority) Likeliest(ctx context.Context, q traffic.Question) (twist SplitTwist, found bool, err error) {
	if q.Delay > maxSlots {
		return twist, false, nil
	}
	p, err := l.newProblem(q)
	if err != nil {
		return twist, false, err
	}
	pr, err := p.scan(ctx, p.estimatorRule(NoLimits()))
	if err != nil || len(pr.saddles) == 0 || pr.peak.Slots >= p.maxTwist {
		return twist, false, err
	}
	return p.priority.split(pr.peak.Twist, pr.peak.sides), true, nil
}

// Theory gives the large-deviations picture of the own classes' delay or backlog.
func (l Priority) Theory(ctx context.Context, q traffic.Question) (traffic.Theory, error) {
	p, err := l.newProblem(q)
	if err != nil {
		return traffic.Theory{}, err
	}
	return p.theory(ctx)
}

// priority is what a problem knows of the two sides.
type priority struct {
	// own asks whether L(k) > b, and ahead whether H(k) > Ck.
	own, ahead problem

	asksDelay   bool
	delay       float64 // d, in slots
	futureSlots int64   // the slots to come that bear on a delay: d rounded up

	// omitted is the share of the last slot to come that the twists ahead leave out.
	// It is the unused share if those classes can do that, and otherwise 0.
	omitted float64
}

func (l Priority) newProblem(q traffic.Question) (problem, error) {
	p := newProblem(l.All, q)
	p.priority = &priority{
		own:   newProblem(l.Own, traffic.Question{Buffer: q.Buffer}),
		ahead: newProblem(l.Ahead, traffic.Question{Service: q.Service}),
	}
	if !q.AsksDelay || q.Loss {
		return p, nil
	}
	if q.Delay > maxSlots {
		return p, input.Errorf("a delay of %.4g slots is too long to follow behind other traffic: use at most %d, or longer slots",
			q.Delay, maxSlots)
	}
	p.priority.asksDelay, p.priority.delay = true, q.Delay
	p.priority.futureSlots = int64(math.Ceil(q.Delay * (1 - roundingTolerance)))
	if traffic.TwistsFractions(l.Ahead) {
		p.priority.omitted = p.priority.unusedShare()
	}
	p.aimed, p.workUnit, p.Buffer = delayWork{p.priority}, 0, p.priority.ahead.spare()*q.Delay
	p.maxTwist = max(0, min(p.maxTwist, l.Ahead.MaxTwistSlots()-p.priority.futureSlots))
	return p, nil
}

// unusedShare is the part of the last slot to come that lies past the delay.
func (r *priority) unusedShare() float64 { return max(0, float64(r.futureSlots)-r.delay) }

// delayWork is the work that must be served before a delay ends: that of all
// classes in the latest k slots, and that of the classes ahead in the next d, less
// the mean of the latter. Where d is not whole and the twists must be, it interpolates
// between the two whole delays beside d. By Hölder's inequality that can only raise a cumulant.
type delayWork struct{ *priority }

func (w delayWork) interpolate(k int64, of func(slots int64) float64) float64 {
	longer, unused := of(k+w.futureSlots), w.unusedShare()
	if unused == 0 || math.IsInf(longer, 1) {
		return longer
	}
	return (1-unused)*longer + unused*of(k+w.futureSlots-1)
}

func (w delayWork) MaxWork(k int64) float64 {
	return w.own.source.MaxWork(k) + w.interpolate(k, w.ahead.source.MaxWork) - w.ahead.mean*w.delay
}

func (w delayWork) Variance(k float64) float64 {
	return w.own.source.Variance(k) + w.ahead.source.Variance(k+w.delay)
}

func (w delayWork) Cumulant(ctx context.Context, t traffic.Twist) (traffic.Cumulant, error) {
	total, err := w.own.source.Cumulant(ctx, t)
	shorterShare := w.unusedShare() - w.omitted
	for shorter, share := range [2]float64{1 - shorterShare, shorterShare} {
		if err != nil || share == 0 {
			break
		}
		ahead := t
		ahead.Slots, ahead.Omitted = t.Slots+w.futureSlots-int64(shorter), w.omitted
		var c traffic.Cumulant
		c, err = w.ahead.source.Cumulant(ctx, ahead)
		total.Log += share * c.Log
		total.Excess += share * c.Excess
		total.Variance += share * c.Variance
	}
	return total, err
}

// sides holds the logarithm of each side's θ over that of its saddle. Both are 0
// on a link without priority.
type sides struct{ logOwn, logAhead float64 }

// split returns the twists of the two sides.
func (r *priority) split(t traffic.Twist, s sides) SplitTwist {
	own, ahead := t, t
	own.Theta *= math.Exp(s.logOwn)
	ahead.Theta *= math.Exp(s.logAhead) * r.wholeSlotFactor(t.Slots)
	ahead.Slots, ahead.Omitted = t.Slots+r.futureSlots, r.omitted
	return SplitTwist{Own: own, Ahead: ahead}
}

// wholeSlotFactor weakens the twist of the classes ahead, if it covers whole slots
// where the delay takes only a part of the last one. It is the coefficient of the
// regression of the work that counts on the work that is twisted.
func (r *priority) wholeSlotFactor(k int64) float64 {
	const steps = 32 // so that neighbouring twists can still share their θ
	slots, variance := float64(k+r.futureSlots), r.ahead.source.Variance
	lastSlotShare := (variance(slots) - variance(slots-1) + variance(1)) / (2 * variance(slots))
	if !(lastSlotShare > 0) {
		return 1
	}
	return math.Round(steps*(1-(r.unusedShare()-r.omitted)*min(lastSlotShare, 0.5))) / steps
}

// ownFeasible says that the own classes alone can bring their backlog within k slots.
func (r *priority) ownFeasible(k int64) bool {
	return r.asksDelay || r.own.source.MaxWork(k) > r.own.barrier(r.own.Buffer, k)
}

// starves says that the classes ahead take the whole link if they bring so much
// above their mean in k slots. A twist that is common to both sides then gives them
// more than helps, and the own classes less than their backlog.
func (r *priority) starves(k int64, aheadExcess float64) bool {
	return !r.asksDelay && aheadExcess > r.ahead.excess(k)
}

// separate gives a θ to each side, if the own classes are starved in a saddle that aims
// at an excess of all the traffic.
func (r *priority) separate(ctx context.Context, s saddle, excess, maxRate float64) (saddle, error) {
	if r.asksDelay || s.rate > maxRate || r.ahead.source.MaxWork(s.Slots) <= r.ahead.barrier(0, s.Slots) {
		return s, nil
	}
	k := s.Slots
	common, err := r.ahead.source.Cumulant(ctx, s.Twist)
	// A saddle may miss its aim by more than all the own work, so the miss is shared out first.
	if err != nil || !r.starves(k, common.Excess+(excess-s.Excess)*common.Variance/s.Variance) {
		return s, err
	}
	own, err := r.own.saddleAt(ctx, k, 0, maxRate)
	if err != nil {
		return s, err
	}
	ahead, err := r.ahead.saddleAt(ctx, k, s.Theta, maxRate)
	s.rate = max(s.rate, own.rate+ahead.rate)
	// Where the two regimes meet, the product of the two tails is the rougher guess.
	s.logCrossing = min(s.logCrossing, own.logCrossing+ahead.logCrossing+math.Ln2)
	s.sides = sides{logOwn: math.Log(max(own.Theta/s.Theta, 1))}
	if ahead.Theta > 0 {
		s.sides.logAhead = math.Log(min(ahead.Theta/s.Theta, 1))
	}
	return s, err
}

// separateNormal is separate for the normal approximation, with all the traffic so far above its mean.
func (r *priority) separateNormal(s saddle, excess float64) saddle {
	if k := s.Slots; r.starves(k, excess*r.ahead.source.Variance(float64(k))/s.Variance) {
		own, ahead := r.own.normalSaddle(k), r.ahead.normalSaddle(k)
		s.rate, s.logCrossing = own.rate+ahead.rate, own.logCrossing+ahead.logCrossing
	}
	return s
}

// confine allows for a finite own buffer, which a path has stayed within with the
// probability exp(logConfined). The queue ahead has no limit, so a busy period of
// its own that has lasted for the saddle's slots matters however small that buffer is.
func (r *priority) confine(s saddle, logConfined float64) saddle {
	logBusy := r.ahead.normalSaddle(s.Slots).logCrossing
	s.logCrossing = min(s.logCrossing, estimate.LogAdd(s.logCrossing+logConfined, logBusy))
	return s
}

// twisted prepares both sides under the twists that were made from some saddles.
func (r *priority) twisted(ctx context.Context, saddles []saddle, twists []traffic.Twist, logWeights []float64,
	length int64) (*components, error) {
	own, ahead := make([]traffic.Twist, len(twists)), make([]traffic.Twist, len(twists))
	for j, t := range twists {
		both := r.split(t, saddles[j].sides)
		own[j], ahead[j] = both.Own, both.Ahead
	}
	c, err := r.own.newComponents(ctx, own, logWeights, length)
	if err != nil {
		return nil, err
	}
	c.futureSlots = r.futureSlots
	c.ahead, err = r.ahead.newComponents(ctx, ahead, make([]float64, len(twists)), length+r.futureSlots)
	if err != nil {
		return nil, err
	}
	for j, logWeight := range c.ahead.weights.Log {
		c.ahead.offsets[j] -= logWeight // the own side carries the mixture's weights
	}
	return c, nil
}

// untwisted prepares both sides under their own laws.
func (r *priority) untwisted(ctx context.Context, length int64) (*components, error) {
	c, err := r.own.untwisted(ctx, length)
	if err != nil {
		return nil, err
	}
	c.futureSlots = r.futureSlots
	c.ahead, err = r.ahead.untwisted(ctx, length+r.futureSlots)
	return c, err
}
