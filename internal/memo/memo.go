// Package memo remembers what is cheap to read again, such as an account's settings.
package memo

import "sync"

// capacity makes a cache forget rather than grow.
const capacity = 50_000

// Cache is safe for concurrent use. The zero value is empty and ready.
type Cache[K comparable, V any] struct {
	mu     sync.Mutex
	values map[K]*V
}

// Get returns nil for a key that was never put, or has been forgotten.
func (c *Cache[K, V]) Get(key K) *V {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.values[key]
}

// Put remembers a value, which nobody may change afterwards.
func (c *Cache[K, V]) Put(key K, value *V) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.values == nil {
		c.values = map[K]*V{}
	}
	if len(c.values) >= capacity && c.values[key] == nil {
		// A range starts anywhere, so this forgets one value at random.
		for forgotten := range c.values {
			delete(c.values, forgotten)
			break
		}
	}
	c.values[key] = value
}
