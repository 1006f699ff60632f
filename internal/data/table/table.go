// Package table is the value that holds rows of data, and the rules by which cells become numbers.
//
// A table never changes, so runs may share it. A cell that cannot be a number is kept, and is an error only when used.
package table

import (
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/script/value"
)

const valueBytes = int(value.Bytes)

// Source says where a table came from, for errors.
type Source struct {
	// Name is the file, and Unit what its rows are counted in: "line" or "row".
	Name, Unit string
	// isMap says that the columns lon and lat come from the geometry of a map file.
	isMap bool
}

// Place names one of the source's lines or rows.
func (s Source) Place(n int) string { return fmt.Sprintf("%s, %s %d", s.Name, s.Unit, n) }

// Table is named columns of one length.
type Table struct {
	*heading
	columns []*column
	// places holds each row's number in the source.
	places []int32
}

// heading is what a table has in common with selections of its rows.
type heading struct {
	source Source
	names  []string
	// exact and folded give a name's position. In folded, -1 stands for several.
	exact, folded map[string]int
}

func newHeading(source Source, names []string) *heading {
	h := &heading{source, names, make(map[string]int, len(names)), make(map[string]int, len(names))}
	for j, name := range names {
		h.exact[name] = j
		key := fold(name)
		if _, taken := h.folded[key]; taken {
			j = -1
		}
		h.folded[key] = j
	}
	return h
}

func fold(name string) string {
	return norm.NFC.String(strings.ToLower(strings.Join(strings.Fields(name), " ")))
}

// Find returns the position of the column that has the name, exactly or else ignoring case and spaces.
func (h *heading) Find(name string) (int, error) {
	j, found := h.exact[name]
	if !found {
		j, found = h.folded[fold(name)]
	}
	switch {
	case !found:
		return 0, h.errNoColumn(name)
	case j < 0:
		alike := slices.DeleteFunc(slices.Clone(h.names), func(known string) bool { return fold(known) != fold(name) })
		return 0, fault.New("%s has several columns like %s: %s", h.source.Name, name, fault.List(alike)).
			Try("write one of them exactly")
	}
	return j, nil
}

func (h *heading) errNoColumn(name string) error {
	err := fault.New("%s has no column %s", h.source.Name, name).Try("its columns are %s", fault.List(h.names))
	if _, repeated := h.folded[fold(name)+"_2"]; repeated {
		return err.Try("columns that share a name are numbered: write %s_1 or %s_2", name, name)
	}
	if nearest := fault.Nearest(name, h.names); nearest != "" {
		return err.Try("did you mean %s? Its columns are %s", nearest, fault.List(h.names))
	}
	return err
}

// FieldNames implements [value.Fielder].
func (h *heading) FieldNames() []string { return h.names }

// Type implements [value.Object].
func (*Table) Type() string { return "table" }

// Len implements [value.Sequence].
func (t *Table) Len() int { return len(t.places) }

// IsVoid reports whether the table came from an empty list. Every name is then taken for an empty column.
func (t *Table) IsVoid() bool { return len(t.places) == 0 && len(t.columns) == 0 }

// Place says where row i came from.
func (t *Table) Place(i int) string { return t.source.Place(int(t.places[i])) }

// IsMap reports whether the columns lon and lat come from the geometry of a map file.
func (t *Table) IsMap() bool { return t.source.isMap }

// origin describes column j without holding on to the table.
func (t *Table) origin(j int) *value.Origin {
	from := t.provenance(j)
	return &value.Origin{Column: from.column, Place: from.place, Type: t.TypeBeside(j)}
}

// TypeBeside gives the cells of site_type if column j is site_coordinates, with any prefix or none, and is otherwise
// nil. That is how a GeoJSON geometry spreads over columns.
func (t *Table) TypeBeside(j int) func(i int) value.Value {
	prefix, isCoordinates := strings.CutSuffix(strings.ToLower(t.names[j]), "coordinates")
	if k, ok := t.folded[prefix+"type"]; isCoordinates && ok && k >= 0 {
		return t.columns[k].cell
	}
	return nil
}

func (t *Table) provenance(j int) provenance {
	if from := t.columns[j].from; from != nil {
		return *from
	}
	return provenance{t.source, t.places, t.names[j]}
}

// markOrigins tells the new numeric columns of a table where they are from.
func (t *Table) markOrigins() {
	for j, c := range t.columns {
		if c.numbers != nil && value.OriginOf(value.Of(c.numbers)) == nil {
			value.SetOrigin(value.Of(c.numbers), t.origin(j))
		}
	}
}

// Measure implements [value.Holder].
func (t *Table) Measure(visit func(value.Value)) float64 {
	bytes := 4 * float64(cap(t.places))
	for j, c := range t.columns {
		bytes += columnBytes + 2*float64(len(t.names[j])) + c.measure(visit)
	}
	return bytes
}

// Field implements [value.Fielder]. After the first time, it takes constant time.
func (t *Table) Field(meter budget.Meter, name string) (value.Value, error) {
	if t.IsVoid() {
		return value.VectorOf(nil), nil
	}
	j, err := t.Find(name)
	if err != nil {
		return value.Value{}, err
	}
	c := t.columns[j]
	if c.numbers == nil {
		return t.asList(meter, j)
	}
	if c.firstFlaw >= 0 {
		return value.Value{}, t.errFlaw(c.firstFlaw, j)
	}
	return value.Of(c.numbers), nil
}

// FieldOrText is [Table.Field], but a numeric column with a cell that is text comes as a list, for
// a caller that can read it.
func (t *Table) FieldOrText(meter budget.Meter, name string) (value.Value, error) {
	j, err := t.Find(name)
	if err != nil {
		return value.Value{}, err
	}
	if c := t.columns[j]; c.numbers != nil && c.firstFlaw >= 0 && !c.cell(c.firstFlaw).IsNothing() {
		return t.asList(meter, j)
	}
	return t.Field(meter, name)
}

// Numbers returns a numeric column, which is only for reading, or says which cell is not a number.
func (t *Table) Numbers(meter budget.Meter, name string) ([]float64, error) {
	v, err := t.Field(meter, name)
	shape, numbers, ok := value.Numbers(v)
	if err != nil || t.Len() == 0 || (ok && shape.Rank == value.Vector) {
		return numbers, err
	}
	j, _ := t.Find(name)
	return nil, t.errNotNumeric(meter, j)
}

// At implements [value.Sequence].
func (t *Table) At(_ budget.Meter, i int) (value.Value, error) { return value.Of(Row{t, i}), nil }

// Select implements [value.Sequence].
func (t *Table) Select(meter budget.Meter, rows []int) (value.Value, error) {
	part, err := t.pick(budget.NewLedger(meter), rows)
	return value.Of(part), err
}

func (t *Table) pick(ledger *budget.Ledger, rows []int) (*Table, error) {
	if err := ledger.Take(4 * len(rows)); err != nil {
		return nil, err
	}
	part := &Table{t.heading, make([]*column, len(t.columns)), pick(t.places, rows, 0)}
	for j, c := range t.columns {
		var err error
		if part.columns[j], err = c.pick(ledger, rows); err != nil {
			return nil, err
		}
	}
	part.markOrigins()
	return part, nil
}

// Export implements [value.Exporter].
func (t *Table) Export(meter budget.Meter) (value.Value, error) {
	ledger := budget.NewLedger(meter)
	if err := ledger.Take(t.Len() * valueBytes); err != nil {
		return value.Value{}, err
	}
	records := make([]value.Value, t.Len())
	for i := range records {
		var err error
		if records[i], err = (Row{t, i}).record(ledger); err != nil {
			return value.Value{}, err
		}
	}
	return value.NewList(meter, records)
}

func (t *Table) String() string {
	return fmt.Sprintf("<table: %s, %s>", fault.Count(t.Len(), "row"), fault.Count(len(t.names), "column"))
}
