package empirical

import (
	"math"
	"math/rand/v2"
	"time"

	"github.com/burstlab/burstlab/sim/internal/random"
)

// VideoSlot is the length of a frame of [SyntheticVideo].
const VideoSlot = 40 * time.Millisecond

// SyntheticVideo invents twenty minutes of compressed video at about 4 Mbit/s, as
// the bytes of each frame. It is no measurement. It has what makes video hard to
// model: a repeating pattern of large and small frames, and scenes whose levels
// differ and whose lengths have a heavy tail.
func SyntheticVideo() []float64 {
	const (
		frames, meanBytes = 30_000, 20_000
		seed              = 1

		// Scenes last a Pareto time, within these numbers of frames.
		minScene, maxScene, sceneIndex = 25, 750, 1.4

		// The deviations of the logarithms of a scene's level, and of a frame about that.
		sceneSpread, frameSpread = 0.35, 0.15
	)
	// The sizes of the I, P and B frames in a group of pictures, with a mean of 1.
	const i, p, b = 3.5, 1.5, 0.5
	pattern := [...]float64{i, b, b, p, b, b, p, b, b, p, b, b}

	rng := rand.New(random.New(seed, 0))
	unitLognormal := func(spread float64) float64 { return math.Exp(spread*rng.NormFloat64() - spread*spread/2) }
	sizes := make([]float64, 0, frames)
	for len(sizes) < frames {
		level := meanBytes * unitLognormal(sceneSpread)
		length := min(minScene*math.Exp(rng.ExpFloat64()/sceneIndex), maxScene)
		for range min(int(length), frames-len(sizes)) {
			sizes = append(sizes, math.Round(level*pattern[len(sizes)%len(pattern)]*unitLognormal(frameSpread)))
		}
	}
	return sizes
}
