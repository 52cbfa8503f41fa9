package trace

const chunkSize = 1 << 14

// chunks is a list that grows without being copied, so that reading never needs
// twice the memory of what it holds.
type chunks[T any] struct {
	parts [][]T
	count int
}

func (c *chunks[T]) at(i int) *T { return &c.parts[i/chunkSize][i%chunkSize] }

func (c *chunks[T]) append(item T) {
	if c.count%chunkSize == 0 {
		c.parts = append(c.parts, make([]T, chunkSize))
	}
	*c.at(c.count) = item
	c.count++
}

// flatten moves the items into one slice, which the chunks then share.
func (c *chunks[T]) flatten() []T {
	flat := make([]T, c.count)
	for i, chunk := range c.parts {
		part := flat[i*chunkSize : min(c.count, (i+1)*chunkSize)]
		copy(part, chunk)
		c.parts[i] = part
	}
	return flat
}
