package input

import (
	"math"
	"strings"
)

// unit is factor·10^exponent bytes, bytes a second, seconds or ones.
type unit struct {
	dimension Dimension
	factor    float64
	exponent  int

	// ambiguous marks spellings such as "mb", used for bits and bytes alike.
	ambiguous bool
}

func (u unit) of(n number) float64 { return n.scaled(u.exponent) * u.factor }

var plainUnits = map[string]int{"": 0, "%": -2, "k": 3, "K": 3, "M": 6, "G": 9, "T": 12}

var durationUnits = func() map[string]unit {
	units := map[string]unit{}
	add := func(factor float64, exponent int, names string) {
		for name := range strings.FieldsSeq(names) {
			units[name] = unit{dimension: Duration, factor: factor, exponent: exponent}
		}
	}
	add(1, -9, "ns nsec nanosecond nanoseconds")
	add(1, -6, "us usec microsecond microseconds")
	add(1, -3, "ms msec millisecond milliseconds")
	add(1, 0, "s sec secs second seconds")
	add(60, 0, "m min mins minute minutes")
	add(3600, 0, "h hr hrs hour hours")
	add(86400, 0, "d day days")
	add(7*86400, 0, "w week weeks")
	return units
}()

var dataPrefixes = func() map[string]unit {
	units := map[string]unit{"": {factor: 1}}
	for i, name := range []string{"kilo", "mega", "giga", "tera", "peta"} {
		units[name] = unit{factor: 1, exponent: 3 * (i + 1)}
		units[name[:1]] = units[name]
		units[name[:1]+"i"] = unit{factor: math.Ldexp(1, 10*(i+1))}
	}
	return units
}()

func lookUpUnit(name string) (unit, bool) {
	if exponent, ok := plainUnits[name]; ok {
		return unit{factor: 1, exponent: exponent}, true
	}
	if u, ok := durationUnits[strings.ToLower(name)]; ok {
		return u, true
	}
	name = strings.ReplaceAll(name, " ", "")
	for _, perSecond := range []string{"/s", "/sec", "/second", "persecond", "ps"} {
		if amount, ok := cutSuffixFold(name, perSecond); ok {
			u, ok := lookUpDataUnit(amount)
			u.dimension = DataRate
			if perSecond == "ps" || amount == "kb" { // "mbps" and "kb/s" are bits, but "MBPS" may be either
				u.ambiguous = strings.HasSuffix(name, "BPS")
			}
			return u, ok
		}
	}
	return lookUpDataUnit(name)
}

func lookUpDataUnit(name string) (unit, bool) {
	for _, base := range []string{"bytes", "byte", "octets", "bits", "bit", "b"} {
		prefix, ok := cutSuffixFold(name, base)
		if !ok {
			continue
		}
		u, ok := dataPrefixes[strings.ToLower(prefix)]
		u.dimension = Data
		shortBit := strings.HasSuffix(name, "b")
		if shortBit || strings.HasPrefix(base, "bit") {
			u.factor /= 8
		}
		u.ambiguous = shortBit && prefix != "" && prefix == strings.ToLower(prefix) || name == "mB"
		return u, ok
	}
	return unit{}, false
}

func cutSuffixFold(text, suffix string) (before string, found bool) {
	n := len(text) - len(suffix)
	if n < 0 || !strings.EqualFold(text[n:], suffix) {
		return text, false
	}
	return text[:n], true
}
