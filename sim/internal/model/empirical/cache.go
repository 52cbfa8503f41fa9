package empirical

import "sync"

// maxCached is many questions' worth of entries, and some tens of megabytes of histograms.
const maxCached = 4096

// cache remembers the values of a pure function, so that forgetting one changes no
// result. Its zero value is empty, and it is safe for concurrent use.
type cache[K comparable, V any] struct {
	mutex  sync.Mutex
	values map[K]V
}

// get returns the key's value, and computes it if need be. It holds no lock
// meanwhile, so that a cancelled question never waits for another.
func (c *cache[K, V]) get(key K, compute func() (V, error)) (V, error) {
	c.mutex.Lock()
	value, found := c.values[key]
	c.mutex.Unlock()
	if found {
		return value, nil
	}
	value, err := compute()
	if err != nil {
		return value, err
	}
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.values == nil || len(c.values) >= maxCached {
		c.values = map[K]V{}
	}
	c.values[key] = value
	return value, nil
}
