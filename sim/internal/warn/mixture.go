package warn

// CodeFewBursts says that overflow depends on one or two bursts.
const CodeFewBursts Code = "few_bursts"

// FewBursts is the warning of on/off sources that overflow by one or two very long periods.
func FewBursts() Warning {
	return CodeFewBursts.worded("Overflow hangs on one or two very unlikely bursts, which a twist aims at poorly, " +
		"so the estimate may be too low: more sources or a smaller buffer would help.")
}

// CodeDistantOverflows says that the estimate of what lies beyond the horizon is loose.
const CodeDistantOverflows Code = "distant_overflows"

// DistantOverflows is the warning of a run whose last octaves before the given
// slot predict the later overflows poorly.
func DistantOverflows(lastSlot int64) Warning {
	return CodeDistantOverflows.worded("Much of this lies after slot %d, beyond the reach of simulation, "+
		"and is only extrapolated: raise service, or give a horizon up to that slot.", lastSlot)
}
