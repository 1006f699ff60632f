package tablefile

import (
	"encoding/xml"
	"errors"
	"io"
	"iter"
	"regexp"
	"slices"
	"strings"

	"github.com/tropic-lang/tropic/internal/data/table"
)

var (
	// xmlStart is a declaration, or a tag and then some sign of XML, which a header such as <DATE>,<OPEN> lacks.
	xmlStart = regexp.MustCompile(`(?is)^\s*<(?:\?xml|!doctype|!--|kml>|gpx>|[a-z_].*(?:xmlns|</|/>))`)
	// xmlEncoding is the encoding in a declaration.
	xmlEncoding = regexp.MustCompile(`^\s*<\?xml[^>]*encoding\s*=\s*["']([\w.:-]+)`)
)

func isXML(text string) bool { return xmlStart.MatchString(opening(text)) }

// xmlFile streams the elements of a KML or GPX file.
type xmlFile struct {
	*reader
	text string
	// member is its name in a KMZ, if it is in one.
	member string
	// dialect goes on from "not valid XML", once the format is known.
	dialect string
	source  *meteredReader
	decoder *xml.Decoder
	depth   int
	// treeBytes is the memory that the latest tree took.
	treeBytes int
}

func (r *reader) openXML(text string) (*xmlFile, error) {
	// The decoder's buffer doubles until it holds a whole token.
	if err := r.ledger.Take(2 * len(text)); err != nil {
		return nil, err
	}
	f := &xmlFile{reader: r, text: text, source: &meteredReader{Reader: strings.NewReader(text), ledger: r.ledger}}
	f.decoder = xml.NewDecoder(f.source)
	f.decoder.Entity = xml.HTMLEntity
	f.decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	return f, nil
}

func (r *reader) xmlLayer(text string) (*layer, error) {
	f, err := r.openXML(text)
	if err != nil {
		return nil, err
	}
	root, err := f.seek(func(string) bool { return true })
	switch name := strings.ToLower(root.Name.Local); {
	case name == "kml":
		return r.kmlLayer(f, nil), nil
	case name == "gpx" && r.wanted == polygons:
		return nil, r.errNotMap()
	case name == "gpx":
		return r.gpxLayer(f), nil
	case f.source.refusal != nil, err != nil && (r.extension() == ".kml" || r.extension() == ".gpx"):
		return nil, err
	case name == "html" || name == "table" || strings.Contains(strings.ToLower(opening(text)), "<html"):
		return nil, r.errForeign("an HTML page",
			"if a download gave it, fetch the data file itself; otherwise "+fromDocument)
	case name == "workbook":
		return nil, r.errForeign("an XML workbook from Excel 2003", fromSpreadsheet)
	case name == "osm":
		return nil, r.errForeign("an OpenStreetMap extract", fromOpenStreetMap)
	case name == "featurecollection":
		return nil, r.errForeign("a map in XML that is not KML or GPX", fromGIS)
	}
	return nil, r.errForeign("XML that is not KML or GPX", fromProgram)
}

func (f *xmlFile) line() int {
	line, _ := f.decoder.InputPos()
	return line
}

// token returns the next token, or nil at the end.
func (f *xmlFile) token() (xml.Token, error) {
	const deepest = 200
	token, err := f.decoder.Token()
	switch token.(type) {
	case xml.StartElement:
		f.depth++
	case xml.EndElement:
		f.depth--
	}
	switch {
	case f.source.refusal != nil:
		return nil, f.source.refusal
	case errors.Is(err, io.EOF):
		return nil, nil
	case err != nil:
		reason := err.Error()
		if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
			reason = syntax.Msg
		}
		return nil, f.errAt(f.line(), "this is not valid XML%s: %.200s", f.dialect, reason).
			Try("check that the file is whole, and that an & in text is written &amp;")
	case f.depth > deepest:
		return nil, f.errAt(f.line(), "elements are nested more than %d deep", deepest).
			Try("export the places as GeoJSON or CSV")
	}
	return token, f.ledger.Spend(64)
}

// seek moves to the next element whose name is wanted. At the end, it returns one with no name.
func (f *xmlFile) seek(wanted func(name string) bool) (xml.StartElement, error) {
	for {
		token, err := f.token()
		if token == nil || err != nil {
			return xml.StartElement{}, err
		}
		if start, ok := token.(xml.StartElement); ok && wanted(start.Name.Local) {
			return start, nil
		}
	}
}

// eachTree visits each element that has one of the names, with its line.
func (f *xmlFile) eachTree(names []string, visit func(e *element, line int) error) error {
	for {
		start, err := f.seek(func(name string) bool { return slices.Contains(names, name) })
		if start.Name.Local == "" {
			return err
		}
		line := f.line()
		f.job.Reach(int(f.decoder.InputOffset()), len(f.text))
		e, err := f.tree(start)
		if err == nil {
			err = visit(e, line)
		}
		if err != nil {
			return err
		}
		f.ledger.Release(f.treeBytes)
		f.treeBytes = 0
	}
}

// element is an XML element with all that is inside it.
type element struct {
	xml.StartElement
	text     string
	children []*element
}

func (f *xmlFile) tree(start xml.StartElement) (*element, error) {
	// A byte of text may be part of a position, which is larger once it is parsed.
	const elementBytes, attributeBytes, textBytes = 160, 64, 16
	e := &element{StartElement: start}
	var text strings.Builder
	for size := elementBytes + attributeBytes*len(start.Attr); ; {
		if err := f.ledger.Take(size); err != nil {
			return nil, err
		}
		f.treeBytes, size = f.treeBytes+size, 0
		token, err := f.token()
		if err != nil {
			return nil, err
		}
		switch t := token.(type) {
		case xml.StartElement:
			child, err := f.tree(t)
			if err != nil {
				return nil, err
			}
			e.children = append(e.children, child)
		case xml.CharData:
			text.Write(t)
			size = textBytes * len(t)
		case xml.EndElement, nil:
			e.text = table.Trim(text.String())
			return e, nil
		}
	}
}

// all yields the elements at any depth inside e that have the name.
func (e *element) all(name string) iter.Seq[*element] {
	return func(yield func(*element) bool) { e.walk(name, yield) }
}

func (e *element) walk(name string, yield func(*element) bool) bool {
	for _, child := range e.children {
		if child.Name.Local == name {
			if !yield(child) {
				return false
			}
		} else if !child.walk(name, yield) {
			return false
		}
	}
	return true
}

// textOf returns the text of the first element inside e that has the name.
func (e *element) textOf(name string) string {
	for found := range e.all(name) {
		return found.text
	}
	return ""
}

func (rec *record) addXML(name string, path fieldPath, text string) {
	rec.fields = append(rec.fields, field{name, path, table.Cell{Text: text}})
}

// addLeaves gives a field to e, which has the given path, and to each element inside it, if they hold text.
func (rec *record) addLeaves(e *element, path fieldPath) {
	rec.addChildren(e, path)
	if e.text != "" {
		rec.addXML(e.Name.Local, path, e.text)
	}
}

func (rec *record) addChildren(e *element, path fieldPath) {
	var paths pathCounter
	for _, child := range e.children {
		rec.addLeaves(child, paths.next(path, child.Name))
	}
}
