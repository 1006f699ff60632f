package ops

import (
	"slices"

	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/script/symbolic"
	"github.com/tropic-lang/tropic/internal/script/value"
)

// IsChosen reports whether v belongs to candidates that a block has yet to choose.
func IsChosen(v value.Value) bool {
	_, is := v.Obj.(*symbolic.Chosen)
	return is
}

// indexChosen is [Index] where the base or an index is chosen. It indexes for every candidate.
func (c Context) indexChosen(base value.Value, indices []value.Value) (value.Value, error) {
	if slices.ContainsFunc(indices[1:], IsChosen) {
		return value.Value{}, fault.New("chosen sites can pick rows, but not columns").
			Try("give each candidate a row: D'[S] in place of D[:, S]")
	}
	if rows, isChosen := base.Obj.(*symbolic.Chosen); isChosen {
		if indices[0] != All || rows.IsDistances() {
			return value.Value{}, fault.New("chosen sites cannot be taken one by one, "+
				"since the search does not tell them apart").
				Try("%s", symbolic.ChosenHint)
		}
		return rows.Map(func(part *value.Array) (*value.Array, error) {
			return c.indexToArray(value.Of(part), indices)
		})
	}
	positions := indices[0].Obj.(*symbolic.Chosen)
	if _, err := c.Dispatch(&base); err != nil {
		return value.Value{}, err
	}
	array, isArray := base.Obj.(*value.Array)
	switch {
	case !isArray:
		return value.Value{}, fault.New("chosen sites can pick from a vector or a matrix of numbers, not %s",
			base.Phrase()).
			Try(`take the numbers first, as in points(t, "x", "y")[S], and look up names after the block`)
	case !positions.IsVector() || positions.IsDistances():
		return value.Value{}, fault.New("these candidates are rows, and no positions").
			Try("choose positions to index with: over S[3] in 1:rows(D)")
	}
	return positions.Map(func(part *value.Array) (*value.Array, error) {
		if len(indices) == 1 && isEveryRow(part.Data, array.Rows) {
			return array, nil
		}
		return c.indexToArray(base, append([]value.Value{value.Of(part)}, indices[1:]...))
	})
}

// indexToArray is [Index] for numbers, where the first index is not a single one.
func (c Context) indexToArray(base value.Value, indices []value.Value) (*value.Array, error) {
	picked, err := Index(c, base, indices...)
	if err != nil {
		return nil, err
	}
	return picked.Obj.(*value.Array), nil
}

func isEveryRow(positions []float64, rows int) bool {
	for i, position := range positions {
		if position != float64(i+1) {
			return false
		}
	}
	return len(positions) == rows
}
