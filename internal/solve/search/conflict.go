package search

import "slices"

// Irreducible is the deletion filter (Chinneck and Dravnieks, 1991). Given members that conflict, it drops each in
// turn, from the last, if the rest still conflict. So those that it returns can hold once any one is dropped.
//
// With a grain above 1 it first drops whole runs of that length, and then of half of it, which suits a test that is
// dear on many members. On an error it returns the conflict as far as it was narrowed.
func Irreducible[T any](members []T, grain int, conflicts func([]T) (bool, error)) ([]T, error) {
	return IrreducibleByRuns(members, grain, func(members []T, start, end int) (bool, error) {
		return conflicts(slices.Concat(members[:start], members[end:]))
	})
}

// IrreducibleByRuns is [Irreducible] for a test that keeps its own account of the members, and so need look only at
// those that go. Given the members, a start and an end, it reports whether they still conflict without that run.
func IrreducibleByRuns[T any](members []T, grain int, drops func([]T, int, int) (bool, error)) ([]T, error) {
	members = slices.Clone(members)
	for grain = max(grain, 1); ; grain = (grain + 1) / 2 {
		// A run grows while it can be dropped. That skips tests whose results follow, and changes nothing else.
		for end, length := len(members), grain; end > 0; {
			start := max(end-length, 0)
			isDropped := false
			if end-start < len(members) {
				var err error
				if isDropped, err = drops(members, start, end); err != nil {
					return members, err
				}
			}
			switch {
			case isDropped:
				members = slices.Delete(members, start, end)
				end, length = start, 2*length
			case length > grain:
				length = grain
			default:
				end = start
			}
		}
		if grain == 1 {
			return members, nil
		}
	}
}
