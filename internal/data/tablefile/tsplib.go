package tablefile

import (
	"slices"
	"strconv"
	"strings"

	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/data/table"
)

// tsplibTable reads the coordinates of a TSPLIB file as they are written.
func (r *reader) tsplibTable(text string) (*table.Table, error) {
	s := &splitter{reader: r, rest: text, line: 1, separator: oneColumn, widest: table.MaxColumns}
	sections := []string{"NODE_COORD_SECTION"}
	if !strings.Contains(text, sections[0]) {
		sections = append(sections, "DISPLAY_DATA_SECTION")
	}
	keys, section, err := r.tsplibKeys(s, sections...)
	if err != nil {
		return nil, err
	}
	if section == "" {
		return nil, fault.New("%s has no NODE_COORD_SECTION", r.name).
			Try("for a TSPLIB file that gives a matrix of distances, use read_matrix")
	}
	s.separator = ' '
	b := table.NewBuilder(r.ledger, r.lines())
	ended := false
	err = each(s, func(next row) error {
		label := next.cells[0].Text
		if ended = ended || endsSection(label); ended || label == "" {
			return nil
		}
		return r.addNode(b, next)
	})
	if err != nil {
		return nil, err
	}
	t, err := b.Finish(r.Rules, r.warn)
	if err != nil {
		return nil, err
	}
	if stated, ok := keys["DIMENSION"]; ok && stated != strconv.Itoa(t.Len()) {
		return nil, fault.New("%s has %s, but its DIMENSION is %s", r.name,
			fault.Count(t.Len(), "node"), table.Quote(stated)).
			Try("check that the file is whole")
	}
	if section == "DISPLAY_DATA_SECTION" || keys["EDGE_WEIGHT_TYPE"] == "EXPLICIT" {
		r.warn(r.name + " has coordinates only for drawing; its distances are a matrix, which read_matrix reads")
	}
	if keys["EDGE_WEIGHT_TYPE"] == "GEO" {
		r.warn(r.name + " gives latitude and longitude as degrees.minutes, which were not converted: " +
			"38.24 means 38°24′")
	}
	return t, nil
}

func endsSection(word string) bool { return word == "EOF" || strings.Contains(word, "_SECTION") }

// tsplibKeys reads up to one of the sections, and returns the keys that bear on it, and its name or else "".
func (r *reader) tsplibKeys(s *splitter, sections ...string) (keys map[string]string, section string, err error) {
	keys = map[string]string{}
	for {
		next, ok, err := s.next()
		if !ok || err != nil {
			return keys, "", err
		}
		key, setting, _ := strings.Cut(strings.ToUpper(opening(next.cells[0].Text)), ":")
		switch key = table.Trim(key); {
		case slices.Contains(sections, key):
			return keys, key, nil
		case key == "TYPE" || key == "DIMENSION" || key == "EDGE_WEIGHT_TYPE" || key == "EDGE_WEIGHT_FORMAT":
			keys[key] = table.Trim(setting)
		}
	}
}

func (r *reader) addNode(b *table.Builder, node row) error {
	names := []string{"id", "x", "y", "z"}
	if n := len(node.cells); n < 3 || n > len(names) || (b.Width() > 0 && n != b.Width()) {
		return r.errAt(node.place, "a node has %s", fault.Count(n, "field")).
			Try("give every node a number and its two, or three, coordinates")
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
