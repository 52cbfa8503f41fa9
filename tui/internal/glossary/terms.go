package glossary

// topic is some terms that belong together, each defined before another uses it.
type topic struct {
	title string
	terms []Term
}

func term(name, meaning string, spellings ...string) Term { return Term{name, spellings, meaning} }

var topics = []topic{
	{"The queue", []Term{
		term("slot", "One step of time. Give it a length, such as 10ms, and rates and times get real units."),
		term("work", "What arrives in a slot to be served, in any one unit, such as bytes. "+
			"With a mean of 0 it is measured from its mean, and can be negative."),
		term("service μ", "The work that the link serves in each slot. Where work is measured from its mean, it is the spare capacity.",
			"service", "μ"),
		term("queue Q", "The work that is waiting. In each slot it gains what arrives and loses μ, but never goes below 0.", "queue"),
		term("buffer b", "The level that the queue should stay under. The queue may pass it, "+
			"unless Loss or Drop at makes the buffer finite.", "buffer"),
		term("P(Q > b)", "The overflow probability: the share of slots in which the queue is above b. "+
			"5e-04 is 5 in 10,000, and a decade is a factor of 10.", "P(Q >", "overflow", "overflowing", "decade"),
		term("loss", "The fraction of work that a finite buffer drops because it is full. With Loss on, "+
			"b is that buffer's size; Drop at sets a size apart from b.", "lost", "drop at"),
		term("load", "Mean arrivals over service. The queue settles only at a load below 1."),
		term("sources n", "How many independent copies of the traffic share the queue. With Per source, "+
			"μ and b are each source's share, and the link has nμ and nb.", "source", "nb"),
		term("class", "Traffic of one kind among others on the same link, which serves them all in order of arrival.", "classes"),
		term("multiplexing gain", "The service that each source saves by sharing a link, since independent sources seldom burst together.",
			"multiplexing"),
		term("horizon", "The slots since the queue was empty. A steady horizon means that it has run for ever.", "steady"),
		term("k*", "The likeliest time to overflow: the slots that a burst most often takes to lift the queue from empty to b. "+
			"The most likely path is that climb.", "most likely"),
		term("target", "The P(Q > b), or the loss, that sizing must meet with the least service, "+
			"the least buffer or the most sources. The last is admission control.", "sizing", "admission"),
	}},
	{"Traffic", []Term{
		term("Hurst H", "How long bursts last. At 0.5 there is no long memory. Above it, "+
			"busy spells come at every time scale: the traffic is self-similar, or long-range dependent.", "H", "memory", "self-similar"),
		term("marginal", "The distribution of the work in one slot, whatever the order of the slots. "+
			"Its mean is m and its standard deviation σ.", "mean m", "sigma", "σ", "lognormal", "gamma", "poisson"),
		term("autocorrelation", "How alike two slots are that lie a lag apart, from −1 to 1. r1 is its value for neighbours.", "lag", "r1"),
		term("variance-time plot",
			"The variance of the mean of a block of slots against the block's size, on logarithmic axes. Its slope is 2H − 2.", "slope"),
		term("fgn", "Fractional Gaussian noise: normal work whose memory is set by H alone."),
		term("farima", "Fractional ARIMA: the long memory of fgn, with other correlations between near slots."),
		term("mfbm", "Multiple fractional Brownian motion: a sum of fgn parts, each written H:σ.", "parts"),
		term("ar1", "A first-order autoregression: each slot follows the one before by r1, so the memory is short.", "AR(1)"),
		term("onoff", "Sources that send at a peak rate in bursts, between silences. "+
			"The On law and the Off law are the distributions of their lengths.", "on/off", "on law", "off law", "peak rate"),
		term("mginf", "M/G/∞: flows that start at random and last a heavy-tailed time. A slot's work follows the number of open flows.",
			"M/G/∞"),
		term("copula", "Gaussian traffic mapped to another marginal, so that it has both long memory and the skew of measured traffic."),
		term("heavy tail", "A distribution in which huge values are not very rare, such as Pareto; "+
			"the lower its index alpha, the heavier. A geometric tail is light.", "pareto", "weibull", "geometric", "zeta"),
		term("trace", "Measured traffic, as work per slot. The model trace is n copies of it, each from a random start."),
		term("replay", "What a trace itself does to the queue, with no model. Shuffled, it keeps its marginal and loses its memory.",
			"shuffled"),
		term("score", "How far the service that a fitted model asks for is from what its trace's replay needs, "+
			"either way. The lowest is the best."),
		term("plan", "What to provide for traffic that has not come yet: what traffic like the recording needs, with headroom."),
		term("headroom", "The share that a plan adds to the service. It grows with how much the parts of "+
			"the trace differ in what they need."),
		term("Whittle", "An estimate of H from a trace's spectrum. The wavelet and variance-time estimates "+
			"go by its variance at each time scale.", "wavelet"),
	}},
	{"Estimates", []Term{
		term("replication", "One simulated path of traffic. The seed fixes the random numbers, so a run can be repeated.", "seed", "path"),
		term("interval", "The range that holds the true value with the stated confidence. ± is its half-width, "+
			"and a run stops once that is within the precision.", "±", "confidence", "precision", "convergence"),
		term("warning", "A line that starts with ! is a reason to doubt the number beside it.", "!", "doubtful"),
		term("bounds", "Values that theory proves P to lie between. An asymptote is only an approximation, "+
			"for a large buffer or many sources.", "bound", "asymptote"),
		term("estimator", "A way to simulate P. auto picks the fastest that applies.", "auto"),
		term("crude", "The estimator that just counts overflows. It needs about 400/P replications for ±10%. "+
			"A gain or a speed-up says how many times fewer replications, or less time, another needs.", "gain", "speed-up"),
		term("importance sampling", "Drawing traffic that is twisted, or pushed, towards overflow, "+
			"and giving each path a weight that undoes the push.", "twist", "twisted", "weight"),
		term("bias", "The strength of that push: 0 is none, and 1 is theory's choice. "+
			"Too much gives a value that is too low, in an interval that misses."),
		term("normalised variance",
			"The variance of one replication, over P². The replications that a precision takes are in proportion to it."),
		term("bridge", "The default estimator for Gaussian traffic. It draws the shape of a path, "+
			"and works out exactly the chance that its overall rise is enough to overflow."),
		term("uniform", "An estimator that adds the same work to every slot. dominating adds the most likely path instead.", "dominating"),
		term("m*", "The twisted mean: how far the estimator uniform lifts the mean work of a slot above the service."),
		term("mixture", "The default estimator for sources and flows. Each replication is twisted towards "+
			"overflow at a time that is drawn at random. one-run, some-runs and many-runs are simpler forms of it.",
			"one-run", "some-runs", "many-runs"),
		term("scan", "The default estimator for copula traffic. It lifts a window of slots at a random place in a long path, "+
			"and weighs the path over all the windows."),
		term("splitting", "An estimator for finite buffers that clones a path each time its queue rises, "+
			"so that high levels are seen often.", "split on"),
	}},
	{"Envelopes", []Term{
		term("A(t)", "The work that has arrived in t slots. A(t) − μt is what the link cannot have served yet."),
		term("envelope", "A curve that A(t) is above only with the chance ε at any one instant.", "epsilon", "ε"),
		term("busy period", "The time by which a queue that started empty has emptied again, except with the chance ε."),
		term("DBAF", "Dynamic buffer allocation function, ξ(t): a curve that A(t) − μt is above only with the chance δ at any one instant.",
			"ξ", "delta", "δ"),
		term("allocation", "The buffer that the DBAF reserves: the queue at the last restart, plus ξ. "+
			"It restarts every busy period. A crossing is the queue above it.", "crossing"),
	}},
}
