// Package keyset reads a long list in batches, each of which starts after the last item of the one before.
package keyset

import "iter"

// All yields batch after batch until one has fewer than size items. The first follows the zero
// item. It holds no connection while the consumer runs. An error is the last thing that it yields.
func All[T any](size int, next func(last T) ([]T, error)) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		var last, none T
		for {
			items, err := next(last)
			if err != nil {
				yield(none, err)
				return
			}
			for _, last = range items {
				if !yield(last, nil) {
					return
				}
			}
			if len(items) < size {
				return
			}
		}
	}
}
