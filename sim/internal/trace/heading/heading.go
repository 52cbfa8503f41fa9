// Package heading reads the name of a column: what its words say that the column
// holds, and in which unit. Every word that the reader of traces knows is listed here.
package heading

import (
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/trace/cell"
)

// Sense is a set of words that mean much the same, in lower case and parted by spaces.
// Senses are joined by +, for which each ends in a space.
type Sense string

// The words for times.
const (
	Date Sense = "date datetime datum fecha "
	Time       = Date + "time times timestamp timestamps tstamp stamp epoch unixtime ts t clock stime starttime simtime " +
		"zeit uhrzeit zeitstempel temps heure horodatage hora tiempo tijd "
	Start    Sense = "start istart begin first elapsed arrival arrived when uptime "
	End      Sense = "end iend stop last finish te ltime etime endtime "
	Duration Sense = "duration dur td dauer lifetime fct "
	Step     Sense = "interval period tick ticks " // which may only number the rows
	Offset   Sense = "offset rel relative "        // which are times if they have a unit of time

	interarrival Sense = "interarrival interarrivals inter iat ipd ipg timedelta deltatime tdiff "
	gap                = interarrival + "delta gap gaps dt diff "
	previous     Sense = "previous prev since "

	// Filler says nothing of which time a column holds, and flow says what starts or lasts.
	Filler Sense = "frame packet pkt flow interval captured displayed seen switched at in of from utc local " +
		"ns nsec us usec ms msec millis milliseconds s sec secs second seconds min minutes "
	flow Sense = "conn connection session call transfer bidirectional "
)

// The words for values and their units.
const (
	Length Sense = "length len size caplen framelen pktlen pktsize "
	Count  Sense = "packets pkts pkt pck frames requests reqs req tokens queries messages msgs events ops calls hits "
	Rate   Sense = "rate rates irate bitrate byterate datarate bandwidth bw throughput goodput tput speed " +
		"durchsatz bandbreite débit debit "
	Statistic Sense = "average avg mean maximum max minimum "
	UnitLabel Sense = "unit units einheit "
	Metric    Sense = "metric measurement field target counter list " // "list" is the key of a list in JSON

	// sized things have lengths in bytes. A prompt_length or a batch_size is no number of bytes.
	sized Sense = "packet pkt frame ip ipv tcp udp eth payload data wire on cap captured orig original total content " +
		"body response resp request req file object msg message io block transfer segment source layers "

	countRate   Sense = "pps qps rps tps iops "
	per         Sense = "/ per pro par por je each every "
	slot        Sense = "slot interval bin tick sample row period step frame "
	barePeriod  Sense = "s sec secs second ms minute hour hr day ps "         // with no "per"; a "min" may be a minimum
	second      Sense = "sek sekunde seconde seg segundo secondo с сек 秒 ps " // besides those of package input
	periodic    Sense = "minutely hourly daily weekly monthly "               // of a rate, or only of the rows
	multiplier  Sense = "thousand thousands million millions billion billions 000 1000 1024 "
	adjective   Sense = "bit gigabit " // a 64-bit counter, Gigabit Ethernet
	bitsOrBytes Sense = "kb mb gb tb bps kbps mbps gbps tbps "
)

// The words for what tells series apart.
const (
	key Sense = "iface interface ifname ifindex ifdescr ifalias ifc intf nic device dev link event direction series " +
		"metric schnittstelle "
	keyFiller Sense = "if name id index idx descr description alias type kind network net frame tags "
	Protocol  Sense = "protocol proto pr "
	Label     Sense = "id port host node queue vlan flow class channel sensor site " // numbers that measure nothing
)

// Has reports whether a word, in any case, has the sense.
func (s Sense) Has(word string) bool {
	return strings.Contains(" "+string(s), " "+strings.ToLower(word)+" ")
}

// Heading is the name of a column, or of none.
type Heading struct {
	Name  string
	Unit  string   // from a row of units, or from the format
	Words []string // of the name
}

// New splits a name into its words.
func New(name, unit string) Heading {
	isNoWord := func(token string) bool { return token == "/" || cell.StartsWithDigit(token) }
	return Heading{Name: name, Unit: unit, Words: slices.DeleteFunc(tokens(name), isNoWord)}
}

var (
	bracketed = regexp.MustCompile(`[(\[]([^()\[\]]+)[)\]]`)
	pieces    = regexp.MustCompile(`[A-Za-z[:^ascii:]]+|\d+(\.\d+)?|/`)
	camelCase = regexp.MustCompile(`[A-Z]*[^A-Z]*`)

	// runTogether is a rate with no mark between its words, as in "bytespersec".
	runTogether = regexp.MustCompile(`(?i)^(.*?)(per)?(sec|second|min|minute|hour)$`)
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

// WithoutBrackets returns a name without what it has in brackets, such as a unit.
func WithoutBrackets(name string) string {
	return strings.TrimSpace(bracketed.ReplaceAllString(name, ""))
}

// Has reports whether any word has the sense.
func (h Heading) Has(s Sense) bool { return slices.ContainsFunc(h.Words, s.Has) }

// Is reports whether some word has the sense s, and each other has that or the sense others.
func (h Heading) Is(s, others Sense) bool {
	return h.Has(s) && !slices.ContainsFunc(h.Words, func(word string) bool { return !(s + others).Has(word) })
}

// NamesTimeUnit reports whether the name is only a unit of time, such as "seconds".
func (h Heading) NamesTimeUnit() bool {
	return len(h.Name) > 1 && input.ParseUnit(h.Name).Dimension == input.Duration
}

// NamesTime reports whether the name may be one for times.
func (h Heading) NamesTime() bool { return h.Has(Time) || h.NamesTimeUnit() }

// NamesOnlyTime reports whether the name is one for times and can be nothing else.
func (h Heading) NamesOnlyTime() bool { return h.NamesTimeUnit() || h.Is(Time+Start, Filler) }

// NamesStart reports whether the name is one for the start of a flow or an interval.
func (h Heading) NamesStart() bool { return h.Is(Start+"stime starttime ", Time+flow+Filler) }

// NamesEnd reports whether the name is one for the end of a flow or an interval.
func (h Heading) NamesEnd() bool { return h.Is(End, Time+flow+Filler) }

// NamesDuration reports whether the name is one for how long a flow or an interval lasts.
func (h Heading) NamesDuration() bool { return h.Is(Duration, Time+flow+Filler) }

// NamesGaps reports whether the name is one for the time since the row before.
func (h Heading) NamesGaps() bool {
	sinceStart := h.Has("since ") && h.Has(Start+"epoch ")
	return (h.Has(gap) || h.Has(previous) && h.Has(Time)) && h.Is(gap+previous, Time+Start+End+Filler) && !sinceStart
}

// NamesArrivals reports whether the name is one for the times of arrivals, which cannot be work.
func (h Heading) NamesArrivals() bool {
	return h.NamesGaps() && h.Has(interarrival+Time) || h.Has("arrival ") && h.Has(Time)
}

// NamesData reports whether the name is one for a length, or has a unit of data or rate.
func (h Heading) NamesData() bool {
	return h.Has(Length) || UnitIn(h.Name).IsTraffic() || StatedUnit(h.Unit).IsTraffic()
}

// NamesBytes reports whether a list's values are bytes though they have no unit: they
// are named as lengths, or have no name, as in the usual list of packets.
func (h Heading) NamesBytes() bool { return len(h.Words) == 0 || h.Is(Length, sized) }

// NamesKey reports whether the name is one for what tells series apart. A link_speed
// or an event_count is none.
func (h Heading) NamesKey() bool {
	return h.Is(key, keyFiller) || len(h.Words) > 1 && strings.EqualFold(h.Words[0], "if") && h.Is(keyFiller, "")
}

// TimeUnit returns the unit of a column of times or durations, in nanoseconds: the one
// that a flag gives, or else its row of units or its name. It is 0 if none does.
func (h Heading) TimeUnit(flag string) float64 {
	names := []string{flag, h.Unit}
	if strings.Contains(strings.ReplaceAll(h.Name, " ", ""), "100ns") {
		names = append(names, "100ns")
	}
	for _, match := range bracketed.FindAllStringSubmatch(norm.NFKC.String(h.Name), -1) {
		names = append(names, match[1])
	}
	for i, word := range h.Words {
		// A lone letter is a label, but for the s of time_s.
		if len(word) > 1 && !Step.Has(word) || strings.EqualFold(word, "s") && i > 0 {
			names = append(names, strings.ToLower(word))
		}
	}
	for _, name := range names {
		if unit := cell.ParseTimeUnit(name); unit > 0 {
			return unit
		}
	}
	return 0
}
