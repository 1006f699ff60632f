package tablefile

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/data/table"
)

func (r *reader) jsonTable(text string) (*table.Table, error) {
	top, several, err := r.document(text)
	if err != nil {
		return nil, err
	}
	if !several {
		top = recordsOf(top)
	}
	source := r.lines()
	// Records that share one line are located by their count instead.
	byLine := strings.Contains(top.text, "\n")
	if !byLine {
		source.Unit = "record"
	}
	b := recordBuilder{reader: r, Builder: table.NewBuilder(r.ledger, source), source: source, index: map[string]int{}}
	lines := lineCounter{text: text}
	for record := range top.values() {
		b.count++
		b.place = b.count
		if byLine {
			b.place = lines.lineOf(record)
		}
		if err := b.add(record); err != nil {
			return nil, err
		}
	}
	switch {
	case b.shapes > 0 && b.points == 0:
		return nil, fault.New("%s, and no feature is a Point", b.firstShape).Try("export points, such as the shapes' centroids, from the GIS")
	case b.shapes > 0:
		r.warn(fmt.Sprintf("%s, not a Point; lon and lat are blank for %s", b.firstShape, fault.Count(b.shapes, "such feature")))
	}
	return b.Finish(r.Rules)
}

// recordsOf returns the run of records in a document: an array's items, those of the one array of records that an
// object wraps, or else the object itself.
func recordsOf(top node) node {
	if top.isArray() {
		return top.inside()
	}
	var wrapped []node
	for key, item := range top.members() {
		if key == "features" && item.isArray() {
			return item.inside()
		}
		// A saved solution is one record, although its binding and conflict are arrays of records.
		if item.first().isObject() && key != "binding" && key != "conflict" && len(wrapped) < 2 {
			wrapped = append(wrapped, item)
		}
	}
	if len(wrapped) == 1 {
		return wrapped[0].inside()
	}
	return top
}

// recordBuilder makes rows of JSON objects, and a column of each key.
type recordBuilder struct {
	*reader
	*table.Builder
	source       table.Source
	index        map[string]int
	count, place int
	cells        []table.Cell
	// setBy holds the count of the last record to set each column.
	setBy []int

	// points and shapes count the GeoJSON features that are, and are not, points.
	points, shapes int
	firstShape     string
}

func (b *recordBuilder) add(record node) (err error) {
	clear(b.cells)
	switch {
	case !record.isObject():
		return fault.New("%s: %s is not a record", b.source.Place(b.place), table.Quote(record.text)).
			Try(`write an array of records, such as [{"x": 1, "y": 2}]; read_matrix reads arrays of numbers`)
	case record.member("type").text == `"Feature"`:
		err = b.setFeature(record)
	default:
		for key, item := range record.members() {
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

func (b *recordBuilder) set(name string, item node) error {
	j, known := b.index[name]
	if !known {
		if err := b.AddColumn(name); err != nil {
			return err
		}
		j, b.index[name] = len(b.cells), len(b.cells)
		b.cells, b.setBy = append(b.cells, table.Cell{}), append(b.setBy, 0)
	}
	if b.setBy[j] == b.count {
		return fault.New("%s: the record has %s twice", b.source.Place(b.place), table.Quote(name)).Try("rename or remove one of them")
	}
	b.cells[j], b.setBy[j] = item.cell(), b.count
	return b.ledger.Spend(64 + len(name) + 4*len(item.text))
}

// setSpread gives each part of an object, or of a short array of numbers, a column: home_lat, x_1.
func (b *recordBuilder) setSpread(name string, item node) error {
	const shortArray = 1 << 10
	switch {
	case item.isObject():
		for key, part := range item.members() {
			if err := b.set(name+"_"+key, part); err != nil {
				return err
			}
		}
	case len(item.text) < shortArray && item.first().cell().Kind == table.Number:
		k := 0
		for part := range item.items() {
			k++
			if err := b.set(name+"_"+strconv.Itoa(k), part); err != nil {
				return err
			}
		}
	default:
		return b.set(name, item)
	}
	return nil
}

func (n node) cell() table.Cell {
	switch {
	case n.text == "" || n.text == "null":
		return table.Cell{}
	case n.text == "true" || n.text == "false":
		return table.Cell{Text: n.text, Kind: table.Boolean}
	case n.text[0] == '"' || n.isArray() || n.isObject():
		return table.Cell{Text: n.str()}
	}
	return table.Cell{Text: n.text, Kind: table.Number}
}

// setFeature sets a GeoJSON feature's properties, id and position.
func (b *recordBuilder) setFeature(feature node) error {
	properties := feature.member("properties")
	for key, item := range properties.members() {
		if key == "lon" || key == "lat" {
			key = "properties_" + key
		}
		if err := b.setSpread(key, item); err != nil {
			return err
		}
	}
	if id := feature.member("id"); id.text != "" && properties.member("id").text == "" {
		if err := b.set("id", id); err != nil {
			return err
		}
	}
	position := b.position(feature.member("geometry"))
	if err := b.set("lon", position[0]); err != nil {
		return err
	}
	return b.set("lat", position[1])
}

// position returns a point's longitude and latitude, and empty nodes for any other geometry.
func (b *recordBuilder) position(geometry node) (position [2]node) {
	kind, coordinates := geometry.member("type").str(), geometry.member("coordinates")
	if only := coordinates.first(); kind == "MultiPoint" && only.text == strings.TrimSpace(coordinates.inside().text) {
		kind, coordinates = "Point", only
	}
	if kind != "Point" {
		if kind != "" {
			if b.shapes++; b.shapes == 1 {
				b.firstShape = fmt.Sprintf("feature %d of %s is a %s", b.count, b.name, table.Quote(kind))
			}
		}
		return position
	}
	b.points++
	k := 0
	for part := range coordinates.items() {
		if position[k], k = part, k+1; k == len(position) {
			break
		}
	}
	return position
}
