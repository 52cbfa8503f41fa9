package sizing

import (
	"context"
	"math"

	"github.com/burstlab/burstlab/sim/internal/parallel"
	"github.com/burstlab/burstlab/sim/internal/scenario"
	"github.com/burstlab/burstlab/sim/internal/solve"
)

// Level is what one level of priority sees on the link that was found.
type Level struct {
	Name  string
	Mean  float64 // of its work in a slot
	Delay float64 // in slots, exceeded as often as the target allows; NaN if there is none
}

// findLevels solves for the delay of each level, and for the one that all would share without priorities.
func (j *job) findLevels(ctx context.Context) error {
	link := j.result.Solved
	// A finite buffer is one level's own, so there is no first-come link to compare with.
	if !link.HasAhead() || link.Finite() || math.IsNaN(j.result.Value) {
		return nil
	}
	questions := link.Levels()
	own := len(questions) - 1
	questions = append(questions, questions[own].WithoutPriorities())
	levels := make([]Level, len(questions))
	err := parallel.Do(ctx, j.opts.Workers, len(questions), func(i int) (err error) {
		s := questions[i]
		levels[i] = Level{Name: s.LevelName(), Mean: s.MeanRate() - s.AheadMean()}
		p := solve.Problem{Scenario: s, Key: "delay", LogTarget: j.LogTarget}
		switch {
		case i < own:
			levels[i].Delay, _, err = j.rough(ctx, p)
		case i == own && j.settlesDelay(link):
			levels[i].Delay = link.Slots(link.Level)
		default:
			levels[i].Delay, _, err = j.roughWithTrace(ctx, p)
		}
		return err
	})
	if err == nil {
		j.update(func(z *Result) { z.Levels, z.FirstComeDelay = levels[:own+1], levels[own+1].Delay })
	}
	return err
}

// settlesDelay reports whether the link just meets the target at its own delay. A whole number of sources leaves some slack.
func (j *job) settlesDelay(link scenario.Scenario) bool { return link.AsksDelay && j.Key != "sources" }
