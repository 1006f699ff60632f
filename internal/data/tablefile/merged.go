package tablefile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/tropic-lang/tropic/internal/data/table"
)

// block is a range of a sheet's cells that shows one value: merged cells, or the results of one array formula.
// Columns count from 0, and rows from 1.
type block struct {
	top, bottom, left, right int
	isFormula                bool
	// cell is the value, once the sheet has reached it.
	cell table.Cell
}

const blockBytes = 64

func parseBlock(ref string) (block, bool) {
	first, last, _ := strings.Cut(ref, ":")
	left, top, errFirst := excelize.CellNameToCoordinates(first)
	right, bottom, errLast := excelize.CellNameToCoordinates(last)
	isValid := errFirst == nil && errLast == nil && left <= right && top <= bottom
	return block{top: top, bottom: bottom, left: left - 1, right: right - 1}, isValid
}

func (s *sheet) cellName(place, column int) string {
	name, _ := excelize.CoordinatesToCellName(column+1, place) // a place off the sheet has no name
	return name
}

// fillBlocks gives a row the values that reach down into it. A value that reaches across is only noted, since it may be
// a title, or a cell made wider, and only the row's reader can tell.
func (s *sheet) fillBlocks(r *row) error {
	for ; len(s.blocks) > 0 && s.blocks[0].top <= r.place; s.blocks = s.blocks[1:] {
		b := s.blocks[0]
		if b.top < r.place || b.left >= len(r.cells) {
			continue
		}
		if b.cell = r.cells[b.left]; b.cell.Text != "" && (!b.isFormula || b.cell.Kind == table.Uncalculated) {
			s.open = append(s.open, b)
		}
	}
	s.open = slices.DeleteFunc(s.open, func(b block) bool { return b.bottom < r.place })
	for _, b := range s.open {
		if err := s.ledger.Spend(16 + b.right - b.left); err != nil {
			return err
		}
		if b.isFormula {
			r.fill(b.left, b.right, b.cell)
			continue
		}
		if b.top < r.place {
			r.fill(b.left, b.left, b.cell)
			s.noteRepeated(b.cell, b.top, b.left)
		}
		if b.right > b.left {
			r.wide = append(r.wide, span{b.left, b.right})
		}
		if len(r.cells) == b.left+1 && r.filled() == 1 {
			r.last = b.bottom
		}
	}
	return nil
}

// noteRepeated remembers the first merged number that was given to a second cell.
func (s *sheet) noteRepeated(cell table.Cell, place, column int) {
	if cell.Kind == table.Number {
		s.repeated = cmp.Or(s.repeated, s.cellName(place, column))
	}
}

// span is the columns, from 0, of cells that are merged side by side.
type span struct{ first, last int }

// fill sets the cells of some columns.
func (r *row) fill(first, last int, cell table.Cell) {
	if missing := last + 1 - len(r.cells); missing > 0 {
		r.cells = append(r.cells, make([]table.Cell, missing)...)
	}
	for j := first; j <= last; j++ {
		r.cells[j] = cell
	}
}

// spreadWide gives each merged value to the columns that it covers, of those that take it.
// A lone text is a note and not a value, so it stays in its first cell.
func (r *row) spreadWide(takes func(column int) bool) {
	if len(r.wide) == 0 || (r.filled() == 1 && r.numbers() == 0) {
		return
	}
	for _, s := range r.wide {
		for j := s.first + 1; j <= s.last; j++ {
			if takes(j) {
				r.fill(j, j, r.cells[s.first])
			}
		}
	}
}

// isUpperTier reports whether a header has names that are merged over several names in the row below.
func isUpperTier(header, below row) bool {
	isSplit := func(s span) bool { return below.text(s.first) != "" && below.text(s.first+1) != "" }
	return below.place == header.place+1 && slices.ContainsFunc(header.wide, isSplit) &&
		below.numbers() == below.count(isYear) &&
		(below.numbers() == 0 || below.text(0) == "" || below.text(0) == header.text(0))
}

// joinTiers makes one header of two. A lower name stands alone unless it comes twice, as lat does under Start and End.
func joinTiers(upper, lower row) row {
	upper.spreadWide(func(int) bool { return true })
	uses := map[string]int{}
	for _, cell := range lower.cells {
		uses[cell.Text]++
	}
	for j, cell := range upper.cells {
		switch name := lower.text(j); {
		case name == "":
			lower.fill(j, j, cell)
		case uses[name] > 1 && cell.Text != "" && cell.Text != name:
			lower.cells[j].Text = fmt.Sprintf("%s_%s", cell.Text, name)
		}
	}
	return lower
}
