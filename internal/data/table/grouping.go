package table

import (
	"fmt"
	"strings"
)

// grouping gathers the signs that a column's 1.200 is twelve hundred, although the point is the decimal mark elsewhere.
type grouping struct {
	// example is a cell that reads both ways. If padded, it ends in a zero.
	example string
	padded  bool
	// whole says that a cell is below 1000 and has no mark, and refuted that a cell cannot be a grouped whole number.
	whole, refuted bool
}

// add counts a trimmed cell.
func (g *grouping) add(text string) {
	switch x, r := scan(text); r {
	case pointDoubt, commaDoubt:
		if !g.padded {
			g.example, g.padded = text, strings.HasSuffix(text, "0")
		}
	case either:
		g.whole = true
		g.refuted = g.refuted || x >= 1000 || x <= -1000
	case notNumber:
	default:
		g.refuted = true
	}
}

// isPossible reports whether what was taken for the decimal mark could part thousands in every cell.
func (g *grouping) isPossible(mark Mark) bool {
	return !g.refuted && mark != 0 && strings.ContainsRune(g.example, rune(mark))
}

// isLikely is true of 1.200 beside 300: whoever pads decimals with zeros would have written 300.000.
func (g *grouping) isLikely(mark Mark) bool { return g.isPossible(mark) && g.padded && g.whole }

func (g *grouping) warning(subject string, mark Mark, remedy string) string {
	return fmt.Sprintf("%s: %s was read with %q as the decimal mark, but that may part thousands; %s",
		subject, Quote(g.example), string(mark), remedy)
}

// groupedRemedy says how to read one column with another mark than the rest of its file.
func groupedRemedy(name string, decimal Mark) string {
	return fmt.Sprintf("read it with text = %q and write number(%s, %q)", name, ScriptName(name), string(decimal))
}

// other returns the mark that parts thousands where m is the decimal mark.
func (m Mark) other() Mark { return Point + Comma - m }
