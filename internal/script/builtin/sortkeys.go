package builtin

import (
	"cmp"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/script/fraction"
	"github.com/tropic-lang/tropic/internal/script/ops"
	"github.com/tropic-lang/tropic/internal/script/value"
)

// sortKeys is what the items of sort's first argument are compared by. Each column breaks the ties of those before it.
type sortKeys struct {
	call    *Call
	ledger  *budget.Ledger
	rows    int
	columns [][]value.Value
	// exact breaks ties between the floats of exact keys. It is nil if there are none.
	exact *fraction.Calculator
}

// gather reads the argument by.
func (k *sortKeys) gather() error {
	c := k.call
	items := c.Args[0]
	if !c.Has(1) {
		if _, isTable := items.Obj.(value.Table); isTable || items.HasRank(value.Matrix) {
			return c.Mistyped(0, "a vector or a list").
				Try(`say what orders the rows: by = "name" for a table, or by = p -> p[1] for a matrix`)
		}
		return k.add(items, nil)
	}
	by := c.Args[1]
	if _, isFunction := by.Obj.(value.Function); isFunction {
		return k.add(items, func(item value.Value) (value.Value, error) {
			key, err := c.Apply(by, item)
			if err != nil {
				return key, err
			}
			return key, k.ledger.Take(int(value.Inspect(func(value.Object) {}, key)))
		})
	}
	if shape, _ := value.ShapeOf(by); shape == value.VectorShape(k.rows) {
		return k.add(by, nil)
	}
	names, err := c.Names(1)
	if err != nil {
		return c.Mistyped(1, "a function, a name in quotes, or a vector with a number for each item,")
	}
	for i := 0; i < len(names) && err == nil; i++ {
		err = k.add(items, func(item value.Value) (value.Value, error) { return ops.Field(c.ops(), item, names[i]) })
	}
	return err
}

// add makes a column of each item's key, or of the items themselves if there is no key. A vector or a
// list makes several.
func (k *sortKeys) add(items value.Value, key func(item value.Value) (value.Value, error)) error {
	context, first := k.call.ops(), len(k.columns)
	for i := range k.rows {
		v, err := ops.Index(context, items, value.Int(i+1))
		if err == nil && key != nil {
			v, err = key(v)
		}
		parts := []value.Value{v}
		if _, isList := v.Obj.(*value.List); err == nil && (isList || v.HasRank(value.Vector)) {
			parts, err = ops.Items(context, v)
		}
		if err == nil && i > 0 && first+len(parts) != len(k.columns) {
			err = fault.New("%s cannot compare item %d with item 1, since their lengths differ", k.call.Func.Name, i+1).
				Try("compare by one number or string")
		}
		for j := 0; j < len(parts) && err == nil; j++ {
			err = k.set(i, first+j, parts[j])
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (k *sortKeys) set(i, j int, key value.Value) error {
	if j == len(k.columns) {
		if err := k.ledger.Take(int(value.Bytes) * (k.rows + 1)); err != nil {
			return err
		}
		k.columns = append(k.columns, make([]value.Value, k.rows))
	}
	_, isText := key.Obj.(value.String)
	flag, isBoolean := key.Obj.(value.Bool)
	key = key.Marked(0)
	if flag {
		key.Num = 1
	}
	exact, isExact := key.Obj.(*value.Exact)
	if isExact = isExact && exact.Rank == value.Scalar; isExact {
		key.Num = exact.Entries[0].Float()
		if k.exact == nil {
			k.exact = fraction.NewCalculator(k.call, k.call.Field)
		}
	}
	k.columns[j][i] = key
	name := k.call.Func.Name
	switch {
	case !isText && !isBoolean && !isExact && !key.IsNumber():
		return fault.New("%s cannot put %s in order", name, key.Phrase()).
			Try(`say what to compare: by = "name" for a field, or by = a function that gives a number or a string`)
	case key.Type() != k.columns[j][0].Type():
		return fault.New("%s cannot compare %s with %s, at items 1 and %d",
			name, k.columns[j][0].Phrase(), key.Phrase(), i+1).
			Try("make them all numbers or all strings")
	}
	return k.ledger.Spend(16)
}

func (k *sortKeys) compare(a, b int) (order, cost int) {
	for j := 0; j < len(k.columns) && order == 0; j++ {
		x, y := k.columns[j][a], k.columns[j][b]
		s, _ := x.Obj.(value.String)
		t, _ := y.Obj.(value.String)
		order = cmp.Or(cmp.Compare(x.Num, y.Num), cmp.Compare(s, t))
		if order == 0 && (x.IsExact() || y.IsExact()) {
			order = k.exact.Compare(fractionOf(x), fractionOf(y))
		}
		cost += 4 + min(len(s), len(t))/16
	}
	return order, cost
}

func fractionOf(number value.Value) fraction.Number {
	if exact, ok := number.Obj.(*value.Exact); ok {
		return exact.Entries[0]
	}
	return fraction.Of(number.Num)
}
