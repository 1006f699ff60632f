package symbolic

import (
	"math"

	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/script/value"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/runtime/semifield"
)

// reading is how a block's expressions are understood. The first operator on an unknown settles it.
type reading uint8

const (
	undecided reading = iota
	ordinary
	// logarithmic turns the times semifields into the plus ones: every form holds the logarithm of what was written.
	logarithmic
)

func readingOf(field semifield.Semifield) reading {
	if field == semifield.MaxTimes || field == semifield.MinTimes {
		return logarithmic
	}
	return ordinary
}

func isMin(field semifield.Semifield) bool {
	return field == semifield.MinPlus || field == semifield.MinTimes
}

// blockOf returns the block whose unknowns the forms depend on.
func blockOf(forms ...*Form) (*Block, error) {
	var block *Block
	for _, f := range forms {
		if block != nil && f.block != nil && f.block != block {
			return nil, errForeignUnknown()
		}
		if f.block != nil {
			block = f.block
		}
	}
	return block, nil
}

func errForeignUnknown() error {
	return fault.New("a minimize block cannot use the unknowns of another").Try("list all the unknowns after one over")
}

// operands returns the values, of which one at least is symbolic, as forms under the given reading.
// With undecided, either reading will do.
func operands(want reading, values ...value.Value) ([]*Form, error) {
	// This is inlined, so that the room is on the caller's stack.
	return appendOperands(make([]*Form, 0, 2), want, values)
}

func appendOperands(forms []*Form, want reading, values []value.Value) ([]*Form, error) {
	for _, v := range values {
		forms = append(forms, formOf(v))
	}
	block, err := blockOf(forms...)
	switch {
	case err != nil:
		return nil, err
	case block.reading == undecided:
		block.reading = max(want, ordinary)
	case want != undecided && block.reading != want:
		return nil, fault.New("this block applies both ordinary operators " +
			"and those of a times semifield to its unknowns").
			Try("to solve it on logarithms, use only ⊕, ⊗, ^⊗ and ^- on the unknowns; otherwise use none of them")
	}
	for i, f := range forms {
		if block.reading == logarithmic && f.raw {
			if lo, _ := f.shiftRange(); lo < 0 {
				return nil, fault.New("%s is negative, which the times semifields do not allow",
					value.FormatNumber(lo)).
					Try("use maxplus or minplus for numbers of either sign")
			}
			f = f.logarithm()
		}
		if f.block == nil {
			f.block = block
		}
		forms[i] = f
	}
	return forms, nil
}

// logarithm converts a raw form. What is not positive lies below every unknown, and becomes -inf.
func (f *Form) logarithm() *Form {
	return f.with(f.Shape, f.mapped(func(e *expr.Expr) *expr.Expr {
		if !e.IsFixed() {
			return e
		}
		logs := expr.Fixed(e.Shift.Map(e.Len, func(v float64) float64 { return math.Log(max(v, 0)) }), e.Len)
		// A relative error in a number is an absolute one in its logarithm, however near 0 that is.
		logs.Cancelled = 1
		return logs
	}), false)
}
