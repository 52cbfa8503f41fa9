package table

import (
	"bytes"
	"errors"
	"io"
	"maps"
	"math"
	"path"
	"slices"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/burstlab/burstlab/sim/internal/input"
)

// A path names a place in JSON: "/data/result/[]" is each element of the list
// "result" in the object "data", and "" is each value at the top.
const (
	element = "[]"
	anyKey  = "*"
)

// headerKey is where InfluxDB, pandas and others list the names of the columns.
const headerKey = "columns"

// jsonShape says where the records of a kind of JSON are, and what is in them.
type jsonShape struct {
	format    string
	signature string // a path that shows the kind
	records   string // their path
	headed    bool   // whether a list beside them, under headerKey, names their values
	zipped    bool   // whether each holds parallel lists, with a row for each position

	roles   map[string]Role   // of fields, by name
	renames map[string]string // of fields
	labels  string            // if set, the fields around the records are all keys, and lose this prefix
	notes   input.Notes

	// adapt, if set, amends a row's fields, or returns nil to reject the row.
	adapt func(*input.Notes, []field) []field
}

// jsonSurvey counts the values at each path in the start of a text.
type jsonSurvey struct{ containers, scalars map[string]int }

// surveyJSON reports false if start, which may end anywhere, is not that of JSON.
// A line of a log may begin with a bracket, but then goes on as JSON cannot.
func surveyJSON(start []byte) (jsonSurvey, bool) {
	const minTokens = 64 // after which a fault is damage, rather than another format
	s := jsonSurvey{map[string]int{}, map[string]int{}}
	r := newJSONTokens(bytes.NewReader(start))
	first := r.peek()
	for isContainer(r.peek()) {
		s.count(r, "")
	}
	r.next()
	isSound := r.count > minTokens || errors.Is(r.err, io.EOF) || errors.Is(r.err, io.ErrUnexpectedEOF) || errors.Is(r.err, errTooDeep)
	return s, first == '{' || first == '[' && r.err != nil && isSound
}

func (s jsonSurvey) count(r *jsonTokens, path string) {
	switch r.peek() {
	case '{':
		s.containers[path]++
		r.members(func(key string) { s.count(r, path+"/"+pathKey(key)) })
	case '[':
		s.containers[path]++
		r.members(func(string) { s.count(r, path+"/"+element) })
	default:
		r.scalars(func(jsontext.Token) { s.scalars[path]++ })
	}
}

// pathKey is a key as a path holds it: short, and with none of a path's own marks.
func pathKey(key string) string {
	const maxBytes = 64
	key = key[:min(maxBytes, len(key))]
	if key == element || key == anyKey {
		return "_"
	}
	return strings.ReplaceAll(key, "/", "_")
}

// shape returns the known shape that the survey shows, or else guesses one: the
// records are the outermost list that is long, or failing that the longest list.
func (s jsonSurvey) shape() jsonShape {
	for _, shape := range jsonShapes {
		if s.containers[shape.signature]+s.scalars[shape.signature] > 0 {
			return shape
		}
	}
	const longList = 64
	records, count := longestList(s.containers, longList)
	if inner, n := longestList(s.containers, math.MaxInt); n > longList/4*s.containers[records] {
		records = inner // many series, each with its own list
	}
	values, valueCount := longestList(s.scalars, math.MaxInt)
	parent, key := path.Split(strings.TrimSuffix(records, "/"+element))
	switch {
	case count < longList && values == "/"+element:
		return jsonShape{format: "JSON", records: values}
	case count < longList && values != "" && (valueCount > longList*count/4 || count == 1) &&
		!strings.HasSuffix(values, element+"/"+element):
		parent, _ = path.Split(strings.TrimSuffix(values, "/"+element))
		return jsonShape{format: "JSON", records: strings.TrimSuffix(parent, "/"), zipped: true}
	case records == "" && count == 1:
		return jsonShape{format: "JSON", records: "/" + element} // which a lone object does not have
	case records == "":
		return jsonShape{format: "JSON Lines"}
	case key != "" && key != element:
		// Lists beside it are read too, as other series, so that none is lost unseen.
		records = parent + anyKey + "/" + element
	}
	return jsonShape{format: "JSON", records: records, headed: s.scalars[parent+headerKey+"/"+element] > 0}
}

// longestList returns the path with the most elements. Those with limit or more tie, and the outermost wins.
func longestList(counts map[string]int, limit int) (longest string, count int) {
	for _, path := range slices.Sorted(maps.Keys(counts)) {
		if n := min(counts[path], limit); n > count && (path == "" || strings.HasSuffix(path, "/"+element)) {
			longest, count = path, n
		}
	}
	return longest, count
}

// jsonShapes are those of known tools, and are tried in order. Other JSON has its shape guessed.
var jsonShapes = []jsonShape{
	{
		format: "Prometheus JSON", signature: "/data/result/[]/values", records: "/data/result/[]/values/[]", labels: "metric.",
		renames: map[string]string{"1": "time", "2": "value"},
		roles:   map[string]Role{"time": Times, "value": Values, "__name__": Units},
		notes:   input.Notes{"Prometheus does not say what a query measures: --unit does, such as B/s for the rate() of a byte counter."},
	},
	{
		format: "CloudWatch JSON", signature: "/Datapoints/[]/Timestamp", records: "/Datapoints/[]",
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
