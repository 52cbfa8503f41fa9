package warn

// CodeFewBursts says that overflow depends on one or two bursts.
const CodeFewBursts Code = "few_bursts"

// FewBursts is the warning of on/off sources that overflow by one or two very long periods.
func FewBursts() Warning {
	return CodeFewBursts.worded("Overflow hangs on one or two very unlikely bursts, which a twist aims at poorly, so the estimate may be too low: more sources or a smaller buffer would help.")
}
