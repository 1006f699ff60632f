package tablefile

import (
	"strconv"
	"strings"

	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/data/table"
)

// tsplibTable reads the coordinates of a TSPLIB file as they are written.
func (r *reader) tsplibTable(text string) (*table.Table, error) {
	s := &splitter{reader: r, rest: text, line: 1, separator: oneColumn, widest: table.MaxColumns}
	keys, err := r.tsplibKeys(s)
	if err != nil {
		return nil, err
	}
	s.separator = ' '
	b := table.NewBuilder(r.ledger, r.lines())
	ended := false
	err = each(s, func(next row) error {
		label := next.cells[0].Text
		if ended = ended || label == "EOF" || strings.Contains(label, "_SECTION"); ended || label == "" {
			return nil
		}
		return r.addNode(b, next)
	})
	if err != nil {
		return nil, err
	}
	t, err := b.Finish(r.Rules)
	if err != nil {
		return nil, err
	}
	if stated, ok := keys["DIMENSION"]; ok && stated != strconv.Itoa(t.Len()) {
		return nil, fault.New("%s has %s, but its DIMENSION is %s", r.name, fault.Count(t.Len(), "node"), table.Quote(stated)).Try("check that the file is whole")
	}
	if keys["EDGE_WEIGHT_TYPE"] == "GEO" {
		r.warn(r.name + " gives latitude and longitude as degrees.minutes, which were not converted: 38.24 means 38°24′")
	}
	return t, nil
}

// tsplibKeys reads up to the coordinates, and returns the two keys that bear on them.
func (r *reader) tsplibKeys(s *splitter) (map[string]string, error) {
	keys := map[string]string{}
	for {
		next, ok, err := s.next()
		if err != nil {
			return nil, err
		}
		if !ok {
			return nil, fault.New("%s has no NODE_COORD_SECTION", r.name).Try("only TSPLIB files that give coordinates can be read")
		}
		key, setting, _ := strings.Cut(strings.ToUpper(opening(next.cells[0].Text)), ":")
		switch key = table.Trim(key); key {
		case "NODE_COORD_SECTION", "DISPLAY_DATA_SECTION":
			return keys, nil
		case "DIMENSION", "EDGE_WEIGHT_TYPE":
			keys[key] = table.Trim(setting)
		}
	}
}

func (r *reader) addNode(b *table.Builder, node row) error {
	names := []string{"id", "x", "y", "z"}
	if n := len(node.cells); n < 3 || n > len(names) || (b.Width() > 0 && n != b.Width()) {
		return r.errAt(node.place, "a node has %s", fault.Count(n, "field")).Try("give every node a number and its two, or three, coordinates")
	}
	for _, name := range names[b.Width():len(node.cells)] {
		if err := b.AddColumn(name); err != nil {
			return err
		}
	}
	for j, cell := range node.cells {
		// Some files pad with zeros, which elsewhere would mark an identifier.
		if x, ok := table.ParseNumber(cell.Text, table.Point); ok && !strings.Contains(cell.Text, ",") {
			node.cells[j] = numberCell(x)
		}
	}
	return b.AddRow(node.place, node.cells)
}
