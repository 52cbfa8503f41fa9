package queue

// Time reversal turns a finite buffer into a question of first passage (the
// duality of Lindley and of Siegmund). Read a path backwards, and let W_k be the
// work less the service of its latest k slots. For a buffer of size L that was
// empty before the path began, and 0 ≤ b < L,
//
//	Q > b   exactly when W passes b before it falls to b − L or below.
//
// Both functions here take net[k-1] = W_k. They are identities of paths, so an
// estimator that uses them needs no warm-up.

// ReversedLength returns the queue after the latest slot: the largest b for
// which the passage above happens, max over k of min(W_k, L + min_{j<k} W_j).
func ReversedLength(net []float64, dropAt float64) float64 {
	length, ceiling := 0.0, dropAt
	for _, w := range net {
		length, ceiling = max(length, min(w, ceiling)), min(ceiling, dropAt+w)
		if ceiling <= length {
			break // no earlier slot can raise it
		}
	}
	return length
}

// ReversedLoss returns the work dropped in the latest slot: max over k of
// min(W_k − L, min_{j≤k} W_j), or 0.
func ReversedLoss(net []float64, dropAt float64) float64 {
	if len(net) == 0 {
		return 0
	}
	lost, ceiling := 0.0, net[0]
	for _, w := range net {
		ceiling = min(ceiling, w)
		if ceiling <= lost {
			break
		}
		lost = max(lost, min(w-dropAt, ceiling))
	}
	return lost
}
