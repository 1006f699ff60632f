package table

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/script/ops"
	"github.com/tropic-lang/tropic/internal/script/value"
)

// partition sorts the rows of a table by what some of its columns hold.
type partition struct {
	table   *Table
	columns []int
	// parts holds the rows of each key, in order of first appearance, and positions finds a key's part.
	parts     [][]int
	positions map[string]int
	// partOf holds each row's part.
	partOf []int
}

func (t *Table) partition(ledger *budget.Ledger, names ...string) (*partition, error) {
	p := &partition{table: t, positions: map[string]int{}}
	if t.IsVoid() {
		return p, nil
	}
	for _, name := range names {
		j, err := t.Find(name)
		if err != nil {
			return nil, err
		}
		p.columns = append(p.columns, j)
	}
	if err := ledger.Take(24 * t.Len()); err != nil {
		return nil, err
	}
	p.partOf = make([]int, t.Len())
	for i := range p.partOf {
		key, err := p.key(i)
		if err != nil {
			return nil, err
		}
		k, known := p.positions[key]
		if !known {
			k = len(p.parts)
			p.positions[key], p.parts = k, append(p.parts, nil)
			err = ledger.Take(96 + len(key))
		}
		p.parts[k], p.partOf[i] = append(p.parts[k], i), k
		if err = cmp.Or(err, ledger.Spend(64+len(key))); err != nil {
			return nil, err
		}
	}
	return p, nil
}

// key spells the cells of row i so that a number matches its digits in a column of text, and spaces
// at the ends do not count.
func (p *partition) key(i int) (string, error) {
	parts := make([]string, len(p.columns))
	for k, j := range p.columns {
		switch cell := p.table.Shown(i, j); cell.Obj.(type) {
		case nil:
			parts[k] = strconv.FormatFloat(cell.Num+0, 'f', -1, 64)
		case value.String, value.Bool:
			parts[k] = norm.NFC.String(Trim(spell(cell)))
		default:
			if !cell.IsNothing() {
				return "", fault.New("%s: %s cannot be a key", p.table.cellPlace(i, j), cell.Phrase()).
					Try("choose a column of names or numbers")
			}
		}
		parts[k] = strconv.Quote(parts[k])
	}
	return strings.Join(parts, ", "), nil
}

// blank returns the first column of the key in which row i is blank, or -1.
func (p *partition) blank(i int) int {
	for _, j := range p.columns {
		if p.table.Shown(i, j).IsNothing() {
			return j
		}
	}
	return -1
}

// label returns the key of a part as a script gets it: a cell, or a record of the cells if there are several.
func (p *partition) label(meter budget.Meter, part int) (value.Value, error) {
	var names []string
	var cells []value.Value
	for _, j := range p.columns {
		cell := p.table.Shown(p.parts[part][0], j)
		if _, isText := cell.Obj.(value.String); isText || cell.IsNothing() {
			cell = value.Text(strings.Clone(Trim(spell(cell))))
		}
		if !slices.Contains(names, p.table.names[j]) {
			names, cells = append(names, p.table.names[j]), append(cells, cell)
		}
	}
	if len(cells) == 1 {
		return cells[0], nil
	}
	return value.NewRecord(meter, names, cells...)
}

// labels returns the keys of all the parts, as a vector if they are numbers.
func (p *partition) labels(meter budget.Meter) (value.Value, error) {
	var all ops.Collector
	context := ops.Context{Meter: meter}
	for part := range p.parts {
		label, err := p.label(meter, part)
		if err == nil {
			err = all.Append(context, label)
		}
		if err != nil {
			return value.Value{}, err
		}
	}
	return all.Finish(context)
}

// quoted returns the key of row i for a message.
func (p *partition) quoted(i int) string {
	key, _ := p.key(i) // the partition has read every key
	return value.Shorten(key)
}
