package tablefile

import (
	"strconv"
	"strings"

	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/data/shape"
	"github.com/tropic-lang/tropic/internal/data/table"
)

func (r *reader) jsonTable(text string) (*table.Table, error) {
	top, several, err := r.document(text)
	if err != nil {
		return nil, err
	}
	var system shape.System
	if !several {
		if strings.Contains(text, `"Topology"`) && top.Member("type").Str() == "Topology" {
			return nil, r.errForeign("TopoJSON", fromGIS)
		}
		if strings.Contains(text, `"crs"`) {
			system = systemOf(top, system)
		}
		top = recordsOf(top)
	}
	source := r.lines()
	// Records that share one line are located by their count instead.
	byLine := strings.Contains(top.Text, "\n")
	if !byLine {
		source.Unit = "record"
	}
	b := r.newRecordBuilder(source)
	b.system = system
	if err := b.surveyFeatures(top); err != nil {
		return nil, err
	}
	lines := lineCounter{text: text}
	for record := range top.Values() {
		place := b.count + 1
		if byLine {
			place = lines.lineOf(record)
		}
		b.begin(place)
		if err := b.add(record); err != nil {
			return nil, err
		}
	}
	return b.finish()
}

// recordsOf returns the run of records in a document: an array's items, those of the one array of records that an
// object wraps, or else the object itself.
func recordsOf(top node) node {
	if top.IsArray() {
		return top.Inside()
	}
	var wrapped []node
	for key, item := range top.Members() {
		if key == "features" && item.IsArray() {
			return item.Inside()
		}
		// A saved solution is one record, although its binding, conflict and regions are arrays of records.
		isOfSolution := key == "binding" || key == "conflict" ||
			(key == "regions" && item.First().Member("vertices").IsArray() && top.Member("method").Text != "")
		if item.First().IsObject() && !isOfSolution && len(wrapped) < 2 {
			wrapped = append(wrapped, item)
		}
	}
	if len(wrapped) == 1 {
		return wrapped[0].Inside()
	}
	return top
}

// recordBuilder makes rows of JSON objects or XML elements, and a column of each key.
type recordBuilder struct {
	*reader
	*table.Builder
	source       table.Source
	index        map[string]int
	count, place int
	cells        []table.Cell
	// setBy holds the count of the last record to set each column.
	setBy []int
	// repeats counts the names in an XML record.
	repeats map[string]int

	featureCount
	// system is that of a GeoJSON file's coordinates, unless a feature or a geometry has its own.
	system          shape.System
	hasInnerSystems bool
	// hasXY says that some feature has a property called x or y.
	hasXY bool
}

func (r *reader) newRecordBuilder(source table.Source) *recordBuilder {
	return &recordBuilder{
		reader: r, Builder: table.NewBuilder(r.ledger, source), source: source,
		index: map[string]int{}, repeats: map[string]int{},
	}
}

// begin starts the record at a line or place of the source.
func (b *recordBuilder) begin(place int) {
	b.count, b.place = b.count+1, place
	clear(b.cells)
	clear(b.repeats)
}

func (b *recordBuilder) add(record node) (err error) {
	switch {
	case !record.IsObject():
		return fault.New("%s: %s is not a record", b.source.Place(b.place), table.Quote(record.Text)).
			Try(`write an array of records, such as [{"x": 1, "y": 2}]; read_matrix reads arrays of numbers`)
	case record.Member("type").Text == `"Feature"`:
		err = b.setFeature(record)
	default:
		for key, item := range record.Members() {
			if err = b.setSpread(key, item); err != nil {
				break
			}
		}
	}
	if err != nil {
		return err
	}
	return b.AddRow(b.place, b.cells)
}

func (b *recordBuilder) set(name string, cell table.Cell) error {
	j, known := b.index[name]
	if !known {
		if err := b.AddColumn(name); err != nil {
			return err
		}
		j, b.index[name] = len(b.cells), len(b.cells)
		b.cells, b.setBy = append(b.cells, table.Cell{}), append(b.setBy, 0)
	}
	if b.setBy[j] == b.count {
		return fault.New("%s: the record has %s twice", b.source.Place(b.place), table.Quote(name)).
			Try("rename or remove one of them")
	}
	b.cells[j], b.setBy[j] = cell, b.count
	return b.ledger.Spend(64 + len(name) + 4*len(cell.Text))
}

// setSpread gives each part of an object, or of a short array of numbers, a column: home_lat, x_1.
func (b *recordBuilder) setSpread(name string, item node) error {
	const shortArray = 1 << 10
	switch {
	case item.IsObject():
		for key, part := range item.Members() {
			if err := b.set(name+"_"+key, cellOf(part)); err != nil {
				return err
			}
		}
	case len(item.Text) < shortArray && cellOf(item.First()).Kind == table.Number:
		k := 0
		for part := range item.Items() {
			k++
			if err := b.set(name+"_"+strconv.Itoa(k), cellOf(part)); err != nil {
				return err
			}
		}
	default:
		return b.set(name, cellOf(item))
	}
	return nil
}

func cellOf(n node) table.Cell {
	switch {
	case n.Text == "" || n.Text == "null":
		return table.Cell{}
	case n.Text == "true" || n.Text == "false":
		return table.Cell{Text: n.Text, Kind: table.Boolean}
	case n.Text[0] == '"' || n.IsArray() || n.IsObject():
		return table.Cell{Text: n.Str()}
	}
	return table.Cell{Text: n.Text, Kind: table.Number}
}
