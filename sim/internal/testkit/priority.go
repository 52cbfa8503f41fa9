package testkit

// PriorityQueues is a link that serves one class ahead of another, run forward one
// slot at a time. It is the yardstick for the estimators, which read paths backwards.
type PriorityQueues struct {
	DropAt     float64 // the size of the own buffer; 0 is no limit
	Ahead, Own float64 // the two backlogs
}

// Serve runs a slot, and returns the own work that it drops.
func (q *PriorityQueues) Serve(own, ahead, capacity float64) (lost float64) {
	served := min(q.Ahead+ahead, capacity)
	q.Ahead += ahead - served
	q.Own = max(0, q.Own+own-(capacity-served))
	if q.DropAt > 0 && q.Own > q.DropAt {
		lost, q.Own = q.Own-q.DropAt, q.DropAt
	}
	return lost
}

// WaitsLonger serves the work that is waiting, and reports whether some own work or work
// ahead of it is left after a delay. It is given the next slots' work ahead and capacity.
func (q PriorityQueues) WaitsLonger(delay float64, ahead, capacity []float64) bool {
	const rounding = 1e-9
	waiting := q.Ahead + q.Own
	for u := 0; waiting > rounding && float64(u) < delay; u++ {
		waiting += min(1, delay-float64(u)) * (ahead[u] - capacity[u])
	}
	return waiting > rounding
}
