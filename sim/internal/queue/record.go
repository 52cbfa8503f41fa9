package queue

import (
	"math"

	"github.com/burstlab/burstlab/sim/internal/estimate"
)

// The columns of a replication. All but the two on effort are per watched slot.
const (
	columnAbove     = iota // slots with Q > buffer
	columnLost             // work lost, over the mean; see record.write
	columnUnsettled        // of those above, the ones last empty or full over half the run ago
	columnCrude            // columnAbove of the main trajectory alone, unweighted
	columnRuns             // the squared lengths of the runs above the buffer
	columnEffort           // slots simulated and clones made
	columnCutShort         // 1 if splitting stopped at its budget
	columnLevels           // the first of the slots with Q above each level
)

// state is the queue on one trajectory.
type state struct {
	slot    int64
	length  float64
	renewed int64   // the last slot in which the queue was empty or full
	run     float64 // slots since the queue was last at or below the buffer
	band    int     // the number of levels below the length
}

// record sums what a replication sees.
type record struct {
	layout
	sums    [columnLevels]float64
	edges   []float64 // the levels with their tolerance, between two sentinels
	bands   []float64 // slots by state.band
	highest float64
}

func newRecord(l layout) record {
	r := record{layout: l, edges: []float64{math.Inf(-1)}, bands: make([]float64, len(l.levels)+1)}
	for _, level := range l.levels {
		r.edges = append(r.edges, level+l.tolerance)
	}
	r.edges = append(r.edges, math.Inf(1))
	return r
}

// begin clears the sums and returns the queue at the start.
func (r *record) begin() state {
	r.sums = [columnLevels]float64{}
	clear(r.bands)
	return state{length: r.start}
}

// feed passes a slot's work through the queue and counts the slot with a weight.
func (r *record) feed(s *state, work, weight float64) {
	offered := s.length + (work - r.service)
	s.slot++
	switch {
	case offered <= 0:
		s.length, s.renewed = 0, s.slot
	case offered >= r.dropAt:
		s.length, s.renewed = r.dropAt, s.slot
	default:
		s.length = offered
	}
	if s.slot <= r.warmUp {
		return
	}
	for s.length > r.edges[s.band+1] {
		s.band++
	}
	for s.length <= r.edges[s.band] {
		s.band--
	}
	r.bands[s.band] += weight
	if s.length > r.highest {
		r.highest = s.length
	}
	if r.overloaded() && offered < 0 {
		r.sums[columnLost] -= weight * offered
	}
	if s.length <= r.buffer+r.tolerance {
		s.run = 0
		return
	}
	r.sums[columnAbove] += weight
	r.sums[columnRuns] += weight * (2*s.run + 1)
	s.run++
	if 2*s.renewed < s.slot {
		r.sums[columnUnsettled] += weight
	}
	if offered > r.dropAt+r.tolerance && !r.overloaded() {
		r.sums[columnLost] += weight * (offered - r.dropAt)
	}
}

// write makes the sums replication i of the batch.
//
// Work is conserved, so the work lost is the mean less the service, plus the service
// that an empty queue leaves unused. An overloaded queue sums that last part only.
// Counting its drops instead would be biased by its full start, for as long as a
// large buffer remembers it.
func (r *record) write(batch estimate.Batch, i int) {
	watched := r.watched()
	for c, sum := range r.sums {
		switch {
		case c == columnLost && r.mean > 0:
			sum = sum/(watched*r.mean) + r.minLoss()
		case c < columnEffort:
			sum /= watched
		}
		batch[c][i] = math.Log(sum)
	}
	if r.lossFirst {
		batch[columnAbove][i], batch[columnLost][i] = batch[columnLost][i], batch[columnAbove][i]
	}
	above := 0.0
	for level := len(r.levels) - 1; level >= 0; level-- {
		above += r.bands[level+1]
		batch[columnLevels+level][i] = math.Log(above / watched)
	}
}
