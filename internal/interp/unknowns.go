package interp

import (
	"slices"

	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/script/ops"
	"github.com/tropic-lang/tropic/internal/script/resolve"
	"github.com/tropic-lang/tropic/internal/script/symbolic"
	"github.com/tropic-lang/tropic/internal/script/value"
	"github.com/tropic-lang/tropic/internal/solve/model"
	"github.com/tropic-lang/tropic/lang/parser"
)

// unknown is a declaration after over. Its span is the name's.
type unknown struct {
	span
	name string
	slot int
	// The parts that were not written are nil. isOpen says that the length is a colon.
	length, columns, items *placed
	isOpen                 bool
	// whole is the domain that the items name, if they may be a word for one. hiddenBy is then the global variable
	// that takes the word's place once it has a value, or nil.
	whole    model.Domain
	hiddenBy *resolve.Variable
	// isFrom says that the items follow from. source is then the number of the unknown that they are, and otherwise -1.
	isFrom bool
	source int
}

// placed is an expression with its position.
type placed struct {
	span
	compute expr
}

func (c *compiler) placed(e parser.Expr) *placed {
	if e == nil {
		return nil
	}
	return &placed{c.span(e), c.expr(e)}
}

func (c *compiler) unknowns(e *parser.Minimize) []unknown {
	unknowns := make([]unknown, len(e.Unknowns))
	for i, b := range e.Unknowns {
		u := unknown{span: c.span(b.Name), name: b.Name.Text, slot: c.names.Bindings[b.Name].Index}
		if _, u.isOpen = b.Value.(*parser.All); !u.isOpen {
			u.length = c.placed(b.Value)
		}
		u.columns = c.placed(e.Domains[i].Columns)
		u.isFrom, u.source = e.Domains[i].From, -1
		if name, isName := e.Domains[i].Items.(*parser.Name); isName && u.isFrom {
			u.source = slices.IndexFunc(unknowns[:i], func(other unknown) bool { return other.name == name.Text })
		} else {
			u.whole, u.hiddenBy = c.domainWord(e.Domains[i].Items)
		}
		if u.whole == model.Real || u.hiddenBy != nil {
			u.items = c.placed(e.Domains[i].Items)
		}
		unknowns[i] = u
	}
	return unknowns
}

// domainWord returns the domain that the items after in may name, and the global variable of that name if there is one.
func (c *compiler) domainWord(items parser.Expr) (model.Domain, *resolve.Variable) {
	if name, isName := items.(*parser.Name); isName {
		b := c.names.Bindings[name]
		_, isPredefined := c.predefined(name.Text)
		if b.Kind == resolve.Undefined || b.Kind == resolve.Global && !isPredefined {
			return resolve.Domains[name.Text], b.Variable
		}
	}
	return model.Real, nil
}

// domain returns the numbers that the unknown's entries may take, if it has no candidates.
func (u *unknown) domain(t *Thread) model.Domain {
	if u.hiddenBy != nil && !t.globals[u.hiddenBy.Slot].IsUnset() {
		return model.Real
	}
	return u.whole
}

func (u *unknown) hasCandidates(t *Thread) bool { return u.items != nil && u.domain(t) == model.Real }

// mayBePick reports whether the unknown is one item of a list, provided that it has candidates.
func (u *unknown) mayBePick() bool { return u.items != nil && u.length == nil && !u.isOpen }

func (u *unknown) isPick(t *Thread) bool { return u.mayBePick() && u.hasCandidates(t) }

// declare adds an unknown that is no pick to the block, and sets its variable.
func (u *unknown) declare(t *Thread, block *symbolic.Block, all []unknown) error {
	rows, err := u.count(t, u.length, "length")
	if err != nil {
		return err
	}
	cols, err := u.count(t, u.columns, "number of columns")
	if err != nil {
		return err
	}
	at, shape := u.span, value.ScalarShape
	if u.length != nil {
		at, shape = u.length.span, value.VectorShape(rows)
	}
	if u.columns != nil {
		shape = value.MatrixShape(rows, cols)
	}
	var v value.Value
	switch hasCandidates := u.hasCandidates(t); {
	case !hasCandidates && u.isOpen:
		err = fault.New("%s needs a length, since its entries are whole numbers and no candidates", u.name).
			Try("write over %s[n] in binary, with an entry for each thing to choose", u.name)
	case !hasCandidates:
		v, err = block.Declare(t, u.name, shape, u.domain(t))
	case u.source >= 0:
		at = u.items.span
		v, err = block.Assign(t, u.name, rows, t.stack[t.base+all[u.source].slot])
	case u.isFrom:
		if v, err = u.candidates(t); err == nil {
			at = u.items.span
			v, err = block.Assign(t, u.name, rows, v)
		}
	case u.columns != nil:
		at = u.items.span
		err = fault.New("this name is a variable here, and chosen candidates take their columns from the list").
			Try("rename the variable, so that the word stands for whole numbers")
	default:
		if v, err = u.candidates(t); err == nil {
			at = u.items.span
			v, err = block.Choose(u.name, rows, v)
		}
	}
	t.stack[t.base+u.slot] = v
	return at.fail(err)
}

// candidates returns what follows in.
func (u *unknown) candidates(t *Thread) (value.Value, error) {
	items, err := u.items.compute(t)
	if err == nil && value.HoldsUnknown(items) {
		err = fault.New("the candidates for %s must be known, but this is %s", u.name, items.Phrase()).
			Try("choose among fixed candidates, and state the rest after subject to")
	}
	if err == nil {
		_, err = ops.Context{Meter: t}.Dispatch(&items)
	}
	return items, u.items.fail(err)
}

// count evaluates a size, which is 0 if it was not written.
func (u *unknown) count(t *Thread, size *placed, noun string) (int, error) {
	if size == nil {
		return 0, nil
	}
	n, err := size.compute(t)
	if err != nil {
		return 0, err
	}
	if n = value.AsCount(n); !n.IsNumber() || n.Num < 1 || n.Num != float64(int64(n.Num)) {
		hint := "write over %s[2] for a point in the plane"
		switch {
		case u.domain(t) != model.Real:
			hint = "write over %s[3] in integers for three whole numbers"
		case u.columns != nil:
			hint = "write over %s[3, 2] for three sites in the plane"
		case u.isFrom:
			hint = "write over %s[3] from V for three items, with repeats"
		case u.hasCandidates(t):
			hint = "write over %s[3] in C for three of the candidates"
		}
		return 0, size.fail(fault.New("the %s of %s must be a whole number from 1, not %s", noun, u.name, n.Phrase()).
			Try(hint, u.name))
	}
	return ops.Saturate(n.Num), nil
}
