package tablefile

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/data/table"
)

// sampleSize is how many rows are looked at to find the separator and the header.
const sampleSize = 100

const cellBytes, rowBytes = 24, 96

// rows is a source of rows: delimited text, or a sheet.
type rows interface {
	// next returns a row, which is valid until the next call, or false at the end.
	next() (row, bool, error)
}

// row is the cells at a line of text or a row of a sheet.
type row struct {
	// place is its first line or row, and last its last.
	place, last int
	cells       []table.Cell
	// wide lists a sheet's cells that are merged side by side. The value is in the first.
	wide []span
	// emptyAbove counts the empty rows just above that a sheet, or a matrix's text, did not give.
	emptyAbove int
	// isQuotedBlank marks "" in a file of one column, which unlike an empty line is surely a row.
	isQuotedBlank bool
}

func (r row) isEmpty() bool { return r.extent() == 0 && !r.isQuotedBlank }

// text returns the text in column j, which may lie past the row's end.
func (r row) text(j int) string {
	if j >= len(r.cells) {
		return ""
	}
	return r.cells[j].Text
}

// extent is the number of cells up to the last filled one.
func (r row) extent() int {
	n := len(r.cells)
	for n > 0 && r.cells[n-1].Text == "" {
		n--
	}
	return n
}

func (r row) count(holds func(text string) bool) int {
	n := 0
	for _, cell := range r.cells {
		if holds(cell.Text) {
			n++
		}
	}
	return n
}

func (r row) filled() int  { return r.count(func(text string) bool { return text != "" }) }
func (r row) numbers() int { return r.count(table.IsNumber) }

func (r row) isComment() bool { return strings.HasPrefix(r.cells[0].Text, "#") }

// sample returns the first rows that are not empty, from the header on if its place is given.
func (r *reader) sample(source rows) ([]row, error) {
	var sample []row
	for len(sample) < sampleSize {
		next, ok, err := source.next()
		if !ok || err != nil {
			return sample, err
		}
		if next.place >= r.Header && !next.isEmpty() {
			if err := r.ledger.Take(cellBytes * len(next.cells)); err != nil {
				return nil, err
			}
			next.cells = slices.Clone(next.cells)
			sample = append(sample, next)
		}
	}
	return sample, nil
}

// commonest returns the most frequent size above 1, and how many rows have it. The greater size wins a tie.
func commonest(sample []row, size func(row) int) (usual, count int) {
	usual = 1
	counts := map[int]int{}
	for _, r := range sample {
		if n := size(r); n > 1 {
			if counts[n]++; counts[n] > count || (counts[n] == count && n > usual) {
				usual, count = n, counts[n]
			}
		}
	}
	return usual, count
}

// findHeader returns the position of the first row that spans the table. Rows above it are titles and notes.
// A row is passed over only if it cannot be data: it is too narrow, or has no numbers and stands apart.
func findHeader(sample []row) int {
	width, _ := commonest(sample, row.extent)
	filled, _ := commonest(sample, row.filled)
	spans := func(r row) bool { return r.extent() >= width && 2*r.filled() > filled }
	first := max(slices.IndexFunc(sample, spans), 0)
	// A header that leaves its last names out is still the header, so that the extra cells are reported.
	if above := first - 1; above >= 0 && sample[first].numbers() > 0 &&
		sample[above].filled() > 1 && sample[above].numbers() == 0 {
		return above
	}
	for i := first; i+2 < len(sample) && (sample[i].numbers() == 0 || sample[i].isComment() || i == first); i++ {
		next := sample[i+1]
		setApart := next.place > sample[i].place+1 || (sample[i].isComment() && !next.isComment())
		if setApart && next.filled() >= width && next.numbers() == 0 && sample[i+2].numbers() > 0 {
			return i + 1
		}
	}
	return first
}

// looksLikeData reports whether a supposed header has numbers wherever the row below does, and not just years.
func looksLikeData(header, below row) bool {
	for j, cell := range below.cells[:min(len(below.cells), len(header.cells))] {
		if name := header.cells[j].Text; table.IsNumber(cell.Text) && name != "" && !table.IsNumber(name) {
			return false
		}
	}
	return header.numbers() > header.count(isYear)
}

func isYear(text string) bool {
	year, err := strconv.Atoi(text)
	return err == nil && year >= 1900 && year <= 2100
}

// header returns the row of names, and the rows of the sample below it.
func (r *reader) header(source table.Source, sample []row) (row, []row, error) {
	switch {
	case r.Header > 0 && (len(sample) == 0 || sample[0].place != r.Header):
		return row{}, nil, fault.New("%s has no column names", source.Place(r.Header)).
			Try("count from 1, empty %ss included", source.Unit)
	case len(sample) == 0:
		return row{}, nil, r.errEmpty()
	case r.Header > 0:
		return sample[0], sample[1:], nil
	case r.Header == NoHeader:
		return row{}, sample, nil
	}
	first := findHeader(sample)
	for upper := max(first-1, 0); upper <= first && upper+2 < len(sample); upper++ {
		if sample[upper].filled() > 1 && isUpperTier(sample[upper], sample[upper+1]) && !isUnitRow(sample[upper+1:]) {
			return joinTiers(sample[upper], sample[upper+1]), sample[upper+2:], nil
		}
	}
	sample = sample[first:]
	header := sample[0]
	if looksLikeData(header, sample[min(1, len(sample)-1)]) {
		return row{}, nil, fault.New("%s holds numbers where the column names should be", source.Place(header.place)).
			Try("write header = 0 if there are no names, or header = %d if these are they; "+
				"read_matrix reads plain numbers", header.place)
	}
	header.cells[0].Text = strings.TrimPrefix(header.cells[0].Text, "# ")
	return header, sample[1:], nil
}

// gridTable reads a header and the rows below it.
func (r *reader) gridTable(source table.Source, grid rows) (*table.Table, error) {
	sample, err := r.sample(grid)
	if err != nil {
		return nil, err
	}
	header, sample, err := r.header(source, sample)
	if err != nil {
		return nil, err
	}
	_, isText := grid.(*splitter)
	body := gridBody{Builder: table.NewBuilder(r.ledger, source), source: source, fixed: isText && r.Header != NoHeader}
	body.header, body.lastLine = header, header.last
	if r.Header != NoHeader && isUnitRow(sample) {
		body.lastLine, sample = sample[0].last, sample[1:]
	}
	body.isOneColumn = header.filled() <= 1 && !slices.ContainsFunc(sample, func(r row) bool { return r.filled() > 1 })
	for _, cell := range header.cells {
		if err := body.AddColumn(cell.Text); err != nil {
			return nil, err
		}
	}
	for _, next := range sample {
		if err := body.add(next); err != nil {
			return nil, err
		}
	}
	if err := each(grid, body.add); err != nil {
		return nil, err
	}
	if isTotal(body.lastLabel) {
		r.warn(fmt.Sprintf("%s looks like a total, and was read as a row like the others; t[1:end-1] leaves it out",
			source.Place(body.lastPlace)))
	}
	return body.Finish(r.Rules, r.warn)
}

func isTotal(label string) bool {
	label = strings.ToLower(strings.TrimSuffix(opening(label), ":"))
	return slices.Contains([]string{"total", "totals", "grand total", "sum"}, label)
}

func each(grid rows, visit func(row) error) error {
	for {
		next, ok, err := grid.next()
		if ok && err == nil {
			err = visit(next)
		}
		if !ok || err != nil {
			return err
		}
	}
}

// gridBody takes the rows below a header.
type gridBody struct {
	*table.Builder
	source table.Source
	// fixed refuses a row that is wider than the header. In text, that is the sign of a stray separator.
	fixed bool
	// isOneColumn makes an empty line between two rows a blank cell.
	isOneColumn bool
	header      row
	// lastLine is where the latest row ended.
	lastLine  int
	lastLabel string
	lastPlace int
}

func (b *gridBody) add(next row) error {
	if next.isEmpty() {
		return nil
	}
	for line := b.lastLine + 1; b.isOneColumn && b.lastLine > 0 && line < next.place; line++ {
		if err := b.AddRow(line, nil); err != nil {
			return err
		}
	}
	b.lastLine = next.last
	next.spreadWide(func(j int) bool { return b.header.text(j) != "" })
	extent := next.extent()
	for b.Width() < extent {
		if b.fixed {
			return fault.New("%s has %d cells, but the header has %d", b.source.Place(next.place), extent, b.Width()).
				Try("put quotes around a cell that holds the separator, " +
					"or say how the file is laid out with separator = or header =")
		}
		if err := b.AddColumn(""); err != nil {
			return err
		}
	}
	b.lastLabel, b.lastPlace = next.cells[0].Text, next.place
	return b.AddRow(next.place, next.cells[:extent])
}
