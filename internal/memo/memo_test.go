package memo

import "testing"

func TestAFullCacheForgetsOneValueAtATime(t *testing.T) {
	var c Cache[int, int]
	for key := range capacity + 10 {
		c.Put(key, &key)
		c.Put(key, &key)
	}
	known := 0
	for key := range capacity + 10 {
		if value := c.Get(key); value != nil && *value == key {
			known++
		}
	}
	if known != capacity {
		t.Errorf("it knows %d values, want %d", known, capacity)
	}
}
