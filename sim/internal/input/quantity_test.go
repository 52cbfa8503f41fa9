package input

import (
	"errors"
	"math"
	"strings"
	"testing"
)

var typed = map[string]Quantity{
	" 0.7 ": {0.7, Plain}, "−3": {-3, Plain}, "+.5": {0.5, Plain}, "5.": {5, Plain}, "1e-6": {1e-6, Plain},
	"1E−6": {1e-6, Plain}, "0,5": {0.5, Plain}, "0,125": {0.125, Plain}, "1234,567": {1234.567, Plain},
	"1.234": {1.234, Plain}, "1,000,000": {1e6, Plain}, "1.000.000": {1e6, Plain}, "1.234,5": {1234.5, Plain},
	"1,234.5": {1234.5, Plain}, "1 000": {1000, Plain}, "1\u00a0000,5": {1000.5, Plain}, "1_000": {1000, Plain},
	"1’000": {1000, Plain}, "12,34,567": {1234567, Plain}, "１２": {12, Plain}, "5%": {0.05, Plain},
	"1.1k": {1100, Plain}, "2M": {2e6, Plain}, "1,5e3": {1500, Plain},
	"2MB": {2e6, Data}, "2 MiB": {2 << 20, Data}, "1,5 kB": {1500, Data}, "8 Mb": {1e6, Data}, "64 bytes": {64, Data},
	"100Mbit/s": {12.5e6, DataRate}, "100 Mbps": {12.5e6, DataRate}, "100mbps": {12.5e6, DataRate},
	"8 kb/s": {1e3, DataRate}, "1 GB/s": {1e9, DataRate}, "3 MBps": {3e6, DataRate},
	"10ms": {0.01, Duration}, "1m30s": {90, Duration}, "-1h 30min": {-5400, Duration}, "5min": {300, Duration},
	"250 µs": {250e-6, Duration},
}

func TestParseQuantity(t *testing.T) {
	for text, want := range typed {
		if got, err := ParseQuantity(text); err != nil || got != want {
			t.Errorf("%q: got %v, %v; want %v", text, got, err, want)
		}
	}
}

func TestParseQuantityRefuses(t *testing.T) {
	for text, want := range map[string]string{
		"1,234": "write 1234 or 1.234", "1,500 MB": "1500 MB or 1.500 MB", "2mb": "bits or bytes", "5 mB/s": "Mbit or MB",
		"": "not a number", "NaN": "not a number", "-Inf": "not a number", "1 2": "not a number",
		"1,2,3": "not a number", "0x10": "not a number", "1s1s": "not a number", "1m30": "not a number",
		"--1": "not a number", "1e999": "too large", "1e99999999999": "too large", "3 pints": "unknown unit",
	} {
		if _, err := ParseQuantity(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestFormatQuantity(t *testing.T) {
	for want, q := range map[string]Quantity{
		"2.1 MB": {2.1e6, Data}, "1 MB": {999999, Data}, "0 B": {0, Data}, "100 Mbit/s": {12.5e6, DataRate},
		"12.5 ms": {0.0125, Duration}, "5 min": {300, Duration}, "0 s": {0, Duration},
		"149800": {149776, Plain}, "1e-6": {1e-6, Plain}, "-2.5e9": {-2.5e9, Plain},
	} {
		if got := FormatQuantity(q); got != want {
			t.Errorf("%v: got %q, want %q", q, got, want)
		}
	}
}

func FuzzParseQuantity(f *testing.F) {
	for text := range typed {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		q, err := ParseQuantity(text)
		if err != nil {
			if _, ok := errors.AsType[*Error](err); !ok {
				t.Fatalf("%q: %v is not an input error", text, err)
			}
			return
		}
		size := math.Abs(q.Value)
		if !(size <= math.MaxFloat64) {
			t.Fatalf("%q gave %v", text, q)
		}
		if size < 1e-290 || size > 1e290 {
			return
		}
		back, err := ParseQuantity(FormatQuantity(q))
		if err != nil || back.Dimension != q.Dimension || math.Abs(back.Value-q.Value) > 1e-3*size {
			t.Fatalf("%q is %v, shown as %q, read back as %v, %v", text, q, FormatQuantity(q), back, err)
		}
	})
}
