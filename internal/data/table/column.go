package table

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"sync/atomic"
	"unsafe"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/script/ops"
	"github.com/tropic-lang/tropic/internal/script/value"
)

// columnBytes is about what a column costs beside its cells.
const columnBytes = 320

// column holds numbers, texts or values.
type column struct {
	// numbers is set in a numeric column. NaN marks a flaw: a cell that is blank, mistyped or ambiguous.
	numbers   *value.Array
	firstFlaw int
	// texts are the cells as typed. A numeric column keeps them only to report its flaws.
	texts texts
	// mark is the decimal mark of a numeric column, or 0 where that is in doubt.
	mark Mark
	// values is set where cells are booleans, or came from records.
	values []value.Value
	// from is set in a column that a join took from another table.
	from *provenance
	// list caches the value that scripts get for a column that is not numeric.
	list atomic.Pointer[value.Value]
}

// provenance says where the cells of a column came from. A place of 0 is a blank that a join left.
type provenance struct {
	source Source
	places []int32
	column string
}

func (p provenance) place(i int) string {
	if p.places[i] == 0 {
		return fmt.Sprintf("row %d, which has no match in %s", i+1, p.source.Name)
	}
	return p.source.Place(int(p.places[i]))
}

// texts is strings laid end to end, which spares the collector a pointer for each. It is only ever appended to.
type texts struct {
	bytes []byte
	ends  []uint32
}

// at returns a view of string i. Whatever outlives the table must clone it.
func (t *texts) at(i int) string {
	start := uint32(0)
	if i > 0 {
		start = t.ends[i-1]
	}
	cell := t.bytes[start:t.ends[i]]
	return unsafe.String(unsafe.SliceData(cell), len(cell))
}

func (t *texts) add(ledger *budget.Ledger, s string) (err error) {
	if len(t.bytes)+len(s) > cap(t.bytes) || len(t.ends) == cap(t.ends) {
		if err = t.grow(ledger, len(s)); err != nil {
			return err
		}
	}
	t.bytes = append(t.bytes, s...)
	t.ends = append(t.ends, uint32(len(t.bytes)))
	return nil
}

func (t *texts) grow(ledger *budget.Ledger, n int) (err error) {
	if len(t.bytes)+n > math.MaxInt32 {
		return fault.New("a column holds more than the limit of 2 GiB of text").
			Try("split the data").From(fault.ErrMemory)
	}
	if t.bytes, err = budget.Grow(ledger, t.bytes, n, 1); err == nil {
		t.ends, err = budget.Grow(ledger, t.ends, 1, 4)
	}
	return err
}

func (t *texts) size() int { return cap(t.bytes) + 4*cap(t.ends) }

func numericColumn(numbers []float64) *column {
	array := &value.Array{Shape: value.VectorShape(len(numbers)), Data: numbers}
	return &column{numbers: array, firstFlaw: slices.IndexFunc(numbers, math.IsNaN)}
}

func (c *column) measure(visit func(value.Value)) float64 {
	if c.numbers != nil {
		visit(value.Of(c.numbers))
	}
	for _, v := range c.values {
		visit(v)
	}
	if list := c.list.Load(); list != nil {
		visit(*list)
	}
	bytes := c.texts.size() + valueBytes*cap(c.values)
	if c.from != nil {
		bytes += 4 * cap(c.from.places)
	}
	return float64(bytes)
}

// typed returns a view of cell i as it was typed, if that was kept.
func (c *column) typed(i int) string {
	if c.texts.ends == nil {
		return ""
	}
	return c.texts.at(i)
}

// cell returns cell i: nothing if it is blank, and a view of its text if it is a flaw.
func (c *column) cell(i int) value.Value {
	switch {
	case c.values != nil:
		return c.values[i]
	case c.numbers != nil && !math.IsNaN(c.numbers.Data[i]):
		return value.Number(c.numbers.Data[i])
	case Trim(c.typed(i)) == "":
		return value.Nothing
	}
	return value.Text(c.typed(i))
}

// item returns cell i of a column that is a list, as a script gets it.
func (c *column) item(ledger *budget.Ledger, i int) (value.Value, error) {
	if c.numbers != nil && !math.IsNaN(c.numbers.Data[i]) {
		return value.Number(c.numbers.Data[i]), nil
	}
	if c.values == nil {
		text := c.typed(i)
		if err := ledger.Take(16 + len(text)); err != nil {
			return value.Value{}, err
		}
		return value.Text(strings.Clone(text)), nil
	}
	if c.values[i].IsNothing() {
		return value.Text(""), nil
	}
	return c.values[i], nil
}

// asList returns the cells of column j as a list.
func (t *Table) asList(meter budget.Meter, j int) (value.Value, error) {
	c, n := t.columns[j], t.Len()
	if list := c.list.Load(); list != nil {
		return *list, nil
	}
	ledger, context := budget.NewLedger(meter), ops.Context{Meter: meter}
	if err := ledger.Take(n * valueBytes); err != nil {
		return value.Value{}, err
	}
	var items ops.Collector
	for i := range n {
		item, err := c.item(ledger, i)
		if err == nil {
			err = items.Append(context, item)
		}
		if err != nil {
			return value.Value{}, err
		}
	}
	list, err := items.Finish(context)
	if err == nil {
		value.SetOrigin(list, t.origin(j))
		c.list.Store(&list)
	}
	return list, err
}

// noRow stands for a row of blanks among those that are picked.
const noRow = -1

func pick[T any](all []T, rows []int, blank T) []T {
	picked := make([]T, len(rows))
	for i, row := range rows {
		picked[i] = blank
		if row != noRow {
			picked[i] = all[row]
		}
	}
	return picked
}

func (c *column) pick(ledger *budget.Ledger, rows []int) (*column, error) {
	size := 8
	if c.values != nil {
		size = valueBytes
	}
	if err := ledger.Take(columnBytes + size*len(rows)); err != nil {
		return nil, err
	}
	part := new(column)
	switch {
	case c.values != nil:
		part.values = pick(c.values, rows, value.Nothing)
	case c.numbers != nil:
		part = numericColumn(pick(c.numbers.Data, rows, math.NaN()))
		part.mark = c.mark
	}
	if c.from != nil {
		part.from = &provenance{c.from.source, pick(c.from.places, rows, 0), c.from.column}
	}
	if c.texts.ends == nil || part.firstFlaw < 0 {
		return part, nil
	}
	for _, row := range rows {
		text := ""
		if row != noRow {
			text = c.texts.at(row)
		}
		if err := part.texts.add(ledger, text); err != nil {
			return nil, err
		}
		if err := ledger.Spend(8); err != nil {
			return nil, err
		}
	}
	return part, nil
}
