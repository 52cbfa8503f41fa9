package sim

import (
	"encoding/json"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/burstlab/burstlab/sim/internal/file"
	"github.com/burstlab/burstlab/sim/internal/input"
	"github.com/burstlab/burstlab/sim/internal/scenario"
	"github.com/burstlab/burstlab/sim/internal/sweep"
)

// Shard is a share of a sweep's points. The zero value is all of them.
type Shard struct {
	Index int `json:"index"` // from 1 to Count
	Count int `json:"count"` // the number of shares, up to 10,000
}

// ParseShard reads a shard such as "2/8".
func ParseShard(text string) (Shard, error) {
	index, count, _ := strings.Cut(text, "/")
	i, errIndex := strconv.Atoi(strings.TrimSpace(index))
	n, errCount := strconv.Atoi(strings.TrimSpace(count))
	if errIndex != nil || errCount != nil || i < 1 || i > n || n > sweep.MaxPoints {
		return Shard{}, input.Errorf("shard %s is not i/n with i from 1 to n, and n at most %d: give one such as 2/8",
			input.Quote(text), sweep.MaxPoints)
	}
	return Shard{i, n}, nil
}

func (sh Shard) check() error {
	_, err := ParseShard(fmt.Sprintf("%d/%d", sh.Index, sh.Count))
	return err
}

func (sh Shard) holds(point int) bool { return point%sh.Count == sh.Index-1 }

// ShardFile is the JSON of one shard of a sweep.
type ShardFile struct {
	Name   string // its path, from whose folder it names any trace; also what to call it in a refusal
	Series Series // as [ReadSeries] gives it
}

// ReadSeries reads the JSON of a sweep or of a shard of one.
func ReadSeries(r io.Reader) (s Series, err error) {
	text, err := file.ReadText(r)
	if err != nil {
		return s, err
	}
	if err := json.Unmarshal(file.PrintableJSON(text), &s); err != nil {
		return s, input.Errorf("it is not the JSON of a sweep (%v): give a file from sweep --out x.json", err)
	}
	if s.Shard.check() != nil || s.Vary == "" || s.Total < 1 || s.Total > sweep.MaxPoints {
		return s, input.Errorf("it is not the JSON of a sweep: give a file from sweep --out x.json")
	}
	for i, p := range s.Points {
		// JSON has only the logarithm of a vast gain, and older files have only the gain.
		if !p.Gain.Exists() && p.Log10Gain > 0 {
			s.Points[i].Gain = Pow10(float64(p.Log10Gain))
		} else if p.Log10Gain == 0 {
			s.Points[i].Log10Gain = Number(p.Gain.Log10())
		}
	}
	return s, file.CheckFormat(strconv.Itoa(s.Format))
}

// Merge joins the shards of one sweep into what the whole sweep gives. It names
// a shard that is missing, repeated, incomplete or from another sweep.
func Merge(files []ShardFile) (Series, error) {
	if len(files) == 0 {
		return Series{}, input.Errorf("there are no shards to merge: give the JSON of each")
	}
	first := files[0]
	whole, count := first.located(), first.Series.Shard.Count
	whole.Shard, whole.Points = Shard{1, 1}, nil
	names := map[int]string{}
	for _, f := range files {
		shard := f.Series.Shard
		if difference := firstDifference(first.Series, f.Series); difference != "" {
			return Series{}, input.Errorf("%s is foreign to %s, since its %s differs: merge shards of one sweep",
				f.Name, first.Name, difference)
		}
		if earlier, repeated := names[shard.Index]; repeated {
			return Series{}, input.Errorf("shard %d/%d is repeated, in %s and %s: give it once", shard.Index, count, earlier, f.Name)
		}
		if !f.Series.complete() {
			return Series{}, input.Errorf("shard %d/%d in %s is incomplete: run it again", shard.Index, count, f.Name)
		}
		names[shard.Index] = f.Name
		whole.Points = append(whole.Points, f.located().Points...)
	}
	for index := 1; index <= count; index++ {
		if _, found := names[index]; !found {
			return Series{}, input.Errorf("shard %d/%d is missing (%d of %d are here): run it and give its file too",
				index, count, len(files), count)
		}
	}
	slices.SortFunc(whole.Points, func(a, b Point) int { return a.Index - b.Index })
	return whole, nil
}

// located is the shard's series, with its traces named from the working directory.
func (f ShardFile) located() Series {
	locate := func(s *Scenario) {
		*s = flatten(s.spec().Relocated(func(path string) string { return file.FromFolder(filepath.Dir(f.Name), path) }))
	}
	series := f.Series
	series.Points = slices.Clone(series.Points)
	locate(&series.Scenario)
	for i := range series.Points {
		locate(&series.Points[i].Scenario)
	}
	return series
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
	// A trace is known by its checksum, wherever each machine kept it.
	anywhere := func(s Series) scenario.Scenario {
		return s.Scenario.spec().Relocated(func(string) string { return "trace" })
	}
	for _, p := range scenario.Parameters() {
		if p.Text(anywhere(a)) != p.Text(anywhere(b)) {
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
	case a.Target != b.Target:
		return "target"
	case a.Shard.Count != b.Shard.Count:
		return "number of shards"
	case a.Version != b.Version:
		return "burstlab version"
	}
	return ""
}
