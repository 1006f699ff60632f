package table

import (
	"slices"
	"strconv"
	"strings"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/fault"
)

// MaxColumns is the most columns that a file may have, as in a spreadsheet.
const MaxColumns = 1 << 14

// Kind is what a file itself says that a cell is.
type Kind uint8

// The kinds. A Number's text is in Go's syntax, and a Boolean's is true or false.
// An Uncalculated cell is a workbook's formula without a result, and its text is the formula, from its = on.
const (
	Untyped Kind = iota
	Number
	Boolean
	Uncalculated
)

// Cell is a cell as a file gives it.
type Cell struct {
	Text string
	Kind Kind
}

// Builder collects a file's cells, and then decides what each column holds.
type Builder struct {
	ledger *budget.Ledger
	source Source
	drafts []*draft
	places []int32
}

// draft is a column whose type is not yet known.
type draft struct {
	name string
	texts
	// kinds stops at the last cell whose kind the file gave.
	kinds []Kind
}

// NewBuilder returns a builder with no columns.
func NewBuilder(ledger *budget.Ledger, source Source) *Builder {
	return &Builder{ledger: ledger, source: source}
}

// MarkAsMap says that the columns lon and lat come from the geometry of a map file.
func (b *Builder) MarkAsMap() { b.source.isMap = true }

// Width is the number of columns.
func (b *Builder) Width() int { return len(b.drafts) }

// ErrTooWide is the error for a file with more than [MaxColumns] columns.
func ErrTooWide(file string) error {
	return fault.New("%s has more than the limit of %d columns", file, MaxColumns).
		Try("for a grid of plain numbers, use read_matrix")
}

// Rename gives column j another name.
func (b *Builder) Rename(j int, name string) { b.drafts[j].name = Trim(name) }

// AddColumn adds a column, which is blank in the rows so far.
func (b *Builder) AddColumn(name string) error {
	if len(b.drafts) == MaxColumns {
		return ErrTooWide(b.source.Name)
	}
	if err := b.ledger.Take(columnBytes + 2*len(name) + 4*len(b.places)); err != nil {
		return err
	}
	column := &draft{name: strings.Clone(Trim(name)), texts: texts{ends: make([]uint32, len(b.places))}}
	b.drafts = append(b.drafts, column)
	return nil
}

// AddRow adds the row at the given line or row of the source. It has at most a cell for each
// column; the rest are blank.
func (b *Builder) AddRow(place int, cells []Cell) (err error) {
	work := 16 * len(b.drafts)
	for j, d := range b.drafts {
		var cell Cell
		if j < len(cells) {
			cell = cells[j]
		}
		if cell.Kind != Untyped {
			if d.kinds, err = budget.Grow(b.ledger, d.kinds, len(b.places)+1-len(d.kinds), 1); err != nil {
				return err
			}
			d.kinds = append(d.kinds[:len(b.places)], cell.Kind)
		}
		if err := d.add(b.ledger, cell.Text); err != nil {
			return err
		}
		work += len(cell.Text)
	}
	if b.places, err = budget.Grow(b.ledger, b.places, 1, 4); err != nil {
		return err
	}
	b.places = append(b.places, int32(place))
	return b.ledger.Spend(work + 16)
}

// Finish returns the table. The builder cannot be used again.
func (b *Builder) Finish(rules Rules, warn func(message string)) (*Table, error) {
	b.nameColumns()
	t := &Table{places: b.places}
	names := make([]string, len(b.drafts))
	for j, d := range b.drafts {
		names[j] = d.name
	}
	t.heading = newHeading(b.source, names)
	asText := make([]bool, len(names))
	for _, name := range rules.Text {
		j, err := t.Find(name)
		if err != nil {
			return nil, err
		}
		asText[j] = true
	}
	var err error
	warnOfColumn := func(message string) { warn(b.source.Name + ", " + message) }
	if t.columns, err = rules.decide(b.ledger, b.drafts, asText, warnOfColumn); err != nil {
		return nil, err
	}
	t.markOrigins()
	return t, b.ledger.Settle()
}

// nameColumns drops columns with neither a name nor contents, and gives each of the others a name of its own.
func (b *Builder) nameColumns() {
	for j, d := range b.drafts {
		if d.name == "" && len(d.bytes) > 0 {
			d.name = "column" + strconv.Itoa(j+1)
		}
	}
	b.drafts = slices.DeleteFunc(b.drafts, func(d *draft) bool { return d.name == "" })
	uses, numbered := map[string]int{}, map[string]int{}
	for _, d := range b.drafts {
		uses[d.name]++
	}
	for _, d := range b.drafts {
		if shared := d.name; uses[shared] > 1 {
			for uses[d.name] > 0 {
				numbered[shared]++
				d.name = shared + "_" + strconv.Itoa(numbered[shared])
			}
			uses[d.name] = 1
		}
	}
}
