package enumerate

import (
	"fmt"
	"slices"
	"testing"
)

func TestEachChoiceComesOnce(t *testing.T) {
	set := func(items, size int) Part { return Part{Items: items, Len: size, IsSet: true, Within: -1} }
	for want, space := range map[int]Space{
		10: {set(5, 2)},
		16: {set(4, 0)},
		27: {{Items: 3, Len: 3, Within: -1}},
		24: {set(3, 0), {Items: 3, Len: 2, Within: 0}},
		48: {{Items: 2, Len: 1, Within: -1}, set(4, 2), {Items: 4, Len: 2, Within: 1}},
	} {
		seen, count := map[string]bool{}, 0
		for c, more := space.First(), true; more; more = space.Next(c) {
			seen[fmt.Sprint(c)] = true
			count++
			for k, part := range space {
				isOutside := func(i int) bool { return !slices.Contains(c[part.Within], i) }
				if part.Within >= 0 && slices.ContainsFunc(c[k], isOutside) {
					t.Errorf("%v takes an item that is not chosen", c)
				}
			}
		}
		if count != want || len(seen) != want || space.Count() != float64(want) {
			t.Errorf("%v: %d choices, %d different, %v counted; want %d", space, count, len(seen), space.Count(), want)
		}
	}
}
