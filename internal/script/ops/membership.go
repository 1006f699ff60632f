package ops

import (
	"slices"

	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/script/value"
	"github.com/tropic-lang/tropic/lang/parser"
)

// isIn reports whether a vector or a list has the item, or a matrix has it as a row.
func (c Context) isIn(item, all value.Value) (bool, error) {
	if err := refuseUnknowns(string(parser.In), item, all); err != nil {
		return false, err
	}
	if err := checkMembership(item, all); err != nil {
		return false, err
	}
	if vector, isArray := all.Obj.(*value.Array); isArray && item.IsNumber() {
		return slices.Contains(vector.Data, item.Num), c.Work(len(vector.Data))
	}
	count, err := Count(all)
	found := false
	for i := 0; i < count && !found && err == nil; i++ {
		var member value.Value
		if member, err = Index(c, all, value.Int(i+1)); err == nil {
			found, err = Same(c, item, member)
		}
		if err == nil {
			err = c.Work(8)
		}
	}
	return found, err
}

// checkMembership refuses what has no items, and an item that could only be a mistake.
func checkMembership(item, all value.Value) error {
	shape, isShaped := value.ShapeOf(all)
	itemShape, isItemShaped := value.ShapeOf(item)
	list, isList := all.Obj.(*value.List)
	_, isItemList := item.Obj.(*value.List)
	hasEntries := isItemList || isItemShaped && itemShape.Rank != value.Scalar
	switch {
	case !isList && (!isShaped || shape.Rank == value.Scalar):
		return fault.New("in needs a vector, a list or a matrix on its right, not %s", all.Phrase()).
			Try("%s", membershipHint(all))
	case shape.Rank == value.Matrix && itemShape != value.VectorShape(shape.Cols):
		return fault.New("in looks for a row of %s, which %s cannot be", shape, item.Phrase()).
			Try("give a vector with an entry for each column; to look for an entry, write any(A .== x)")
	case hasEntries && shape.Rank == value.Vector && shape.Rows > 0,
		hasEntries && isList && list.Len() > 0 && !slices.ContainsFunc(list.Items, isNoText):
		return fault.New("in looks for one item, not for %s", item.Phrase()).
			Try("write [x in v for x in u] to look for each, and all(…) or any(…) of that")
	}
	return nil
}

func isNoText(v value.Value) bool {
	_, isText := v.Obj.(value.String)
	return !isText
}

func membershipHint(all value.Value) string {
	switch all.Obj.(type) {
	case value.String:
		return "to look for a part of a string, write len(split(s, part)) > 1"
	case *value.Region:
		return "write inside(x, R)"
	case value.Table:
		return "look in one column, as in x in t.name"
	case value.Fielder:
		return "to look for a field, write has(r, name)"
	}
	return "write x in [a, b], or x == a"
}
