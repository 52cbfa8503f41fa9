package mginf

// calendar counts the flows in progress and knows when each ends: in a ring
// for the coming slots, and in a heap for those beyond it.
type calendar struct {
	now, length int64
	flows       int64
	ring        []int64 // departures by slot, modulo its length, a power of two
	far         []int64 // a binary heap, by hand since container/heap allocates
}

// reset begins a path that will be read for no more than so many slots. The
// ring's cells past those are then never read, and need no clearing.
func (c *calendar) reset(slots int64) {
	c.now, c.flows, c.far = 0, 0, c.far[:0]
	clear(c.ring[:min(slots+1, int64(len(c.ring)))])
}

// book notes the end of a flow that starts now, unless the path ends first.
func (c *calendar) book(length int64) {
	end, size := c.now+length, int64(len(c.ring))
	switch {
	case length < size:
		c.ring[end&(size-1)]++
	case end < c.length:
		c.push(end)
	}
}

// advance moves on to the next slot, without the flows that have ended.
func (c *calendar) advance() {
	c.now++
	ended := &c.ring[c.now&int64(len(c.ring)-1)]
	c.flows -= *ended
	*ended = 0
	for len(c.far) > 0 && c.far[0] == c.now {
		c.flows--
		c.pop()
	}
}

func (c *calendar) push(end int64) {
	i := len(c.far)
	c.far = append(c.far, end)
	for ; i > 0 && c.far[(i-1)/2] > end; i = (i - 1) / 2 {
		c.far[i] = c.far[(i-1)/2]
	}
	c.far[i] = end
}

func (c *calendar) pop() {
	size := len(c.far) - 1
	last, i := c.far[size], 0
	for child := 1; child < size; child = 2*i + 1 {
		if c.far[child+1] < c.far[child] {
			child++
		}
		if c.far[child] >= last {
			break
		}
		c.far[i], i = c.far[child], child
	}
	c.far[i] = last
	c.far = c.far[:size]
}
