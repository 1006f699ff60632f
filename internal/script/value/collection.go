package value

import (
	"cmp"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/fault"
)

// MaxNesting bounds how deep lists and records go, so that walking one cannot overflow the stack.
const MaxNesting = 500

// nest is what lists and records have in common.
type nest struct {
	// Items are changed only through Set.
	Items []Value
	depth int
	// unknownAt is the position, from 1, of some item that is or holds an [Unknown], or else 0.
	unknownAt int
	owned     bool
	// hadExact says that an item, perhaps since replaced, is or holds an exact number.
	hadExact bool
}

func depthOf(v Value) int {
	switch obj := v.Obj.(type) {
	case *List:
		return obj.depth
	case *Record:
		return obj.depth
	}
	return 0
}

func (n *nest) admit(item Value) error {
	depth := max(n.depth, depthOf(item)+1)
	if depth > MaxNesting {
		return fault.New("lists and records are nested more than %d deep", MaxNesting).
			Try("keep the items side by side, with vcat").From(fault.ErrNesting)
	}
	n.depth, n.hadExact = depth, n.hadExact || MayHoldExact(item)
	return nil
}

// noteItem completes the setting of item i.
func (n *nest) noteItem(i int) {
	if n.Items[i].Mark() != 0 {
		n.Items[i] = n.Items[i].Marked(0)
	}
	n.noteUnknown(i)
}

func newNest(meter budget.Meter, items []Value) (nest, error) {
	n := nest{Items: items, depth: 1}
	if err := meter.Reserve(n.Measure(func(Value) {})); err != nil {
		return n, err
	}
	for i, item := range items {
		Share(item)
		if err := n.admit(item); err != nil {
			return n, err
		}
		n.noteItem(i)
	}
	return n, nil
}

// Measure implements [Holder].
func (n *nest) Measure(visit func(Value)) float64 {
	for _, item := range n.Items {
		visit(item)
	}
	return Bytes*float64(cap(n.Items)) + headerBytes
}

// Set replaces item i of an owned list or record.
func (n *nest) Set(i int, item Value) error {
	if err := n.admit(item); err != nil {
		return err
	}
	n.Items[i] = item
	n.noteItem(i)
	return nil
}

func (n *nest) ownedCopy(meter budget.Meter) (nest, error) {
	copied, err := newNest(meter, slices.Clone(n.Items))
	copied.owned = true
	return copied, err
}

// List is a sequence of any values.
type List struct {
	nest
	origin *Origin
}

// NewList returns a list that keeps items.
func NewList(meter budget.Meter, items []Value) (Value, error) {
	n, err := newNest(meter, items)
	return Of(&List{nest: n}), err
}

// Type implements [Object].
func (*List) Type() string { return "list" }

// Len implements [Sequence].
func (l *List) Len() int { return len(l.Items) }

// At implements [Sequence].
func (l *List) At(_ budget.Meter, i int) (Value, error) { return l.Items[i], nil }

// Select implements [Sequence].
func (l *List) Select(meter budget.Meter, positions []int) (Value, error) {
	if err := meter.Reserve(Bytes * float64(len(positions))); err != nil {
		return Value{}, err
	}
	items := make([]Value, len(positions))
	for i, at := range positions {
		items[i] = l.Items[at]
	}
	return NewList(meter, items)
}

// Own returns l, or a copy of it, that may be changed in place.
func (l *List) Own(meter budget.Meter) (*List, error) {
	if l.owned {
		return l, nil
	}
	n, err := l.ownedCopy(meter)
	return &List{nest: n}, err
}

// Record is a set of named values, in the order they were written.
type Record struct {
	nest
	names []string
	// positions finds the names of a large record once it has been assigned to.
	positions map[string]int
}

// fewFields is how many names are searched faster than they are hashed, and positionBytes is the cost of hashing one.
const fewFields, positionBytes = 16, 48

// NewRecord returns a record that keeps names, which are distinct, and items.
func NewRecord(meter budget.Meter, names []string, items ...Value) (Value, error) {
	n, err := newNest(meter, items)
	return Of(&Record{nest: n, names: names}), err
}

// Type implements [Object].
func (*Record) Type() string { return "record" }

// FieldNames implements [Fielder].
func (r *Record) FieldNames() []string { return r.names }

// Field implements [Fielder].
func (r *Record) Field(meter budget.Meter, name string) (Value, error) {
	switch i, err := r.Find(meter, name); {
	case err != nil:
		return Value{}, err
	case i >= 0:
		return r.Items[i], nil
	}
	return Value{}, NoField("record", name, r.names)
}

// Find returns the position of a field, or -1.
func (r *Record) Find(meter budget.Meter, name string) (int, error) {
	if r.positions == nil {
		return slices.Index(r.names, name), meter.Work(len(r.names))
	}
	if i, found := r.positions[name]; found {
		return i, meter.Work(len(name) / 8)
	}
	return -1, meter.Work(len(name) / 8)
}

// Own returns r, or a copy of it, that may be changed in place.
func (r *Record) Own(meter budget.Meter) (*Record, error) {
	if r.owned {
		return r, nil
	}
	n, err := r.ownedCopy(meter)
	return &Record{nest: n, names: slices.Clip(r.names)}, err
}

// SetField sets or adds a field of an owned record.
func (r *Record) SetField(meter budget.Meter, name string, item Value) error {
	if r.positions == nil && len(r.names) > fewFields {
		if err := meter.Reserve(positionBytes * float64(len(r.names))); err != nil {
			return err
		}
		r.positions = make(map[string]int, len(r.names))
		for i, known := range r.names {
			r.positions[known] = i
		}
	}
	switch i, err := r.Find(meter, name); {
	case err != nil:
		return err
	case i >= 0:
		return r.Set(i, item)
	}
	if err := cmp.Or(meter.Reserve(4*Bytes+positionBytes+float64(len(name))), r.admit(item)); err != nil {
		return err
	}
	if r.positions != nil {
		r.positions[name] = len(r.names)
	}
	r.names, r.Items = append(r.names, name), append(r.Items, item)
	r.noteItem(len(r.Items) - 1)
	return nil
}

// Measure implements [Holder].
func (r *Record) Measure(visit func(Value)) float64 {
	bytes := r.nest.Measure(visit) + positionBytes*float64(len(r.positions))
	for _, name := range r.names {
		bytes += float64(len(name))
	}
	return bytes
}

// Materialize returns the list or record that a table, a row or a solution stands for, and any other value as it is.
func Materialize(meter budget.Meter, v Value) (Value, error) {
	if exporter, ok := v.Obj.(Exporter); ok {
		return exporter.Export(meter)
	}
	return v, nil
}

// MaterializeRecord returns the record that a [RecordView] stands for, and any other value as it is.
func MaterializeRecord(meter budget.Meter, v Value) (Value, error) {
	if view, ok := v.Obj.(RecordView); ok {
		return view.Export(meter)
	}
	return v, nil
}

// NoField returns the error for a field that an object of the given type lacks.
func NoField(typeName, name string, known []string) *fault.Error {
	if len(known) == 0 {
		return fault.New("this %s has no field %s", typeName, name).
			Try("it has none yet; has(r, name) tests for one, and r[name] = x adds it")
	}
	return fault.New("this %s has no field %s", typeName, name).
		Try("its fields are %s", fault.List(known)).Suggest(name, known)
}

// IsRecord reports whether v is a [Record] or a [RecordView].
func IsRecord(v Value) bool {
	_, plain := v.Obj.(*Record)
	_, view := v.Obj.(RecordView)
	return plain || view
}
