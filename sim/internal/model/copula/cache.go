package copula

import (
	"slices"
	"sync"
)

// cacheSize covers the candidates of a fit and the steps of a search. An entry
// takes some tens of kilobytes.
const cacheSize = 32

// cache keeps the latest results of a pure function. A model is built for every
// run, and a sizing or a turn of a knob leaves most of its tables as they were.
type cache[K comparable, V any] struct {
	mu      sync.Mutex
	entries []cacheEntry[K, V] // the most recently added first
}

type cacheEntry[K comparable, V any] struct {
	key   K
	value V
}

func (c *cache[K, V]) get(key K) (value V, found bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, entry := range c.entries {
		if entry.key == key {
			return entry.value, true
		}
	}
	return value, false
}

// put stores a value, which no one may change afterwards, and returns it.
func (c *cache[K, V]) put(key K, value V) V {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.entries = slices.Insert(c.entries[:min(len(c.entries), cacheSize-1)], 0, cacheEntry[K, V]{key, value})
	return value
}
