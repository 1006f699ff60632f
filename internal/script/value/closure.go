package value

import (
	"cmp"
	"sync/atomic"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/runtime/semifield"
)

// Closure is the Kleene star of a sparse matrix: a [Packed] matrix whose entries are found by searches when they are
// asked for. Several runs may use one at once.
type Closure struct {
	Field   semifield.Semifield
	steps   *Sparse
	forward *semifield.Network
	// kept holds rows that single entries were read from, so that a loop over entries does not search for each.
	// Row i has the slot i modulo their number.
	kept     []atomic.Pointer[keptRow]
	keptRows atomic.Int64
}

type keptRow struct {
	node    int
	weights []float64
}

// keptEntries is how many entries a closure keeps, unless one row has more.
const keptEntries = 1 << 20

// NewClosure returns the star of a square matrix over the semifield, which it keeps.
func NewClosure(meter budget.Meter, field semifield.Semifield, a *Sparse) (Value, error) {
	forward, err := field.Network(budget.Into(meter), a.Sparse)
	slots := max(min(a.Rows, keptEntries/max(a.Rows, 1)), 1)
	if err = cmp.Or(err, meter.Reserve(8*float64(slots)+2*headerBytes)); err != nil {
		return Value{}, err
	}
	share(a)
	return Of(&Closure{Field: field, steps: a, forward: forward, kept: make([]atomic.Pointer[keptRow], slots)}), nil
}

// Type implements [Object].
func (*Closure) Type() string { return "matrix" }

// Dimensions implements [Shaped].
func (c *Closure) Dimensions() Shape { return c.steps.Dimensions() }

// Measure implements [Holder].
func (c *Closure) Measure(visit func(Value)) float64 {
	visit(Of(c.steps))
	return 8*(float64(len(c.kept))+float64(c.keptRows.Load())*float64(c.steps.Rows)) + 2*headerBytes
}

// Export implements [Exporter].
func (c *Closure) Export(meter budget.Meter) (Value, error) {
	if err := reserveDense(meter, c.Dimensions()); err != nil {
		return Value{}, err
	}
	nodes := make([]int, c.steps.Rows)
	for i := range nodes {
		nodes[i] = i
	}
	m, err := c.forward.Star(budget.Into(meter), nodes, nil)
	return MatrixOf(m), err
}

// Block implements [Packed].
func (c *Closure) Block(meter budget.Meter, rows, cols []int) ([]float64, error) {
	switch {
	case len(rows) == 0 || len(cols) == 0:
		return nil, nil
	case len(rows) == 1 && len(cols) == 1:
		row, err := c.keptRow(meter, rows[0])
		if err != nil {
			return nil, err
		}
		return []float64{row[cols[0]]}, nil
	case len(rows) <= 2*len(cols):
		m, err := c.forward.Star(budget.Into(meter), rows, cols)
		return m.Data, err
	}
	// A search from each of the few targets is less work.
	return c.backwards(meter, len(rows)*len(cols), func(n *semifield.Network) (semifield.Matrix, error) {
		return n.Star(budget.Into(meter), cols, rows)
	})
}

// Rows returns whole rows, one after another.
func (c *Closure) Rows(meter budget.Meter, rows []int) ([]float64, error) {
	m, err := c.forward.Star(budget.Into(meter), rows, nil)
	return m.Data, err
}

func (c *Closure) keptRow(meter budget.Meter, i int) ([]float64, error) {
	slot := &c.kept[i%len(c.kept)]
	if row := slot.Load(); row != nil && row.node == i {
		return row.weights, nil
	}
	weights, err := c.Rows(meter, []int{i})
	if err == nil && slot.Swap(&keptRow{i, weights}) == nil {
		c.keptRows.Add(1)
	}
	return weights, err
}

// After returns the entries of X ⊗ A^*.
func (c *Closure) After(meter budget.Meter, x semifield.Matrix) ([]float64, error) {
	m, err := c.forward.Extend(budget.Into(meter), x)
	return m.Data, err
}

// Before returns the entries of A^* ⊗ X.
func (c *Closure) Before(meter budget.Meter, x semifield.Matrix) ([]float64, error) {
	return c.backwards(meter, len(x.Data), func(n *semifield.Network) (semifield.Matrix, error) {
		return n.Extend(budget.Into(meter), x.Transpose())
	})
}

// backwards does a job in the reverse network, and transposes its result, which has so many entries.
func (c *Closure) backwards(
	meter budget.Meter, entries int, job func(*semifield.Network) (semifield.Matrix, error),
) ([]float64, error) {
	if err := meter.Reserve(c.steps.Measure(nil) + 24*float64(entries)); err != nil {
		return nil, err
	}
	reverse, err := c.forward.Reverse(budget.Into(meter))
	if err != nil {
		return nil, err
	}
	m, err := job(reverse)
	if err != nil {
		return nil, err
	}
	return m.Transpose().Data, nil
}
