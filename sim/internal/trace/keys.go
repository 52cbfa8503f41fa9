package trace

import (
	"regexp"
	"slices"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/trace/source"
)

// A key is a column whose values tell several series in one file apart. A format may
// declare it, its name or its values may show it, or the times of its rows may.
var (
	keyWords = newVocabulary("iface interface ifname ifindex ifdescr ifalias ifc intf nic device dev link event direction series metric schnittstelle")

	// keyFillerWords may stand beside those. A link_speed or an event_count is no key.
	keyFillerWords = newVocabulary("if name id index idx descr description alias type kind network net frame tags")

	protocolWords = newVocabulary("protocol proto pr")

	// eventName matches what happens to a packet, or its direction, in a simulator's or a device's log.
	eventName = regexp.MustCompile(`(?i)^([-+rdst]|enq|deq|(en|de)queued?|drop(ped)?|sen[dt]|recv|received?|[rt]x|in|out|(in|out)bound|(in|e)gress|(up|down)link|arriv(e|al)|depart(ure)?)$`)
	// labelWords name numbers that label rows, rather than measure anything.
	labelWords    = newVocabulary("id port host node queue vlan flow class channel sensor site")
	interfaceName = regexp.MustCompile(`^(lo0?|(eth|en|wlan|wan|lan|bond|br|docker|tun|tap|ppp|vlan|igb|em)\d+|(en[ops]|wl[ps]|veth)\w+|(Gi|Te|Fa|Gigabit|[gx]e-)\S*\d/\d\S*)$`)
)

func (c *column) namesKey() bool {
	return (c.hasWord(keyWords) || len(c.words) > 1 && c.words[0] == "if") && c.hasOnlyWords(keyWords, keyFillerWords)
}

func (c *column) holdsEvents() bool {
	return c.kind == textCell && !slices.ContainsFunc(c.cells, func(cell string) bool { return !eventName.MatchString(cell) })
}

// maxGroups is how many values of a column are followed. A column with more is no
// key, unless it is declared or named as one.
const maxGroups = 1024

// key follows the values of a column that may be a key.
type key struct {
	column          *column
	declared, named bool

	groups   []*group // in the order that they first occur
	byValue  map[string]*group
	latest   *group
	overflow bool
}

// group sums up the rows that share a value.
type group struct {
	value         string
	rows, repeats int64 // the repeats have the time of the group's row before
	even          int64 // how many intervals were about as long as the one before

	first, last, previous int64   // times, in nanoseconds
	interval, step        float64 // the latest interval, and the latest that was even
}

// keys follows every column that may be a key.
type keys struct {
	candidates []*key

	// The values of the candidates in the row with the most work, for an example.
	example []string
	peak    float64
}

func newKeys(t *table, chosen selection, times *timeReader, where *filter) *keys {
	k := &keys{}
	// The rows of a list of packets have many labels, such as a protocol, and one clock.
	isList := t.Events || chosen.values == nil
	for _, c := range t.columns {
		if c == chosen.values || c == chosen.times || c == chosen.extent || times != nil && c == times.clock || where.names(c) {
			continue
		}
		candidate := &key{column: c, declared: c.role >= source.Key, byValue: map[string]*group{}}
		candidate.named = c.role == source.Unknown && (c.namesKey() || interfaceName.MatchString(c.example()) || c.holdsEvents())
		if candidate.declared || candidate.named || !isList && !where.adds() && !c.hasWord(protocolWords) && c.hasFewValues() {
			k.candidates = append(k.candidates, candidate)
		}
	}
	k.example = make([]string, len(k.candidates))
	return k
}

// hasFewValues reports whether the first rows hold labels or whole numbers, most
// of which recur.
func (c *column) hasFewValues() bool {
	if c.kind >= dateCell || c.namesTime() || c.kind == numberCell && strings.ContainsAny(c.example(), ".,") {
		return false
	}
	return len(slices.Compact(slices.Sorted(slices.Values(c.cells)))) <= len(c.cells)/2
}

func (k *keys) observe(cells []string, row record) {
	isPeak := row.value > k.peak || k.peak == 0
	if isPeak && row.value > 0 {
		k.peak = row.value
	}
	for i, candidate := range k.candidates {
		if g := candidate.group(candidate.column.whole(cells)); g != nil {
			g.observe(row.time)
			if isPeak {
				k.example[i] = g.value
			}
		}
	}
}

// group returns nil for a value beyond those that are followed.
func (k *key) group(value string) *group {
	if k.overflow {
		return nil
	}
	if k.latest != nil && k.latest.value == value {
		return k.latest
	}
	k.latest = k.byValue[value]
	if k.latest == nil {
		k.overflow = len(k.groups) == maxGroups
		if k.overflow {
			return nil
		}
		k.latest = &group{value: strings.Clone(value)}
		k.groups, k.byValue[k.latest.value] = append(k.groups, k.latest), k.latest
	}
	return k.latest
}

func (g *group) observe(at int64) {
	switch interval := float64(abs(at - g.previous)); {
	case g.rows == 0:
		g.first, g.last = at, at
	case interval == 0:
		g.repeats++
	default:
		if isNear(interval, g.interval) {
			g.even, g.step = g.even+1, interval
		}
		g.interval = interval
	}
	g.rows, g.previous, g.first, g.last = g.rows+1, at, min(g.first, at), max(g.last, at)
}

func (k *key) values() []string {
	values := make([]string, len(k.groups))
	for i, g := range k.groups {
		values[i] = g.value
	}
	return values
}
