package builtin

import (
	"cmp"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/script/value"
)

func sorted(c *Call) (value.Value, error) {
	list, isList := c.Args[0].Obj.(*value.List)
	if !isList {
		v, err := c.Vector(0)
		if err == nil {
			v, err = sortedCopy(c, v, 8, func(a, b float64) (order, cost int) { return cmp.Compare(a, b), 1 })
		}
		return value.VectorOf(v), err
	}
	for _, item := range list.Items {
		if _, isText := item.Obj.(value.String); !isText {
			return value.Value{}, c.Mistyped(0, "a vector or a list of strings")
		}
	}
	items, err := sortedCopy(c, list.Items, value.Bytes, func(a, b value.Value) (order, cost int) {
		s, t := a.Obj.(value.String), b.Obj.(value.String)
		return cmp.Compare(s, t), 4 + min(len(s), len(t))/16
	})
	if err != nil {
		return value.Value{}, err
	}
	return value.NewList(c, items)
}

// sortedCopy pays for each comparison. Once the meter refuses, all items count as equal, which ends the sort quickly.
func sortedCopy[T any](meter budget.Meter, items []T, size float64, compare func(a, b T) (order, cost int)) ([]T, error) {
	err := meter.Reserve(size * float64(len(items)))
	if err != nil {
		return nil, err
	}
	items = slices.Clone(items)
	ledger := budget.Ledger{Meter: meter}
	slices.SortFunc(items, func(a, b T) int {
		if err != nil {
			return 0
		}
		order, cost := compare(a, b)
		err = ledger.Spend(cost)
		return order
	})
	return items, cmp.Or(err, ledger.Settle())
}
