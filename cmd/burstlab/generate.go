package main

import (
	"cmp"
	"encoding/binary"
	"math"
	"strconv"
	"unsafe"

	"github.com/spf13/cobra"
	"golang.org/x/sys/cpu"

	"github.com/burstlab/burstlab/presets"
	"github.com/burstlab/burstlab/sim"
)

// outputBuffer is as much as a pipe holds on Linux.
const outputBuffer = 1 << 16

// encoders append values in each format.
var encoders = map[string]func(to []byte, work []float64) []byte{
	"f64": func(to []byte, work []float64) []byte {
		if !cpu.IsBigEndian {
			// Memory already holds the format. Converting each value would add a
			// third to the time that Gaussian traffic takes.
			return append(to, unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(work))), 8*len(work))...)
		}
		for _, w := range work {
			to = binary.LittleEndian.AppendUint64(to, math.Float64bits(w))
		}
		return to
	},
	"text": func(to []byte, work []float64) []byte {
		for _, w := range work {
			const maxPlain = 1e15 // below this, every digit before the point is significant
			notation := byte('g')
			if size := math.Abs(w); size >= 1 && size < maxPlain {
				notation = 'f'
			}
			to = append(strconv.AppendFloat(to, w, notation, -1, 64), '\n')
		}
		return to
	},
}

func (a *app) generateCommand() *cobra.Command {
	var length, paths, format, method string
	cmd := a.scenarioCommand(&cobra.Command{
		Use: "generate", Short: "Write the work that arrives in each slot",
		Long: "Write the work that arrives in each slot, from all sources together, one path after another.",
		Example: examples(
			"generate --model fgn --hurst 0.8 --length 65536 > noise.txt",
			"generate --model mginf --mean 100 --length 1e6 --paths 4 --format f64 > flows.bin",
		),
	}, func(cmd *cobra.Command, opened presets.Opened) error {
		g := sim.Generation{Hosking: method == "hosking"}
		if err := cmp.Or(parseCount("length", length, &g.Length), parseCount("paths", paths, &g.Paths)); err != nil {
			return err
		}
		encode := encoders[format]
		switch _, isTerminal := terminalOf(a.stdout); {
		case encode == nil:
			return refuse("format %q is unknown: use text or f64", format)
		case method != "" && method != "circulant" && !g.Hosking:
			return refuse("method %q is unknown: use circulant or hosking", method)
		case format == "f64" && isTerminal:
			return refuse("format f64 is binary, and would garble the terminal: redirect it to a file")
		}
		var pending []byte
		flush := func() error {
			_, err := a.stdout.Write(pending)
			pending = pending[:0]
			return err
		}
		err := sim.Generate(cmd.Context(), opened.Setup.Scenario, g, func(piece []float64) error {
			pending = encode(pending, piece)
			if len(pending) < outputBuffer {
				return nil
			}
			return flush()
		})
		if len(pending) > 0 {
			err = cmp.Or(err, flush())
		}
		return err
	})
	cmd.PreRunE = func(cmd *cobra.Command, _ []string) error {
		if method != "hosking" {
			return nil
		}
		// Generating runs no estimator, but to name a Gaussian one gets a trace its Gaussian fit.
		return cmd.Flags().Set("estimator", "bridge")
	}
	cmd.Flags().StringVar(&length, "length", "1024", "Slots in each path.")
	cmd.Flags().StringVar(&paths, "paths", "1", "Independent paths.")
	cmd.Flags().StringVar(&format, "format", "text", "text, a value a line; or f64, little-endian.")
	cmd.Flags().StringVar(&method, "method", "", "For Gaussian models: circulant, the default, or hosking. Both are exact.")
	offerChoices(cmd, "format", "text", "f64")
	offerChoices(cmd, "method", "circulant", "hosking")
	return cmd
}

// parseCount takes 1e6 and 65,536 as well as plain digits.
func parseCount(name, text string, count *int64) error {
	const maxCount = 1e18 // fits an int64
	m, err := sim.ParseMagnitude(text)
	if x := m.Float64(); err != nil || x != math.Trunc(x) || x > maxCount {
		return refuse("%s %q is not a whole number in range: give one such as 1024", name, text)
	}
	*count = int64(m.Float64())
	return nil
}
