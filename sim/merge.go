package sim

import (
	"encoding/json"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"

	"github.com/burstlab/burstlab/sim/internal/input"
)

// ShardFile is the JSON of one shard of a sweep, and the name to call it by.
type ShardFile struct {
	Name   string
	Series Series
}

// ReadSeries reads the JSON of a sweep or of a shard of one.
func ReadSeries(r io.Reader) (s Series, err error) {
	text, err := readText(r)
	if err != nil {
		return s, err
	}
	if err := json.Unmarshal(printableJSON(text), &s); err != nil {
		return s, input.Errorf("it is not the JSON of a sweep (%v): give a file from sweep --out x.json", err)
	}
	_, errShard := ParseShard(fmt.Sprintf("%d/%d", s.Shard.Index, s.Shard.Count))
	if errShard != nil || s.Vary == "" || s.Total < 1 || s.Total > maxSweepPoints {
		return s, input.Errorf("it is not the JSON of a sweep: give a file from sweep --out x.json")
	}
	return s, checkFormat(strconv.Itoa(s.Format))
}

var jsonEscape = regexp.MustCompile(`\\(u[0-9a-fA-F]{4}|.)`)

// printableJSON takes the control characters out of every string, escaped or not.
func printableJSON(text []byte) []byte {
	return []byte(jsonEscape.ReplaceAllStringFunc(input.Printable(string(text)), func(escape string) string {
		if meant, err := strconv.Unquote(`"` + escape + `"`); err == nil && input.Printable(meant) != meant {
			return input.Printable(meant)
		}
		return escape
	}))
}

// Merge joins the shards of one sweep into what the whole sweep gives. It names
// a shard that is missing, repeated, incomplete or from another sweep.
func Merge(files []ShardFile) (Series, error) {
	if len(files) == 0 {
		return Series{}, input.Errorf("there are no shards to merge: give the JSON of each")
	}
	first := files[0]
	whole, count := first.Series, first.Series.Shard.Count
	whole.Shard, whole.Points = Shard{1, 1}, nil
	names := map[int]string{}
	for _, file := range files {
		shard := file.Series.Shard
		if difference := firstDifference(first.Series, file.Series); difference != "" {
			return Series{}, input.Errorf("%s is foreign to %s, since its %s differs: merge shards of one sweep", file.Name, first.Name, difference)
		}
		if earlier, repeated := names[shard.Index]; repeated {
			return Series{}, input.Errorf("shard %d/%d is repeated, in %s and %s: give it once", shard.Index, count, earlier, file.Name)
		}
		if !file.Series.complete() {
			return Series{}, input.Errorf("shard %d/%d in %s is incomplete: run it again", shard.Index, count, file.Name)
		}
		names[shard.Index] = file.Name
		whole.Points = append(whole.Points, file.Series.Points...)
	}
	for index := 1; index <= count; index++ {
		if _, found := names[index]; !found {
			return Series{}, input.Errorf("shard %d/%d is missing (%d of %d are here): run it and give its file too", index, count, len(files), count)
		}
	}
	slices.SortFunc(whole.Points, func(a, b Point) int { return a.Index - b.Index })
	return whole, nil
}

// complete reports whether the series has exactly its shard's points.
func (s Series) complete() bool {
	next := s.Shard.Index - 1
	for _, p := range s.Points {
		if p.Index != next || p.Index >= s.Total || !p.Finished() {
			return false
		}
		next += s.Shard.Count
	}
	return next >= s.Total
}

// firstDifference names what makes two shards parts of different sweeps.
func firstDifference(a, b Series) string {
	for _, p := range parameters {
		if p.get(a.Scenario) != p.get(b.Scenario) {
			return p.Key
		}
	}
	switch {
	case a.Vary != b.Vary || a.Total != b.Total:
		return "vary"
	case a.By != b.By:
		return "by"
	case a.Metric != b.Metric:
		return "metric"
	case a.Shard.Count != b.Shard.Count:
		return "number of shards"
	case a.Version != b.Version:
		return "burstlab version"
	}
	return ""
}
