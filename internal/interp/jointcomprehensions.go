package interp

import (
	"cmp"
	"slices"

	"github.com/tropic-lang/tropic/internal/script/lanes"
	"github.com/tropic-lang/tropic/internal/script/ops"
	"github.com/tropic-lang/tropic/internal/script/symbolic"
	"github.com/tropic-lang/tropic/internal/script/value"
)

// jointComprehension is a comprehension, compiled for attempts. They give up unless the entries have unknowns, so that
// plain numbers are always worked out in the order written.
type jointComprehension struct {
	loops  []loopHead
	filter cond
	entry  expr
	// isReduced says that only a max or a sum sees the entries, so that they may come column by column.
	isReduced bool
	// isInnerFixed says that a second loop runs over the same items in every pass of the first.
	isInnerFixed bool
}

// whole tries the passes of the first loop together.
func (j *jointComprehension) whole(t *Thread) (v value.Value, ok bool) {
	switch {
	case len(j.loops) == 1:
		return t.tryTerms(func() (value.Value, error) { return j.along(t, j.loops[0], j.isReduced) })
	case j.isReduced && j.isInnerFixed:
		return t.tryTerms(func() (value.Value, error) { return j.byColumns(t) })
	}
	return value.Value{}, false
}

// byRows returns the second loop, which tries its passes together before it runs them apart.
func (j *jointComprehension) byRows(apart stmt, collector int) stmt {
	inner := j.loops[1]
	return func(t *Thread) (flow, error) {
		all := t.stack[t.base+collector].Obj.(*ops.Collector)
		if t.blocks == 0 || !all.HasOnlyScalars() || inner.guard.get(t) != nil {
			return apart(t)
		}
		row, ok := t.tryTerms(func() (value.Value, error) { return j.along(t, inner, false) })
		if !ok {
			return apart(t)
		}
		return onward, inner.fail(all.AppendEntries(ops.Context{Meter: t}, row))
	}
}

// tryTerms runs f as an attempt, which succeeds if it gives entries with unknowns.
func (t *Thread) tryTerms(f func() (value.Value, error)) (v value.Value, ok bool) {
	ok = t.try(&attempt{}, func() (err error) {
		v, err = f()
		return err
	})
	return symbolic.AsTerms(v), ok && symbolic.Is(v)
}

// along returns the entries of one loop. If those are vectors and it may, it gives them column by column.
func (j *jointComprehension) along(t *Thread, loop loopHead, mayAlternate bool) (value.Value, error) {
	all, err := loop.itemsTogether(t)
	if err != nil {
		return all, err
	}
	t.push(all)
	kept, err := j.kept(t, loop, all)
	if err == nil {
		err = t.spread(loop, all, kept)
	}
	if err != nil {
		return all, err
	}
	v, err := j.entry(t)
	if err != nil {
		return v, err
	}
	if columns := lanes.Columns(v); mayAlternate && len(columns) > 1 {
		return symbolic.Alternating(t, columns)
	}
	return lanes.Vector(v)
}

// byColumns runs the first loop's passes together for each item of a second loop that is shorter.
func (j *jointComprehension) byColumns(t *Thread) (value.Value, error) {
	outer, inner := j.loops[0], j.loops[1]
	all, err := outer.itemsTogether(t)
	if err != nil {
		return all, err
	}
	t.push(all)
	items, err := inner.items(t)
	if err != nil {
		return items, err
	}
	value.Share(items)
	t.push(items)
	count, err := ops.Count(items)
	if err != nil || count == 0 || count >= lanes.Count(all) {
		return items, lanes.ErrApart
	}
	var firstKept []float64
	height := len(t.stack)
	for i := range count {
		item, err := t.itemOf(items, i)
		if err != nil {
			return item, err
		}
		*inner.target.address(t) = item
		kept, err := j.kept(t, outer, all)
		if i == 0 {
			firstKept = kept
		}
		if err != nil || !slices.Equal(kept, firstKept) {
			return item, lanes.ErrApart
		}
		// A filter has used the variable. Otherwise it keeps what it has picked for the earlier columns.
		if i == 0 || kept != nil {
			if err := t.spread(outer, all, kept); err != nil {
				return item, err
			}
		}
		column, err := j.entry(t)
		if err == nil {
			column, err = lanes.Vector(column)
		}
		if err != nil {
			return column, err
		}
		t.push(column)
	}
	return symbolic.Alternating(t, t.stack[height:])
}

// kept returns the positions of the items that pass the filter, which sees them one by one. Without one it is nil.
func (j *jointComprehension) kept(t *Thread, loop loopHead, all value.Value) ([]float64, error) {
	if j.filter == nil {
		return nil, nil
	}
	count := lanes.Count(all)
	if err := t.Reserve(8 * float64(count)); err != nil {
		return nil, err
	}
	kept := make([]float64, 0, count)
	for i := range count {
		item, err := t.itemOf(all, i)
		if err != nil {
			return nil, err
		}
		*loop.target.address(t) = item
		holds, err := j.filter(t)
		if err := cmp.Or(err, t.tick()); err != nil {
			return nil, err
		}
		if holds {
			kept = append(kept, float64(i+1))
		}
	}
	if len(kept) < leastTogether {
		return nil, lanes.ErrApart
	}
	return kept, nil
}

// spread gives a loop's variable a lane for each of the items that were kept, or for all if that is nil.
func (t *Thread) spread(loop loopHead, all value.Value, kept []float64) (err error) {
	c := ops.Context{Meter: t}
	if kept != nil {
		if all, err = ops.Index(c, all, value.VectorOf(kept)); err != nil {
			return err
		}
	}
	each, err := lanes.Over(c, all)
	*loop.target.address(t) = each
	return err
}
