// Package memo remembers the values of pure functions, so that forgetting one changes
// no result.
package memo

import "sync"

// Cache holds a limited number of values, and forgets the oldest first. It is safe for
// concurrent use. Its values are shared, so no one may change them.
type Cache[K comparable, V any] struct {
	capacity int

	mu     sync.Mutex
	values map[K]V
	order  []K // the keys of values, oldest first
}

// New returns a cache for up to capacity values, at least 1.
func New[K comparable, V any](capacity int) *Cache[K, V] {
	return &Cache[K, V]{capacity: capacity, values: map[K]V{}}
}

// Get returns the key's value, and computes it if need be. A failure is not remembered.
// No lock is held meanwhile, so a cancelled caller never waits for another, and two
// may compute the same value.
func (c *Cache[K, V]) Get(key K, compute func() (V, error)) (V, error) {
	c.mu.Lock()
	value, found := c.values[key]
	c.mu.Unlock()
	if found {
		return value, nil
	}
	value, err := compute()
	if err == nil {
		c.put(key, value)
	}
	return value, err
}

// Value is [Cache.Get] for a computation that cannot fail.
func (c *Cache[K, V]) Value(key K, compute func() V) V {
	value, _ := c.Get(key, func() (V, error) { return compute(), nil })
	return value
}

func (c *Cache[K, V]) put(key K, value V) {
	c.mu.Lock()
	defer c.mu.Unlock()
	// A key with a NaN in it equals no key, so it could be neither found nor deleted.
	if same := key; same != key {
		return
	}
	if _, found := c.values[key]; found {
		return
	}
	if len(c.order) == c.capacity {
		delete(c.values, c.order[0])
		c.order = c.order[1:]
	}
	c.values[key], c.order = value, append(c.order, key)
}

// Clear forgets every value.
func (c *Cache[K, V]) Clear() {
	c.mu.Lock()
	defer c.mu.Unlock()
	clear(c.values)
	c.order = nil
}
