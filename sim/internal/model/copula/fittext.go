package copula

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/memo"
)

// Limits on what a file may hold. A fit stays well within them.
const (
	maxKnots     = 2000
	maxKnotScore = 7     // that of the largest of 4e11 values
	maxMagnitude = 1e100 // its square is still a number
	maxGrowth    = 2     // a lognormal tail of this shape has a deviation of 7 means
	maxTriangles = 40
)

// Quantiles is a fitted marginal: the work at some normal scores, linear between
// them, and a tail past the last. Its text is "excess=3.5 -2.1:0 0:4.5 2.1:19",
// with "growth=0.4" for a heavier tail.
type Quantiles struct {
	Scores []float64 // at least two, increasing, within ±7
	Values []float64 // work in a slot, non-decreasing and not all equal

	// Excess is the mean, in work, of the exponential tail. At 0 there is no tail.
	Excess float64

	// Growth, from 0 to 2, makes the tail at least that of a lognormal law with
	// this shape: the work above the least value grows as exp(Growth·score).
	Growth float64
}

// Memory is a fitted dependence. Its text is "hurst=0.8 0.5 0.3 0 0.2".
type Memory struct {
	// Weights are the shares of the latent variance in moving averages over 1, 2,
	// 4, … slots. They are at least 0, and count relative to their sum.
	Weights []float64

	// Hurst, between 0 and 1, is the value of [Spec.Hurst] that leaves the weights as they are.
	Hurst float64
}

func formatNumber(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }

func (q Quantiles) String() string {
	words := []string{"excess=" + formatNumber(q.Excess)}
	if q.Growth > 0 {
		words = append(words, "growth="+formatNumber(q.Growth))
	}
	for i, z := range q.Scores {
		words = append(words, formatNumber(z)+":"+formatNumber(q.Values[i]))
	}
	return strings.Join(words, " ")
}

func (m Memory) String() string {
	words := []string{"hurst=" + formatNumber(m.Hurst)}
	for _, weight := range m.Weights {
		words = append(words, formatNumber(weight))
	}
	return strings.Join(words, " ")
}

// parseWithin reads a number from low to high, and reports whether it is one.
func parseWithin(text string, low, high float64) (float64, bool) {
	x, err := strconv.ParseFloat(text, 64)
	return x, err == nil && x >= low && x <= high
}

// badWord words the refusal of a part of a long text, which it shortens.
func badWord(key, word, advice string, args ...any) error {
	return input.Errorf("%s has %.30q: %s", key, word, fmt.Sprintf(advice, args...))
}

// QuantilesOf reads the text of a fitted marginal.
func QuantilesOf(text string) memo.Interned[Quantiles] { return memo.Intern(text, parseQuantiles) }

// MemoryOf reads the text of a fitted dependence.
func MemoryOf(text string) memo.Interned[Memory] { return memo.Intern(text, parseMemory) }

func parseQuantiles(text string) (q Quantiles, err error) {
	for word := range strings.FieldsSeq(text) {
		if err := q.read(word); err != nil {
			return Quantiles{}, err
		}
	}
	switch last := len(q.Values) - 1; {
	case last < 1 || last >= maxKnots:
		return Quantiles{}, input.Errorf("quantiles has %d points: give from 2 to %d, as in \"excess=3 -2:0 0:4 2:19\", or fit a trace",
			last+1, maxKnots)
	case !(q.Values[last]-q.Values[0] > 1/maxMagnitude):
		return Quantiles{}, input.Errorf("quantiles has the work %g throughout: give traffic that varies", q.Values[0])
	}
	return q, nil
}

func (q *Quantiles) read(word string) error {
	var ok bool
	if text, is := strings.CutPrefix(word, "excess="); is {
		q.Excess, ok = parseWithin(text, 0, maxMagnitude)
		if !ok {
			return badWord("quantiles", word, "give the tail's mean excess, from 0 to %g", maxMagnitude)
		}
		return nil
	}
	if text, is := strings.CutPrefix(word, "growth="); is {
		q.Growth, ok = parseWithin(text, 0, maxGrowth)
		if !ok {
			return badWord("quantiles", word, "give a growth from 0 to %d", maxGrowth)
		}
		return nil
	}
	scoreText, valueText, _ := strings.Cut(word, ":")
	z, isScore := parseWithin(scoreText, -maxKnotScore, maxKnotScore)
	value, isValue := parseWithin(valueText, -maxMagnitude, maxMagnitude)
	switch last := len(q.Scores) - 1; {
	case !isScore || !isValue:
		return badWord("quantiles", word, "give a normal score within ±%d and the work at it, such as 1.5:200", maxKnotScore)
	case last >= 0 && (z <= q.Scores[last] || value < q.Values[last]):
		return badWord("quantiles", word, "give the points in order, with rising scores and work that never falls")
	}
	q.Scores, q.Values = append(q.Scores, z), append(q.Values, value)
	return nil
}

func parseMemory(text string) (Memory, error) {
	words := strings.Fields(text)
	if len(words) < 2 || len(words) > maxTriangles+1 {
		return Memory{}, input.Errorf("memory has %d numbers: give H and from 1 to %d weights, "+
			"as in \"hurst=0.8 0.5 0.3 0.2\", or fit a trace", len(words), maxTriangles)
	}
	hurstText, named := strings.CutPrefix(words[0], "hurst=")
	hurst, ok := parseWithin(hurstText, math.SmallestNonzeroFloat64, math.Nextafter(1, 0))
	if !named || !ok {
		return Memory{}, badWord("memory", words[0], "begin with the fitted H, between 0 and 1, such as hurst=0.8")
	}
	m := Memory{Hurst: hurst}
	for _, word := range words[1:] {
		weight, ok := parseWithin(word, 0, 1)
		if !ok {
			return Memory{}, badWord("memory", word, "give weights from 0 to 1")
		}
		m.Weights = append(m.Weights, weight)
	}
	if !(floats.Sum(m.Weights) > 1/maxMagnitude) {
		return Memory{}, input.Errorf("memory has no weight above 0: give at least one")
	}
	return m, nil
}
