package sim

import (
	"encoding/json"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/param"
)

// Number is a value that may not exist. It is then NaN or infinite, and null in JSON.
type Number float64

var noNumber = Number(math.NaN())

// Exists reports whether n is a finite number.
func (n Number) Exists() bool { return !math.IsNaN(float64(n)) && !math.IsInf(float64(n), 0) }

// String gives n to four significant digits, or "none".
func (n Number) String() string {
	if !n.Exists() {
		return "none"
	}
	return param.Short(float64(n))
}

// MarshalJSON implements [json.Marshaler].
func (n Number) MarshalJSON() ([]byte, error) {
	if !n.Exists() {
		return []byte("null"), nil
	}
	return json.Marshal(float64(n))
}

// UnmarshalJSON implements [json.Unmarshaler].
func (n *Number) UnmarshalJSON(data []byte) error {
	*n = noNumber
	return json.Unmarshal(data, (*float64)(n))
}

// Magnitude is a number that is not negative and may lie far outside the range
// of a float64, as a probability of 1e-500 does. JSON carries it as an ordinary
// number, or as null if it does not exist or is above the largest float64, which
// most decoders refuse. The zero value is 0.
type Magnitude struct {
	digits   float64
	exponent int64 // of ten; 0 whenever the number fits a float64
}

var noMagnitude = Magnitude{digits: math.NaN()}

func fromLog(natural float64) Magnitude { return Pow10(natural / math.Ln10) }

// Pow10 returns 10 to the given power. It does not exist for NaN and +Inf.
func Pow10(power float64) Magnitude {
	digits, exponent := param.SplitPower(power)
	return Magnitude{digits, exponent}
}

var farExponent = regexp.MustCompile(`^(\d+(?:\.\d*)?)[eE]([-+]?\d{3,18})$`)

// ParseMagnitude reads a number as people type it, such as 0.1%, 1e-9 or 1e-500.
func ParseMagnitude(text string) (Magnitude, error) {
	var m Magnitude
	if parts := farExponent.FindStringSubmatch(strings.TrimSpace(text)); parts != nil {
		if exponent, _ := strconv.ParseInt(parts[2], 10, 64); max(exponent, -exponent) > param.PlainDecades {
			text, m.exponent = parts[1], exponent
		}
	}
	q, err := input.ParseQuantity(text)
	if err != nil {
		return noMagnitude, err
	}
	if q.Dimension != input.Plain || q.Value < 0 {
		return noMagnitude, input.Errorf("%s is not a plain, positive number such as 1e-6", input.Quote(text))
	}
	m.digits = q.Value
	return m, nil
}

// Exists reports whether there is a value.
func (m Magnitude) Exists() bool { return !math.IsNaN(m.digits) }

// Float64 returns the nearest float64, which may be 0 or +Inf, or NaN if there is no value.
func (m Magnitude) Float64() float64 { return m.digits * math.Pow(10, float64(m.exponent)) }

// Log10 returns the decimal logarithm: -Inf for 0, and NaN if there is no value.
func (m Magnitude) Log10() float64 { return math.Log10(m.digits) + float64(m.exponent) }

func (m Magnitude) log() float64 { return m.Log10() * math.Ln10 }

// String gives m to three significant digits, or "none".
func (m Magnitude) String() string { return m.Text(3) }

// Text gives m to a number of significant digits, or to all of them for -1.
func (m Magnitude) Text(digits int) string { return param.Scientific(m.digits, m.exponent, digits) }

// MarshalJSON implements [json.Marshaler].
func (m Magnitude) MarshalJSON() ([]byte, error) {
	if !m.Exists() || math.IsInf(m.Float64(), 1) {
		return []byte("null"), nil
	}
	return []byte(m.Text(-1)), nil
}

// UnmarshalJSON implements [json.Unmarshaler].
func (m *Magnitude) UnmarshalJSON(data []byte) (err error) {
	*m = noMagnitude
	if string(data) != "null" {
		*m, err = ParseMagnitude(string(data))
	}
	return err
}
