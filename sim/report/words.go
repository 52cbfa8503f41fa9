package report

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/burstlab/burstlab/sim"
	"github.com/burstlab/burstlab/sim/internal/input"
)

// none is how package sim words a number that does not exist.
const none = "none"

const (
	secondsPerDay  = 86400
	secondsPerYear = 365.25 * secondsPerDay
)

// Printable replaces whatever in a user's text could command a terminal.
func Printable(text string) string { return input.Printable(text) }

// capitalised gives text the capital of a title.
func capitalised(text string) string {
	_, size := utf8.DecodeRuneInString(text)
	return strings.ToUpper(text[:size]) + text[size:]
}

// Count words a whole number with its thousands parted.
func Count(n int64) string {
	text := strconv.FormatInt(n, 10)
	for at := len(text) - 3; at > 0 && text[at-1] != '-'; at -= 3 {
		text = text[:at] + "," + text[at:]
	}
	return text
}

// Seconds words a time to two digits or so.
func Seconds(seconds float64) string {
	const hour, year = 3600, secondsPerYear
	switch {
	case !Finite(seconds):
		return none
	case seconds < 0.9995:
		return fmt.Sprintf("%.0f ms", max(1, 1000*seconds))
	case seconds < 9.95:
		return fmt.Sprintf("%.1f s", seconds)
	case seconds < 300:
		return fmt.Sprintf("%.0f s", seconds)
	case seconds < 3*hour:
		return fmt.Sprintf("%.0f min", seconds/60)
	case seconds < 96*hour:
		return fmt.Sprintf("%.0f h", seconds/hour)
	case seconds < 2*year:
		return fmt.Sprintf("%.0f days", seconds/24/hour)
	}
	return Short(sim.Number(seconds/year)) + " years"
}

// Short words a number to two digits.
func Short(x sim.Number) string {
	if size := math.Abs(float64(x)); size >= 10 && size < 1e5 {
		return fmt.Sprintf("%.0f", x)
	}
	return fmt.Sprintf("%.2g", x)
}

// Percent words a share to two digits.
func Percent(share sim.Number) string {
	if !share.Exists() {
		return none
	}
	if share >= 0.0995 || share <= 0 {
		return fmt.Sprintf("%.0f%%", 100*share)
	}
	return fmt.Sprintf("%.*f%%", min(6, 1-int(math.Floor(math.Log10(float64(100*share/roundsUp))))), 100*share)
}

// Times words a ratio, such as 17,000× or 750 million×.
func Times(ratio sim.Magnitude) string {
	switch power := ratio.Log10(); {
	case !ratio.Exists():
		return none
	case power >= 3 && Finite(power):
		return roundCount(ratio) + "×"
	}
	return ratio.Text(2) + "×"
}

// digits is how many of an estimate's digits its interval supports.
func digits(e sim.Estimate) int {
	if e.HalfWidth == 0 {
		return 4
	}
	if !e.HalfWidth.Exists() {
		return 2
	}
	return min(max(2, 1+int(math.Ceil(-math.Log10(2*float64(e.HalfWidth))))), 7)
}

// Value words an estimate with no more digits than it has earned, or its upper
// limit if nothing was seen.
func Value(e sim.Estimate) string {
	if !e.P.Exists() {
		return "< " + e.CI[1].Text(2)
	}
	return e.P.Text(digits(e))
}

// Brief words an estimate and its relative half-width.
func Brief(e sim.Estimate) string {
	if !e.P.Exists() || !e.HalfWidth.Exists() || e.HalfWidth == 0 {
		return Value(e)
	}
	return Value(e) + " ± " + Percent(e.HalfWidth)
}

// Observed is Brief for a rate that has no upper limit when nothing was seen.
func Observed(e sim.Estimate) string {
	if !e.P.Exists() {
		return "none seen"
	}
	return Brief(e)
}

// Interval words an estimate's confidence interval.
func Interval(e sim.Estimate) string {
	return "[" + e.CI[0].Text(digits(e)) + ", " + e.CI[1].Text(digits(e)) + "]"
}

// Align pads the cells of a table into lines.
func Align(table [][]string) []string {
	var widths []int
	for _, cells := range table {
		for i, cell := range cells {
			if i == len(widths) {
				widths = append(widths, 0)
			}
			// A short row ends in a remark, which may run across the columns.
			if i < len(cells)-1 {
				widths[i] = max(widths[i], utf8.RuneCountInString(cell))
			}
		}
	}
	lines := make([]string, len(table))
	for r, cells := range table {
		for i, cell := range cells {
			lines[r] += fmt.Sprintf("%-*s  ", widths[i], cell)
		}
		lines[r] = strings.TrimRight(lines[r], " ")
	}
	return lines
}

// Command is the command line that runs a subcommand on a scenario.
func Command(subcommand string, s sim.Scenario, more ...string) string {
	return CommandLine(slices.Concat([]string{subcommand}, s.Flags(), more))
}

// CommandLine words burstlab's arguments for a shell.
func CommandLine(arguments []string) string {
	words := []string{"burstlab"}
	for _, word := range arguments {
		words = append(words, input.ShellWord(word))
	}
	return strings.Join(words, " ")
}

// quantity is a number that may not exist.
type quantity interface {
	Exists() bool
	String() string
}

// optional words a number, or gives nothing if it does not exist. So do the three functions below.
func optional(x quantity) string { return ifExists(x, x.String()) }

func showSlots(s sim.Scenario, slots sim.Number) string {
	return ifExists(slots, s.ShowSlots(float64(slots)))
}

func showWork(s sim.Scenario, amount sim.Number) string {
	return ifExists(amount, s.ShowWork(float64(amount)))
}

func showRate(s sim.Scenario, rate sim.Number) string {
	return ifExists(rate, s.ShowRate(float64(rate)))
}

// ifExists gives words about a number only if the number exists.
func ifExists(x quantity, words string) string {
	if !x.Exists() {
		return ""
	}
	return words
}

// show words one parameter of a scenario.
func show(s sim.Scenario, key string) string {
	p, err := sim.FindParameter(key)
	if err != nil {
		return none
	}
	return p.Show(s)
}
