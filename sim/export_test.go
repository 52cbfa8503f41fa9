package sim

// The adapter, for tests that build a typed question or look into one.
var (
	Flatten = flatten
	Spec    = Scenario.spec
)
