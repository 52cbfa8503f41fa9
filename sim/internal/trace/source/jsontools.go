package source

import (
	"slices"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/input"
)

// jsonShapes are those of known tools, and are tried in order. Other JSON has its shape guessed.
var jsonShapes = []jsonShape{
	{
		format: "Prometheus JSON", signature: "/data/result/[]/values", records: "/data/result/[]/values/[]", labels: "metric.",
		renames: map[string]string{"1": "time", "2": "value"},
		roles:   map[string]Role{"time": Times, "value": Values, "__name__": Units},
		note:    "Prometheus does not say what a query measures: --unit does, such as B/s for the rate() of a counter of bytes.",
	},
	{
		format: "CloudWatch JSON", signature: "/Datapoints/[]/Timestamp", records: "/Datapoints/[]", adapt: adaptCloudWatch,
		roles: map[string]Role{"Timestamp": Times, "Sum": Values},
	},
	{
		format: "CloudWatch JSON", signature: "/MetricDataResults/[]", records: "/MetricDataResults/[]", zipped: true,
		roles: map[string]Role{"Timestamps": Times, "Values": Values, "Id": Key},
	},
	{format: "iperf3 JSON", signature: "/intervals/[]/streams", records: "/intervals/[]", roles: iperf3Roles, adapt: adaptIperf3},
	{format: "iperf3 JSON", signature: "/data/sum/bits_per_second", records: "/data", roles: iperf3Roles, adapt: adaptIperf3},
	{
		format: "sadf JSON", signature: "/sysstat/hosts", records: "/sysstat/hosts/[]/statistics/[]/network/net-dev/[]",
		renames: map[string]string{"rxkB": "rxkB/s", "txkB": "txkB/s", "rxpck": "rxpck/s", "txpck": "txpck/s"},
		roles:   map[string]Role{"iface": Key, "timestamp.date": Times},
	},
}

// valueOf returns the value of the named field, or "".
func valueOf(fields []field, name string) string {
	if i := slices.IndexFunc(fields, func(f field) bool { return f.name == name }); i >= 0 {
		return fields[i].value
	}
	return ""
}

// adaptCloudWatch warns of a statistic that does not suit its unit: the work of a
// period is the Sum of amounts, or follows from the Average of rates.
func adaptCloudWatch(notes *input.Notes, fields []field) []field {
	if isRate, hasSum := strings.HasSuffix(valueOf(fields, "Unit"), "/Second"), valueOf(fields, "Sum") != ""; isRate && hasSum {
		notes.Once("The Sum of a rate grows with the number of samples in a period: use the statistic Average, with --column Average.")
	} else if !isRate && !hasSum {
		notes.Once("Only the statistic Sum is the total of a period; the others describe single samples, and may understate the traffic.")
	}
	return fields
}

var iperf3Roles = map[string]Role{"interval": Times, "sum.bytes": Values}

// adaptIperf3 keeps the sum over the streams in each interval that counts.
func adaptIperf3(notes *input.Notes, fields []field) []field {
	start, end := valueOf(fields, "sum.start"), valueOf(fields, "sum.end")
	if start == "" || valueOf(fields, "sum.omitted") == "true" {
		return nil
	}
	if valueOf(fields, "sum_bidir_reverse.bytes") != "" {
		notes.Once("The test ran both ways: column sum.bytes has one, and sum_bidir_reverse.bytes the other.")
	}
	return append(fields, field{name: "interval", value: start + " - " + end})
}
