package builtin

import (
	"cmp"
	"slices"

	"github.com/tropic-lang/tropic/internal/budget"
	"github.com/tropic-lang/tropic/internal/value"
)

func sorted(c *Call) (value.Value, error) {
	if list, ok := c.Args[0].Obj.(*value.List); ok {
		texts := make([]value.String, len(list.Items))
		for i, item := range list.Items {
			if texts[i], ok = item.Obj.(value.String); !ok {
				return value.Value{}, c.Mistyped(0, "a vector or a list of strings")
			}
		}
		texts, err := mergeSort(c, texts)
		items := make([]value.Value, len(texts))
		for i, text := range texts {
			items[i] = value.Of(text)
		}
		if err != nil {
			return value.Value{}, err
		}
		return value.NewList(c, items)
	}
	v, err := c.Vector(0)
	if err == nil {
		err = c.Reserve(16 * float64(len(v)))
	}
	if err == nil {
		v, err = mergeSort(c, slices.Clone(v))
	}
	return value.VectorOf(v), err
}

// mergeSort sorts runs with the library and merges them, since one call of slices.Sort cannot be cancelled.
func mergeSort[T cmp.Ordered](meter budget.Meter, items []T) ([]T, error) {
	err := value.InChunks(meter, len(items), func(lo, hi int) error {
		slices.Sort(items[lo:hi])
		return meter.Work(16 * (hi - lo))
	})
	var spare []T
	for width := value.Chunk; width < len(items) && err == nil; width *= 2 {
		spare = slices.Grow(spare[:0], len(items))
		var left, right []T
		err = value.InChunks(meter, len(items), func(lo, hi int) error {
			if lo%(2*width) == 0 {
				middle := min(lo+width, len(items))
				left, right = items[lo:middle], items[middle:min(middle+width, len(items))]
			}
			for range hi - lo {
				if len(right) == 0 || (len(left) > 0 && left[0] <= right[0]) {
					spare, left = append(spare, left[0]), left[1:]
				} else {
					spare, right = append(spare, right[0]), right[1:]
				}
			}
			return nil
		})
		items, spare = spare, items
	}
	return items, err
}
