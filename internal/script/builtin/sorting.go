package builtin

import (
	"cmp"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/script/ops"
	"github.com/tropic-lang/tropic/internal/script/value"
)

func orderFuncs() Group {
	return Group{"Order", []*Func{
		{
			Name: "sort", Params: []string{"v", "by?", "reverse?"}, Run: sorted, Carries: true,
			Exact: asTheyAre,
			Help: "A vector, a list, or the rows of a table or a matrix, in ascending order, " +
				"or descending with reverse = true. Ties keep their order. " +
				"by is a function of an item, the name of a column or a field, " +
				"a list of names, or a vector with a number for each item.",
			Example: "sort([3, 1, 2])\nsort([-3, 1, 2], by = abs, reverse = true)",
		},
		{
			Name: "argsort", Params: []string{"v", "by?", "reverse?"}, Run: argsort, Carries: true,
			Exact:   asTheyAre,
			Help:    "The positions of the items, in the order that sort would give them.",
			Example: "argsort([5, 1, 5, 7], reverse = true)",
		},
		{
			Name: "reverse", Params: []string{"v"}, Run: reversed, Carries: true,
			Exact:   asTheyAre,
			Help:    "The entries, items, rows or characters, from the last to the first.",
			Example: "reverse(1:3)",
		},
		{
			Name: "unique", Params: []string{"v"}, Run: unique,
			Exact:   asTheyAre,
			Help:    "The entries, items or rows, each only where it first appears.",
			Example: "unique([3, 1, 3])",
		},
	}}
}

const anySequence = "a vector, a list, a matrix or a table"

func sorted(c *Call) (value.Value, error) {
	if a, ok := c.Args[0].Obj.(*value.Array); ok && a.Rank == value.Vector && len(c.Args) == 1 {
		v, err := sortedNumbers(c, a.Data)
		return value.VectorOf(v), err
	}
	order, err := argsort(c)
	if err != nil {
		return value.Value{}, err
	}
	return ops.Index(c.ops(), c.Args[0], order)
}

func sortedNumbers(meter budget.Meter, v []float64) ([]float64, error) {
	return sortedCopy(meter, v, 8, func(a, b float64) (order, cost int) { return cmp.Compare(a, b), 1 })
}

func argsort(c *Call) (value.Value, error) {
	descending, err := c.Flag(2)
	if err != nil {
		return value.Value{}, err
	}
	n, err := ops.Count(c.Args[0])
	if err != nil {
		return value.Value{}, c.Mistyped(0, anySequence)
	}
	keys := sortKeys{call: c, ledger: budget.NewLedger(c), rows: n}
	if err = keys.ledger.Take(16 * n); err == nil && n > 0 {
		err = keys.gather()
	}
	if err != nil {
		return value.Value{}, err
	}
	positions := make([]float64, n)
	for i := range positions {
		positions[i] = float64(i + 1)
	}
	positions, err = sortedCopy(c, positions, 8, func(a, b float64) (order, cost int) {
		order, cost = keys.compare(int(a)-1, int(b)-1)
		if descending {
			order = -order
		}
		return cmp.Or(order, cmp.Compare(a, b)), cost
	})
	if err == nil && keys.exact != nil {
		err = keys.exact.Err()
	}
	return value.VectorOf(positions), err
}

func reversed(c *Call) (value.Value, error) {
	if s, ok := c.Args[0].Obj.(value.String); ok {
		if err := c.Reserve(5 * float64(len(s))); err != nil {
			return value.Value{}, err
		}
		characters := []rune(string(s))
		slices.Reverse(characters)
		return value.Text(string(characters)), nil
	}
	n, err := ops.Count(c.Args[0])
	if err != nil {
		return value.Value{}, c.Mistyped(0, anySequence)
	}
	positions, err := value.Generate(c, value.VectorShape(n), func(chunk []float64, first int) {
		for i := range chunk {
			chunk[i] = float64(n - first - i)
		}
	})
	if err != nil {
		return value.Value{}, err
	}
	return ops.Index(c.ops(), c.Args[0], positions)
}

func unique(c *Call) (value.Value, error) {
	if _, err := ops.Count(c.Args[0]); err != nil {
		return value.Value{}, c.Mistyped(0, anySequence)
	}
	items, err := ops.Items(c.ops(), c.Args[0])
	if err != nil {
		return value.Value{}, err
	}
	ledger := budget.NewLedger(c)
	seen := map[uint64][]value.Value{}
	var firsts []float64
	for i, item := range items {
		hash, err := value.Hash(ledger, item)
		repeats := false
		for k := 0; k < len(seen[hash]) && !repeats && err == nil; k++ {
			repeats, err = ops.Same(c.ops(), seen[hash][k], item)
		}
		if !repeats && err == nil {
			seen[hash], firsts = append(seen[hash], item), append(firsts, float64(i+1))
			err = ledger.Take(96)
		}
		if err != nil {
			return value.Value{}, err
		}
	}
	return ops.Index(c.ops(), c.Args[0], value.VectorOf(firsts))
}

// sortedCopy pays for each comparison. Once the meter refuses, all items count as equal, which ends the sort quickly.
func sortedCopy[T any](
	meter budget.Meter, items []T, size float64, compare func(a, b T) (order, cost int),
) ([]T, error) {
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
