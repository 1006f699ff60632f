package parser

import (
	"math"
	"strings"
)

// arrayShape is how an author laid out an array literal.
type arrayShape struct {
	spaced  bool // spaces separate entries
	rows    bool // line ends separate rows
	broken  bool // an entry starts a line
	hanging bool // the first entry is on the bracket's line
	padded  bool // more than a space stands between two tokens of a line
	// leftmost is the least column at which a line starts inside it.
	leftmost int
}

// isGrid reports whether the array may have been aligned in columns. It then moves only as a whole.
func (s arrayShape) isGrid() bool { return s.broken && (s.spaced || s.rows || s.hanging || s.padded) }

func (p *printer) shapeOf(array *enclosure) arrayShape {
	s := arrayShape{hanging: !p.tokens[array.open+1].startsLine, leftmost: math.MaxInt}
	for i := array.open + 1; i < array.close; i++ {
		t := &p.tokens[i]
		if t.startsLine {
			s.leftmost = min(s.leftmost, p.sourceColumn(i))
		} else if t.spaced && p.gapBefore(i) != " " {
			s.padded = true
		}
		if t.within == array {
			s.spaced = s.spaced || t.separator == spaceToken
			s.rows = s.rows || t.separator == newlineToken || t.is(";")
			s.broken = s.broken || t.startsLine
		}
	}
	return s
}

// shiftOf returns how far the rows of a grid move, once its bracket has been written.
func (p *printer) shiftOf(array *enclosure, s arrayShape) int {
	inside := p.margin + indentStep
	if !s.hanging {
		return inside - s.leftmost
	}
	// The rows follow the bracket, but stay right of the statement's start.
	bracket := p.column - 1
	return max(bracket-p.sourceColumn(array.open), min(inside, bracket)-s.leftmost)
}

func (p *printer) sourceColumn(i int) int {
	before := p.file.Text[:p.tokens[i].Start]
	return advance(0, before[strings.LastIndexByte(before, '\n')+1:])
}
