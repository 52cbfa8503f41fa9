// Package sim answers "how often will this buffer overflow?" for queues fed by
// bursty, long-range-dependent traffic.
//
// A [Scenario] describes the traffic, the queue and how to simulate them. [Run]
// estimates its overflow probability and [Predict] gives what theory knows.
// [Sweep], [Compare] and [Size] build on Run, and [ReadTrace] leads from
// measurements to a scenario.
//
// Functions that take a context return promptly when it ends, with the partial
// result where there is one. A result that may be wrong says so in its Warnings.
// A fault in what was asked is an [*InputError].
package sim

import (
	"runtime/debug"

	"github.com/burstlab/burstlab/sim/internal/input"
)

// InputError is a fault in what the user asked for. Its message is one line:
// which value, why, and what would do.
type InputError = input.Error

// Version is that of the burstlab module in this program. A seed repeats its
// numbers within one version.
func Version() string {
	const module = "github.com/burstlab/burstlab"
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, m := range append(info.Deps, &info.Main) {
			if m.Path == module && m.Version != "" && m.Version != "(devel)" {
				return m.Version
			}
		}
	}
	return "devel"
}
