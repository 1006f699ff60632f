package osm

import (
	"cmp"
	"encoding/xml"
	"errors"
	"io"
	"strconv"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/fault"
)

// The decoder holds a whole token and the names of the open elements, so both are bounded.
const mostTokenBytes, deepest = 1 << 20, 16

// xmlFile is a pass over an <osm> element.
type xmlFile struct {
	*pass
	decoder *xml.Decoder
	// allowance is what the decoder may read before it has to give a token.
	allowance io.LimitedReader
	depth     int

	tags Tags
	ids  []int64
	// textBytes is the memory of the tags' text.
	textBytes int
}

func (p *pass) readXML(in io.Reader) error {
	// The tags that matter are ASCII, so any encoding that extends it may be read as UTF-8 with some bad bytes.
	text := transform.NewReader(in, unicode.BOMOverride(unicode.UTF8.NewDecoder()))
	f := &xmlFile{pass: p, allowance: io.LimitedReader{R: text}}
	defer func() { p.Ledger.Release(32*cap(f.tags) + 8*cap(f.ids) + f.textBytes) }()
	f.decoder = xml.NewDecoder(&f.allowance)
	f.decoder.Entity = xml.HTMLEntity
	f.decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	roots := 0
	err := f.children(func(root xml.StartElement) error {
		if root.Name.Local != "osm" {
			return f.errAt("this is not an OpenStreetMap extract: it starts with <%.40s>, not <osm>", root.Name.Local).
				Try("give an .osm or .osm.pbf file of the map itself, not a web page or a file of changes")
		}
		roots++
		return f.children(f.readElement)
	})
	if errors.Is(err, errNoMoreNodes) {
		return nil
	}
	if err == nil && roots == 0 {
		return f.errAt("this is not an OpenStreetMap extract: it has no <osm> element").Try(fetchAgain)
	}
	return err
}

var errNoMoreNodes = errors.New("the rest of the file has no nodes")

func (f *xmlFile) errAt(format string, args ...any) *fault.Error {
	line, _ := f.decoder.InputPos()
	err := fault.New(format, args...)
	return fault.New("%s, line %d: %s", f.Name, line, err).Try(fetchAgain)
}

// token returns the next token, or nil at the end.
func (f *xmlFile) token() (xml.Token, error) {
	f.allowance.N = mostTokenBytes
	before := f.decoder.InputOffset()
	token, err := f.decoder.Token()
	syntax, isSyntax := errors.AsType[*xml.SyntaxError](err)
	switch {
	case f.allowance.N == 0:
		return nil, f.errAt("the OpenStreetMap XML is damaged: a tag or a text is longer than 1 MiB")
	case errors.Is(err, io.EOF):
		return nil, nil
	case errors.Is(err, io.ErrUnexpectedEOF), isSyntax && strings.HasPrefix(syntax.Msg, "unexpected EOF"):
		return nil, f.errAt("the OpenStreetMap XML is cut off")
	case isSyntax:
		return nil, f.errAt("the OpenStreetMap XML is damaged: %.200s", syntax.Msg)
	case err != nil:
		return nil, f.errAt("the OpenStreetMap XML is damaged: %.200s", err)
	}
	return token, f.Ledger.Spend(64 + 16*int(f.decoder.InputOffset()-before))
}

// children visits the elements inside the open one, up to its end. What a visit leaves unread is passed over.
func (f *xmlFile) children(visit func(xml.StartElement) error) error {
	for level := f.depth; f.depth >= level; {
		token, err := f.token()
		switch token := token.(type) {
		case nil:
			return err
		case xml.EndElement:
			f.depth--
		case xml.CharData:
			// Overpass ends the file properly when it gives up, and says so only in a remark.
			if text := strings.TrimSpace(string(token)); strings.HasPrefix(text, "runtime error") {
				return f.errAt("the extract is cut off, since the server gave up: %.200q", text).
					Try("ask for a smaller area, or download a ready-made extract")
			}
		case xml.StartElement:
			if f.depth++; f.depth > deepest {
				return f.errAt("the OpenStreetMap XML is damaged: elements are nested more than %d deep", deepest)
			}
			if f.depth == level+1 && err == nil {
				err = visit(token)
			}
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func attribute(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return strings.TrimSpace(a.Value)
		}
	}
	return ""
}

func (f *xmlFile) readElement(e xml.StartElement) error {
	switch {
	case f.node != nil && f.decoder.InputOffset() > f.nodesEnd:
		return errNoMoreNodes
	case attribute(e, "action") == "delete", attribute(e, "visible") == "false":
		return nil
	case e.Name.Local == "node":
		return f.readNode(e, "id")
	case e.Name.Local == "way":
		f.Ledger.Release(f.textBytes)
		f.tags, f.ids, f.textBytes = f.tags[:0], f.ids[:0], 0
		if err := f.children(f.readWayPart); err != nil || f.way == nil {
			return err
		}
		return f.way(f.tags, f.ids)
	}
	return nil
}

func (f *xmlFile) id(e xml.StartElement, name string) (int64, error) {
	id, err := strconv.ParseInt(attribute(e, name), 10, 64)
	if err != nil {
		return 0, f.errAt("the %s of an OpenStreetMap <%s> is %.40q, which is not a whole number",
			name, e.Name.Local, attribute(e, name))
	}
	return id, nil
}

func (f *xmlFile) readNode(e xml.StartElement, idName string) error {
	if f.node == nil {
		f.nodesEnd = f.decoder.InputOffset()
		return nil
	}
	id, err := f.id(e, idName)
	if err != nil {
		return err
	}
	lat, latErr := strconv.ParseFloat(attribute(e, "lat"), 64)
	lon, lonErr := strconv.ParseFloat(attribute(e, "lon"), 64)
	if cmp.Or(latErr, lonErr) != nil || !isOnEarth(lat, lon) {
		return f.errAt("the OpenStreetMap node %d has lat=%.40q and lon=%.40q, which is not a place in degrees",
			id, attribute(e, "lat"), attribute(e, "lon"))
	}
	f.node(id, lat, lon)
	return nil
}

func (f *xmlFile) readWayPart(e xml.StartElement) (err error) {
	switch e.Name.Local {
	case "tag":
		tag := Tag{attribute(e, "k"), attribute(e, "v")}
		if f.tags, err = budget.Grow(f.Ledger, f.tags, 1, 32); err != nil {
			return err
		}
		f.tags = append(f.tags, tag)
		f.textBytes += len(tag.Key) + len(tag.Value)
		return f.Ledger.Take(len(tag.Key) + len(tag.Value))
	case "nd":
		id, err := f.id(e, "ref")
		if err != nil {
			return err
		}
		if f.ids, err = budget.Grow(f.Ledger, f.ids, 1, 8); err != nil {
			return err
		}
		f.ids = append(f.ids, id)
		if attribute(e, "lat") != "" { // as Overpass writes for "out geom"
			return f.readNode(e, "ref")
		}
	}
	return nil
}
