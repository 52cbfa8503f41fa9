package mixture

// At bias 1, the twist of k slots serves first overflows from about slot
// k/earlyRatio to about lateRatio·k. Narrower windows add more variance than
// they save time.
const (
	earlyRatio, lateRatio = 1.5, 1.25
	windowMargin          = 2 // slots added at either end

	// Heavy tails spread the twists' weight over many octaves, and a long twist
	// then overflows well before its end. If the slots of the weights' upper and
	// lower quartiles differ by more than wideSpread, windows open earlier.
	wideSpread, wideEarlyRatio = 3, 2
)

// windows says which twists serve which slots. A path drawn under twist k that
// first overflows in slot τ has the value
//
//	1{k serves τ} / Σ w_j·L_j, over the j that serve τ.
//
// That is unbiased whichever twists serve τ, so long as one does. With a window
// round each twist, a path ends soon after its twist rather than at the horizon.
type windows struct {
	serving []span  // by slot
	last    []int   // by twist: the last slot that it serves
	lengths []int64 // by twist: the slots that its likelihoods can need
}

// span is the twists [from, to).
type span struct{ from, to int32 }

// newWindows leaves no slot up to the horizon unserved: a window always reaches
// the neighbouring twists.
func newWindows(c *components, horizon int64, bias float64) windows {
	twists, early := c.twists, earlyRatio
	if twists[c.weights.Pick(0.75)].Slots > wideSpread*twists[c.weights.Pick(0.25)].Slots {
		early = wideEarlyRatio
	}
	// Any other bias than 1 moves the overflow away from the twist's end.
	stretch := min(max(bias*bias, 1/bias), maxSlots)
	// A twist of classes ahead is longer by the slots to come, and its window wider.
	scaled := func(slots int64, ratio float64) int64 {
		return int64(ratio*stretch*float64(slots+c.futureSlots)+windowMargin) - c.futureSlots
	}
	w := windows{serving: make([]span, horizon+1)}
	for j, t := range twists {
		last := horizon
		if j+1 < len(twists) {
			last = min(last, max(scaled(t.Slots, lateRatio), twists[j+1].Slots))
		}
		w.last = append(w.last, int(last))
	}
	from, to := 0, 1
	for slot := range w.serving {
		for w.last[from] < slot {
			from++
		}
		farthest := scaled(max(int64(slot), twists[0].Slots), early)
		for to < len(twists) && (twists[to].Slots <= farthest || twists[to-1].Slots < int64(slot)) {
			to++
		}
		w.serving[slot] = span{int32(from), int32(to)}
	}
	for _, last := range w.last {
		w.lengths = append(w.lengths, max(int64(last), twists[w.serving[last].to-1].Slots))
	}
	return w
}
