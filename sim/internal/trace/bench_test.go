package trace

import (
	"fmt"
	"testing"
	"time"
)

// BenchmarkRead reports the time that a row of each common shape takes.
func BenchmarkRead(b *testing.B) {
	const rows = 200_000
	stamp := func(i int, layout string) string { return time.Unix(1700000000+int64(i), 0).UTC().Format(layout) }
	for _, shape := range []struct {
		name string
		row  func(i int) string
	}{
		{"values", func(i int) string { return fmt.Sprint(64 + i%1400) }},
		{"series", func(i int) string { return fmt.Sprintf("%s,eth0,%d", stamp(i, time.RFC3339), 64+i%1400) }},
		{"packets", func(i int) string { return fmt.Sprintf("%.6f %d", float64(7*i+i*i%7)/1e4, 64+i%1400) }},
		{"log", func(i int) string {
			return fmt.Sprintf(`192.0.2.1 - - [%s] "GET / HTTP/1.1" 200 %d`, stamp(i, "02/Jan/2006:15:04:05 -0700"), 64+i%1400)
		}},
		{"json", func(i int) string { return fmt.Sprintf(`{"ts":%d,"path":"/","bytes":%d}`, 1700000000+i, 64+i%1400) }},
	} {
		text := lines(rows, shape.row)
		b.Run(shape.name, func(b *testing.B) {
			for b.Loop() {
				read(b, text, Options{})
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/rows, "ns/row")
		})
	}
}
