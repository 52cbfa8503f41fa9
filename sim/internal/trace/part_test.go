package trace

import (
	"fmt"
	"testing"
	"time"
)

// hourly has the values 1, 2, … 10, 9, … 1, an hour apart from 20:00 in UTC+1.
func hourly(stamp func(time.Time) string) string {
	start := time.Date(2024, 3, 13, 20, 0, 0, 0, time.FixedZone("", 3600))
	return "time,v\n" + lines(19, func(i int) string {
		return fmt.Sprintf("%s,%d", stamp(start.Add(time.Duration(i)*time.Hour)), min(i+1, 19-i))
	})
}

func layout(layout string) func(time.Time) string {
	return func(t time.Time) string { return t.Format(layout) }
}

func TestPartsOfATrace(t *testing.T) {
	dated, undated := hourly(layout(time.RFC3339)), hourly(layout("15:04"))
	epoch := hourly(func(t time.Time) string { return fmt.Sprint(t.UnixMilli()) })
	for _, c := range []struct{ text, from, to string }{
		{dated, "4", "6"}, {dated, "3h", "360min"}, {dated, "-16h", "-13"}, {dated, "23:00", "02:00"}, {undated, "23:00", "2:00 AM"},
		{dated, "2024-03-13 23:00", "2024-03-14T01:00Z"}, {epoch, "1710367200", "1710378000000"}, {epoch, "2024-03-13 22:00", "6h"},
	} {
		s := read(t, c.text, Options{From: c.from, To: c.to})
		expect(t, c.from, s, 3600, 4, 5, 6)
		expectNote(t, s, "Kept slots 4 to 6 (")
		if s.Skipped != 3 {
			t.Errorf("from %s: skipped %d", c.from, s.Skipped)
		}
	}
	busiest := read(t, dated, Options{Busiest: "3h"})
	expect(t, "busiest", busiest, 3600, 9, 10, 9)
	expectNote(t, busiest, "slots 9 to 11 (2024-03-14 04:00:00 to 2024-03-14 07:00:00), of 19 slots")
	expect(t, "busiest of a part", read(t, dated, Options{To: "5", Busiest: "2"}), 3600, 4, 5)
	expect(t, "of longer slots", read(t, dated, Options{Slot: 7200, From: "22:00", To: "3"}), 7200, 7, 11)
	expect(t, "no times", read(t, "1\n5\n3\n4\n", Options{Busiest: "2"}), 0, 5, 3)
	expect(t, "all there is", read(t, "1\n5\n3\n", Options{Busiest: "9"}), 0, 1, 5, 3)

	expectRefusal(t, dated, Options{From: "2025-01-01"}, "after the end of the trace, which has slots 1 to 19 (2024-03-13 20:00:00")
	expectRefusal(t, dated, Options{From: "5h", To: "2h"}, "not after --from")
	expectRefusal(t, dated, Options{To: "noon"}, `a time such as "2024-03-14 05:00:00"`)
	expectRefusal(t, dated, Options{Busiest: "1min"}, "shorter than a slot")
	expectRefusal(t, "1\n5\n3\n", Options{From: "1h"}, "no times")
	expectRefusal(t, "1\n5\n3\n", Options{Busiest: "1h"}, "number of slots")
}
