package heading

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/trace/cell"
)

// dataUnit returns the quantity 1 in the unit of data or rate that a word names, or the
// zero Quantity.
func dataUnit(word string) input.Quantity {
	for _, name := range []string{word, abbreviated.ReplaceAllString(directed.ReplaceAllString(word, "$1"), "B")} {
		if q := input.ParseUnit(name); q.IsTraffic() {
			return q
		}
	}
	return input.Quantity{}
}

// Unit is what a name, or --unit, says of bare values.
type Unit struct {
	input.Quantity      // what a value of 1 stands for; zero if unknown
	CountRate      bool // whether that is so many things a second, which are not data

	// Doubt says why the name may be read in another way, or is "".
	Doubt string
}

var (
	// directed is a unit run together with a direction, as in "rxkB" and nfdump's "ibyt".
	directed    = regexp.MustCompile(`(?i)^(?:rx|tx|in|out|recv|sent|send|total|tot|num|src|dst|[iosdrwn])(..+)$`)
	abbreviated = regexp.MustCompile(`(?i)^byts?$`)

	// inverseSeconds rewrites the "·s⁻¹" of SI, as NFKC leaves it.
	inverseSeconds = strings.NewReplacer("·s−1", "/s", "⋅s−1", "/s", " s−1", "/s", "·s-1", "/s")

	// sysstatRate matches the rates of sar and iostat, whose kB is 1024 bytes.
	sysstatRate = regexp.MustCompile(`^((rx|tx|r|w|d)kB|kB_(read|wrtn|dscd))/s$`)
)

// UnitIn finds the unit in a name such as "Out (Mbit/s)", "rx_bytes_sec" or
// "RequestsPerMinute". One in brackets comes first.
func UnitIn(name string) Unit {
	if sysstatRate.MatchString(name) {
		return Unit{Quantity: input.ParseUnit("KiB/s")}
	}
	// Windows names a counter by its path. NFKC undoes brackets and letters of full width.
	name = inverseSeconds.Replace(norm.NFKC.String(name[strings.LastIndexByte(name, '\\')+1:]))
	all := tokens(name)
	amount, after := findAmount(name, all)
	period, settled := findPeriod(all, after)
	u := Unit{Quantity: amount}
	switch hinted := slices.ContainsFunc(all, Rate.Has); {
	case amount.Dimension == input.DataRate:
	case period > 0 && amount.Value > 0:
		u.Quantity = input.Quantity{Value: amount.Value / period, Dimension: input.DataRate}
	case amount.Value == 0 && slices.ContainsFunc(all, bitsOrBytes.Has):
		u.Doubt = "has a unit that may be bits or bytes, so the values were left as they are"
	case period > 0:
		u.Value, u.CountRate = 1/period, true
	case settled:
	case len(after) > 1 && per.Has(after[0]):
		u.Quantity = input.Quantity{} // as in bytes per packet
	case hinted && amount.Value > 0:
		u.Dimension, u.Doubt = input.DataRate, "suggests a rate, so the values were taken as amounts a second"
	case hinted:
		u.Doubt = "suggests a rate but gives no unit, so each value was taken as the work of one row"
	case amount.Value > 0 && (slices.ContainsFunc(all, periodic.Has) || slices.ContainsFunc(after, isTimeUnit)):
		u.Doubt = "may be that of a rate, but each value was taken as the work of one row"
	}
	if u.Doubt == "" && u.Value > 0 && hasMultiplier(all) {
		u.Doubt = "may hold a multiplier, which was not applied"
	}
	return u
}

// StatedUnit is UnitIn for text that is known to be a unit, where a lone
// letter is no label.
func StatedUnit(text string) Unit { return UnitIn("(" + text + ")") }

// secondsIn returns the length of the unit of time that a word names, or 0.
func secondsIn(word string) float64 {
	if second.Has(word) {
		return 1
	}
	if q := input.ParseUnit(word); q.Dimension == input.Duration {
		return q.Value
	}
	return 0
}

func isTimeUnit(word string) bool { return secondsIn(word) > 0 }

// hasMultiplier passes over the number in a period, as in "bytes per 1000 ms".
func hasMultiplier(all []string) bool {
	for i, token := range all {
		if multiplier.Has(token) && (i == 0 || !per.Has(all[i-1])) {
			return true
		}
	}
	return false
}

// findAmount returns the unit of data or rate in a name, if any, and the tokens after
// it or after the things that the name counts. Of several units it takes the last, as
// those before it name the link: "10Gbps uplink bytes".
func findAmount(name string, all []string) (amount input.Quantity, after []string) {
	if q := input.ParseUnit(name); q.IsTraffic() && len(name) > 1 {
		return q, nil
	}
	for _, match := range bracketed.FindAllStringSubmatch(name, -1) {
		if q := input.ParseUnit(match[1]); q.IsTraffic() {
			return q, nil
		}
	}
	for i, token := range all {
		q, rest := dataUnit(token), all[i+1:]
		isRate := len(rest) > 0 && (per.Has(rest[0]) || barePeriod.Has(rest[0]))
		switch {
		case q.Value == 0 && amount.Value == 0 && Count.Has(token):
			after = rest
		case q.Value == 0 || !isRate && (len(token) == 1 || adjective.Has(token)):
			// A lone letter is a label.
		default:
			amount, after = q, rest
		}
	}
	return amount, after
}

// findPeriod returns the seconds that a name's rate is over, or 0. settled says that
// the name gives the amount in each row instead, as "bytes per slot" does.
func findPeriod(all, afterAmount []string) (seconds float64, settled bool) {
	const minPeriod, maxPeriod = 1e-9, 1e9
	for i, token := range all[:max(0, len(all)-1)] {
		if !per.Has(token) {
			continue
		}
		count, next := 1.0, all[i+1]
		if n, err := strconv.ParseFloat(next, 64); err == nil && cell.StartsWithDigit(next) && i+2 < len(all) {
			count, next = n, all[i+2]
		}
		if period := count * secondsIn(next); period >= minPeriod && period <= maxPeriod {
			return period, true
		}
		settled = settled || slot.Has(next)
	}
	if slices.ContainsFunc(all, countRate.Has) {
		return 1, true
	}
	for i, token := range afterAmount {
		// After a number, as in bytes_5s, the period may be that of an average.
		if barePeriod.Has(token) && (i == 0 || !cell.StartsWithDigit(afterAmount[i-1])) {
			return secondsIn(token), true
		}
	}
	return 0, settled
}

// String writes the unit as --unit takes it.
func (u Unit) String() string {
	const kibi = 1024
	switch bits := input.FormatQuantity(u.Quantity); {
	case u.Dimension == input.DataRate && u.Value == kibi:
		return "1 KiB/s"
	case u.Dimension == input.DataRate && !strings.HasPrefix(bits, "1 "):
		return input.FormatQuantity(input.Quantity{Value: u.Value, Dimension: input.Data}) + "/s"
	default:
		return bits
	}
}
