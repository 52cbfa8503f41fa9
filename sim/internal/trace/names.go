package trace

import (
	"golang.org/x/text/unicode/norm"

	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/input"
)

var (
	bracketed = regexp.MustCompile(`[(\[]([^()\[\]]+)[)\]]`)
	pieces    = regexp.MustCompile(`[A-Za-z[:^ascii:]]+|\d+(\.\d+)?|/`)
	camelCase = regexp.MustCompile(`[A-Z]*[^A-Z]*`)

	// runTogether is a rate with no mark between its words, as in "bytespersec".
	runTogether = regexp.MustCompile(`(?i)^(.*?)(per)?(sec|second|min|minute|hour)$`)

	// directed is a unit run together with a direction, as in "rxkB" and nfdump's "ibyt".
	directed = regexp.MustCompile(`(?i)^(?:rx|tx|in|out|recv|sent|send|total|tot|num|src|dst|[iosdrwn])(..+)$`)
)

// tokens splits a name into its words, numbers and slashes: "ifHCOctets" and
// "in_octets" both have the word "octets". A unit with a capital inside it, such as
// kB or MiBps, stays whole.
func tokens(name string) (all []string) {
	const maxBytes = 400 // a longer name is not worth the time
	for _, piece := range pieces.FindAllString(norm.NFKC.String(name[:min(maxBytes, len(name))]), -1) {
		parts := camelCase.FindAllString(piece, -1)
		for i := 0; i < len(parts); i++ {
			word := parts[i]
			if i+1 < len(parts) && dataUnit(word+parts[i+1]).Value > 0 {
				i++
				word += parts[i]
			}
			if m := runTogether.FindStringSubmatch(word); m != nil && (m[2] != "" || len(m[1]) > 1 && dataUnit(m[1]).Value > 0) {
				all = append(all, slices.DeleteFunc(m[1:], func(part string) bool { return part == "" })...)
			} else {
				all = append(all, word)
			}
		}
	}
	return all
}

// words is tokens without the numbers and slashes.
func words(name string) []string {
	return slices.DeleteFunc(tokens(name), func(token string) bool { return token == "/" || isDigit(token[0]) })
}

// dataUnit returns the quantity 1 in the unit of data or rate that a word names, or the
// zero Quantity.
func dataUnit(word string) input.Quantity {
	if q := parseUnit(word); isTraffic(q) {
		return q
	}
	if m := directed.FindStringSubmatch(word); m != nil {
		word = m[1]
	}
	if strings.EqualFold(word, "byt") || strings.EqualFold(word, "byts") {
		word = "B"
	}
	if q := parseUnit(word); isTraffic(q) {
		return q
	}
	return input.Quantity{}
}

// valueUnit is what a name, or --unit, says of bare values.
type valueUnit struct {
	input.Quantity      // what a value of 1 stands for; zero if unknown
	countRate      bool // whether that is so many things a second, which are not data

	// unsettled says why the name may be read in another way, or is "".
	unsettled string
}

func (u valueUnit) isTraffic() bool { return isTraffic(u.Quantity) }

var (
	rateWords      = newVocabulary("rate rates irate bitrate byterate datarate bandwidth bw throughput goodput tput speed durchsatz bandbreite débit debit")
	countRateWords = newVocabulary("pps qps rps tps iops")
	countWords     = newVocabulary("packets pkts pkt pck frames requests reqs req tokens queries messages msgs events ops calls hits")
	slotWords      = newVocabulary("slot interval bin tick sample row period step frame")

	// periodWords make a rate of a unit with no "per". A "min" there may be a minimum.
	periodWords = newVocabulary("s sec secs second ms minute hour hr day ps")
	// perWords come before the period of a rate, in several languages.
	perWords = newVocabulary("/ per pro par por je each every")
	// secondWords are names for a second that package input does not take. The last is that of "bytes_ps".
	secondWords = newVocabulary("sek sekunde seconde seg segundo secondo с сек 秒 ps")
	// periodicWords may give the period of a rate, or only how often a row is written.
	periodicWords = newVocabulary("minutely hourly daily weekly monthly")
	// multiplierWords scale a unit, but "x1000" is written for a division as well.
	multiplierWords = newVocabulary("thousand thousands million millions billion billions 000 1000 1024")
	// inverseSeconds rewrites the "·s⁻¹" of SI, as NFKC leaves it.
	inverseSeconds = strings.NewReplacer("·s−1", "/s", "⋅s−1", "/s", " s−1", "/s", "·s-1", "/s")

	// adjectiveWords are units that describe a thing: a 64-bit counter, Gigabit Ethernet.
	adjectiveWords = newVocabulary("bit gigabit")

	// bitsOrBytes are units that people write for both.
	bitsOrBytes = newVocabulary("kb mb gb tb bps kbps mbps gbps tbps")

	// sysstatRate matches the rates of sar and iostat, whose kB is 1024 bytes.
	sysstatRate = regexp.MustCompile(`^((rx|tx|r|w|d)kB|kB_(read|wrtn|dscd))/s$`)
)

// parseValueUnit finds the unit in a name such as "Out (Mbit/s)", "rx_bytes_sec" or
// "RequestsPerMinute". One in brackets comes first.
func parseValueUnit(name string) valueUnit {
	if sysstatRate.MatchString(name) {
		return valueUnit{Quantity: parseUnit("KiB/s")}
	}
	// Windows names a counter by its path. NFKC undoes brackets and letters of full width.
	name = inverseSeconds.Replace(norm.NFKC.String(name[strings.LastIndexByte(name, '\\')+1:]))
	all := tokens(name)
	amount, after := findAmount(name, all)
	period, settled := findPeriod(all, after)
	u := valueUnit{Quantity: amount}
	switch hinted := hasToken(all, rateWords); {
	case amount.Dimension == input.DataRate:
	case period > 0 && amount.Value > 0:
		u.Quantity = input.Quantity{Value: amount.Value / period, Dimension: input.DataRate}
	case amount.Value == 0 && hasToken(all, bitsOrBytes):
		u.unsettled = "has a unit that may be bits or bytes, so the values were left as they are"
	case period > 0:
		u.Value, u.countRate = 1/period, true
	case settled:
	case len(after) > 1 && isPer(after[0]):
		u.Quantity = input.Quantity{} // as in bytes per packet
	case hinted && amount.Value > 0:
		u.Dimension, u.unsettled = input.DataRate, "suggests a rate, so the values were taken as amounts a second"
	case hinted:
		u.unsettled = "suggests a rate but gives no unit, so each value was taken as the work of one row"
	case amount.Value > 0 && (hasToken(all, periodicWords) || slices.ContainsFunc(after, func(token string) bool { return secondsIn(token) > 0 })):
		u.unsettled = "may be that of a rate, but each value was taken as the work of one row"
	}
	if u.unsettled == "" && u.Value > 0 && hasMultiplier(all) {
		u.unsettled = "may hold a multiplier, which was not applied"
	}
	return u
}

// parseStatedUnit is parseValueUnit for text that is known to be a unit, where a lone
// letter is no label.
func parseStatedUnit(text string) valueUnit { return parseValueUnit("(" + text + ")") }

func hasToken(all []string, v vocabulary) bool {
	return slices.ContainsFunc(all, func(token string) bool { return v.has(strings.ToLower(token)) })
}

func isPer(token string) bool { return perWords.has(strings.ToLower(token)) }

// secondsIn returns the length of the unit of time that a word names, or 0.
func secondsIn(word string) float64 {
	word = strings.ToLower(word)
	if secondWords.has(word) {
		return 1
	}
	if q := parseUnit(word); q.Dimension == input.Duration {
		return q.Value
	}
	return 0
}

// hasMultiplier passes over the number in a period, as in "bytes per 1000 ms".
func hasMultiplier(all []string) bool {
	for i, token := range all {
		if multiplierWords.has(strings.ToLower(token)) && (i == 0 || !isPer(all[i-1])) {
			return true
		}
	}
	return false
}

// findAmount returns the unit of data or rate in a name, if any, and the tokens after
// it or after the things that the name counts. Of several units it takes the last, as
// those before it name the link: "10Gbps uplink bytes".
func findAmount(name string, all []string) (amount input.Quantity, after []string) {
	if q := parseUnit(name); isTraffic(q) && len(name) > 1 {
		return q, nil
	}
	for _, match := range bracketed.FindAllStringSubmatch(name, -1) {
		if q := parseUnit(match[1]); isTraffic(q) {
			return q, nil
		}
	}
	for i, token := range all {
		q, rest := dataUnit(token), all[i+1:]
		isRate := len(rest) > 0 && (isPer(rest[0]) || periodWords.has(strings.ToLower(rest[0])))
		switch {
		case q.Value == 0 && amount.Value == 0 && countWords.has(strings.ToLower(token)):
			after = rest
		case q.Value == 0 || !isRate && (len(token) == 1 || adjectiveWords.has(strings.ToLower(token))):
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
	for i, token := range all[:max(0, len(all)-1)] {
		if !isPer(token) {
			continue
		}
		count, next := 1.0, all[i+1]
		if n, err := strconv.ParseFloat(next, 64); err == nil && isDigit(next[0]) && i+2 < len(all) {
			count, next = n, all[i+2]
		}
		if period := count * secondsIn(next); period >= minSlotSeconds && period <= maxSlotSeconds {
			return period, true
		}
		settled = settled || slotWords.has(strings.ToLower(next))
	}
	if hasToken(all, countRateWords) {
		return 1, true
	}
	for i, token := range afterAmount {
		// After a number, as in bytes_5s, the period may be that of an average.
		token = strings.ToLower(token)
		if periodWords.has(token) && (i == 0 || !isDigit(afterAmount[i-1][0])) {
			return secondsIn(token), true
		}
	}
	return 0, settled
}

// String writes the unit as --unit takes it.
func (u valueUnit) String() string {
	const kibi = 1024
	switch bits := input.FormatQuantity(u.Quantity); {
	case u.Dimension == input.DataRate && u.Value == kibi:
		return "1 KiB/s"
	case u.Dimension == input.DataRate && !strings.HasPrefix(bits, "1 "):
		return fmt.Sprintf("%s/s", input.FormatQuantity(input.Quantity{Value: u.Value, Dimension: input.Data}))
	default:
		return bits
	}
}

// lengthWords name the length of a packet or a request, and sizedWords what else such
// a name may have in it. A prompt_length or a batch_size is no number of bytes.
var (
	lengthWords = newVocabulary("length len size caplen framelen pktlen pktsize")
	sizedWords  = newVocabulary("packet pkt frame ip ipv tcp udp eth payload data wire on cap captured orig original total content body response resp request req " +
		"file object msg message io block transfer segment source layers")
)

// namesBytes reports whether a list's values are bytes though they have no unit: they
// are named as lengths, or have no name, as in the usual list of packets.
func (c *column) namesBytes() bool {
	return len(c.words) == 0 || c.hasWord(lengthWords) && c.hasOnlyWords(lengthWords, sizedWords)
}
