package source

import (
	"slices"
	"strings"
)

// valueOf returns the value of the named field, or "".
func valueOf(fields []field, name string) string {
	if i := slices.IndexFunc(fields, func(f field) bool { return f.name == name }); i >= 0 {
		return fields[i].value
	}
	return ""
}

func adaptPrometheus(t *Table) func([]field) ([]field, bool) {
	t.Notes.Add("Prometheus does not say what a query measures: --unit does, such as B/s for the rate() of a counter of bytes.")
	return func(fields []field) ([]field, bool) { return fields, true }
}

// adaptCloudWatch warns of a statistic that does not suit its unit: the work of a
// period is the Sum of amounts, or follows from the Average of rates.
func adaptCloudWatch(t *Table) func([]field) ([]field, bool) {
	checked := false
	return func(fields []field) ([]field, bool) {
		isRate, hasSum := strings.HasSuffix(valueOf(fields, "Unit"), "/Second"), valueOf(fields, "Sum") != ""
		switch {
		case checked:
		case isRate && hasSum:
			t.Notes.Add("The Sum of a rate grows with the number of samples in a period: use the statistic Average, with --column Average.")
		case !isRate && !hasSum:
			t.Notes.Add("Only the statistic Sum is the total of a period; the others describe single samples, " +
				"and may understate the traffic.")
		}
		checked = true
		return fields, true
	}
}

var iperf3Roles = map[string]Role{"interval": Times, "sum.bytes": Values}

// adaptIperf3 keeps the sum over the streams in each interval that counts.
func adaptIperf3(t *Table) func([]field) ([]field, bool) {
	noted := false
	return func(fields []field) ([]field, bool) {
		start, end := valueOf(fields, "sum.start"), valueOf(fields, "sum.end")
		if start == "" || valueOf(fields, "sum.omitted") == "true" {
			return nil, false
		}
		if !noted && valueOf(fields, "sum_bidir_reverse.bytes") != "" {
			t.Notes.Add("The test ran both ways: column sum.bytes has one, and sum_bidir_reverse.bytes the other.")
			noted = true
		}
		return append(fields, field{name: "interval", value: start + " - " + end}), true
	}
}
