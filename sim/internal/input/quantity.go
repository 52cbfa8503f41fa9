package input

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"
)

// Dimension is what a quantity measures.
type Dimension int

// The dimensions, with the unit that a Quantity holds each in.
const (
	Plain    Dimension = iota
	Data               // bytes
	DataRate           // bytes a second
	Duration           // seconds
)

// String names the dimension as a message would: "a duration".
func (d Dimension) String() string {
	return [...]string{"a plain number", "an amount of data", "a data rate", "a duration"}[d]
}

// Quantity is a finite number and what it measures.
type Quantity struct {
	Value     float64 // in the unit of its dimension
	Dimension Dimension
}

// IsTraffic reports whether q is an amount of data or a data rate.
func (q Quantity) IsTraffic() bool { return q.Dimension == Data || q.Dimension == DataRate }

// ParseUnit returns the quantity 1 in the named unit, or the zero Quantity.
func ParseUnit(name string) Quantity {
	if name == "" || strings.ContainsFunc(name, unicode.IsDigit) {
		return Quantity{}
	}
	q, _ := Point.Parse("1 " + name)
	return q
}

// ParseQuantity reads one number as people type it, with any unit: 1e-6, 0,5,
// 1,000,000, 5%, 2k, 2 MiB, 100Mbit/s, 1m30s. A lone point is a decimal point, and
// a frame rate such as 30fps is the duration of one frame.
// The error quotes the text, and leaves the caller to name the parameter.
func ParseQuantity(text string) (Quantity, error) {
	if number, isFrameRate := cutSuffixFold(strings.TrimSpace(text), "fps"); isFrameRate {
		rate, err := ParseQuantity(number)
		if err != nil || rate.Dimension != Plain || rate.Value <= 0 || math.IsInf(1/rate.Value, 0) {
			return Quantity{}, Errorf("%s is not a frame rate: write one such as 30fps or 29.97fps", Quote(text))
		}
		return Quantity{1 / rate.Value, Duration}, nil
	}
	withPoint, pointErr := Point.Parse(text)
	withComma, commaErr := Comma.Parse(text)
	plain := plainText(text)
	switch {
	case commaErr == nil && pointErr != nil:
		return withComma, commaErr
	case commaErr == nil && withPoint != withComma && strings.Contains(plain, ","):
		return Quantity{}, Errorf("%s is ambiguous: write %s or %s", Quote(text),
			strings.ReplaceAll(plain, ",", ""), strings.ReplaceAll(plain, ",", "."))
	}
	return withPoint, pointErr
}

// Parse is ParseQuantity for text whose decimal mark is known to be d.
func (d Decimal) Parse(text string) (Quantity, error) {
	const maxLength = 400 // holds any float64 written out in full
	if len(text) > maxLength {
		return Quantity{}, notANumber(text)
	}
	if value, ok := d.parseBare(text); ok {
		return Quantity{Value: value}, nil
	}
	sign, rest := cutSign(plainText(text))
	var q Quantity
	for previous := math.Inf(1); ; {
		n, after, ok := d.cutNumber(strings.TrimSpace(rest))
		if !ok {
			return Quantity{}, notANumber(text)
		}
		end := strings.IndexAny(after, "0123456789")
		if end < 0 {
			end = len(after)
		}
		name := strings.TrimSpace(after[:end])
		rest = after[end:]
		u, known := lookUpUnit(name)
		size := u.factor * math.Pow10(u.exponent)
		// Only a duration has several terms, and their units fall: 1h30m.
		several := rest != "" || q.Dimension == Duration
		switch {
		case several && (u.dimension != Duration || size >= previous), !known && strings.ContainsAny(name, ".,+-"):
			return Quantity{}, notANumber(text)
		case !known:
			return Quantity{}, Errorf("%s has an unknown unit: use one such as k, %%, MB, Mbit/s or ms", Quote(text))
		case u.ambiguous:
			return Quantity{}, Errorf("%s could be bits or bytes: write the unit as in Mbit or MB", Quote(text))
		}
		q, previous = Quantity{q.Value + float64(sign)*u.of(n), u.dimension}, size
		if math.IsInf(q.Value, 0) {
			return Quantity{}, Errorf("%s is too large: numbers end at about 1e308", Quote(text))
		}
		if rest == "" {
			return q, nil
		}
	}
}

func notANumber(text string) error {
	return Errorf("%s is not a number: write one such as 0.5, 1200 or 1e-6", Quote(text))
}

// Quote puts text from a user or a file in quotation marks for a message,
// printable and cut to a length that leaves the message readable.
func Quote(text string) string {
	const maxLength = 40
	runes := []rune(Printable(strings.TrimSpace(text)))
	if len(runes) > maxLength {
		runes = append(runes[:maxLength-3], '.', '.', '.')
	}
	return `"` + string(runes) + `"`
}

// displayUnit is a unit to show quantities in, and its size.
type displayUnit struct {
	name string
	size float64
}

var displayUnits = map[Dimension][]displayUnit{
	Plain:    {{"", 1}},
	Data:     {{" B", 1}, {" kB", 1e3}, {" MB", 1e6}, {" GB", 1e9}, {" TB", 1e12}, {" PB", 1e15}},
	DataRate: {{" bit/s", 0.125}, {" kbit/s", 125}, {" Mbit/s", 125e3}, {" Gbit/s", 125e6}, {" Tbit/s", 125e9}},
	Duration: {{" ns", 1e-9}, {" us", 1e-6}, {" ms", 1e-3}, {" s", 1}, {" min", 60}, {" h", 3600}, {" d", 86400}},
}

// FormatDuration is FormatQuantity for a number of seconds.
func FormatDuration(seconds float64) string { return FormatQuantity(Quantity{seconds, Duration}) }

// FormatQuantity writes q to four digits at most, in a unit that suits its
// size: "2.1 MB", "100 Mbit/s", "12.5 ms". ParseQuantity reads it back.
func FormatQuantity(q Quantity) string {
	units := displayUnits[q.Dimension]
	chosen := units[0]
	for _, u := range units {
		const roundsUp = 0.99995 // from here, four digits show 1 of the next unit
		if math.Abs(q.Value) >= roundsUp*u.size || q.Value == 0 && u.size == 1 {
			chosen = u
		}
	}
	text := strconv.FormatFloat(q.Value/chosen.size, 'g', 4, 64)
	if rounded, err := strconv.ParseFloat(text, 64); err == nil && math.Abs(rounded) >= 1 && math.Abs(rounded) < 1e7 {
		text = strconv.FormatFloat(rounded, 'f', -1, 64)
	}
	return strings.NewReplacer("e+0", "e", "e+", "e", "e-0", "e-").Replace(text) + chosen.name
}

// Count writes a number of things for a message: "1 row" or "2 rows".
func Count[N int | int64 | uint64](n N, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}
