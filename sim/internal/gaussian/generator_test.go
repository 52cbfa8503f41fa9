package gaussian

import (
	"testing"

	"github.com/burstlab/burstlab/sim/internal/traffic"
)

func newGenerator(tb testing.TB, source traffic.Source, length int) traffic.Generator {
	tb.Helper()
	generators, err := source.Generators(tb.Context(), int64(length))
	if err != nil {
		tb.Fatal(err)
	}
	return generators()
}
