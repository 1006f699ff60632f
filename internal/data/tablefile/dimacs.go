package tablefile

import (
	"fmt"
	"strings"

	"github.com/tropic-lang/tropic/internal/base/fault"
)

// afterDIMACSComments returns a text from its first line that is neither empty nor starts with a c.
func afterDIMACSComments(text string) string {
	for {
		if text = strings.TrimLeft(text, " \t\n"); !strings.HasPrefix(text, "c") {
			return text
		}
		_, text, _ = strings.Cut(text, "\n")
	}
}

// dimacs reads a graph in the format of the DIMACS challenges: "p sp nodes arcs", and then a line "a from to weight"
// for each arc. A line "e from to" is an edge, which runs both ways and may have a weight. Lines about
// nodes are left out.
func (e *entryReader) dimacs() error {
	const comment = 'c'
	if ok, err := e.next(comment); err != nil {
		return err
	} else if !ok {
		return fault.New("%s has no line such as p sp 4 5, with its nodes and arcs", e.name).
			Try("check that it is a DIMACS graph, and that it is whole")
	}
	if len(e.words) != 4 || e.words[0] != "p" {
		return e.errLine("a problem line: p sp, the number of nodes and the number of arcs")
	}
	if err := e.sizes(e.words[2:], &e.rows, &e.promised); err != nil {
		return err
	}
	e.cols = e.rows
	hasCosts, nodeLines := e.words[1] == "min", 0
	err := e.expect(1)
	for more := true; more && err == nil; {
		switch more, err = e.next(comment); {
		case !more:
		case len(e.words[0]) == 1 && strings.ContainsAny(e.words[0], "nvdx"):
			nodeLines++
		case hasCosts && len(e.words) == 6: // a from to low capacity cost
			e.words = append(e.words[:3], e.words[5])
			err = e.dimacsArc()
		default:
			err = e.dimacsArc()
		}
	}
	if err == nil && hasCosts {
		e.warn(e.name + " is a flow problem: the matrix has its costs, and not its capacities or supplies")
	} else if err == nil && nodeLines > 0 {
		e.warn(fmt.Sprintf("%s: the matrix has the arcs, and leaves out %s about the nodes",
			e.name, fault.Count(nodeLines, "line")))
	}
	return err
}

func (e *entryReader) dimacsArc() error {
	isEdge := e.words[0] == "e" && (len(e.words) == 3 || len(e.words) == 4)
	if !isEdge && (e.words[0] != "a" || len(e.words) != 4) {
		return e.errLine("an arc: a, two nodes and a weight")
	}
	i, j, x, err := e.entry(e.words[1:], "node", "node")
	if err == nil {
		err = e.add(i, j, x)
	}
	if err == nil && isEdge {
		err = e.add(j, i, x)
	}
	return err
}
