package tablefile

import (
	"archive/zip"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"

	"golang.org/x/net/html/charset"

	"github.com/tropic-lang/tropic/internal/data/table"
)

// part streams the XML of one file in the archive.
type part struct {
	*reader
	source  *meteredReader
	decoder *xml.Decoder
	// open holds, for each unfinished element, the bytes of its start tag, of which the decoder keeps a part.
	open []int
	// kept is the sum of those, and since is where the token that is being read began.
	kept, since int
}

// find returns a file of the archive, or nil.
func (w *workbook) find(name string) *zip.File {
	for _, file := range w.archive.File {
		if strings.EqualFold(strings.ReplaceAll(file.Name, `\`, "/"), name) {
			return file
		}
	}
	return nil
}

func (w *workbook) openPart(name string) (*part, error) {
	if err := w.ledger.Spend(1<<12 + 16*len(w.archive.File)); err != nil {
		return nil, err
	}
	file := w.find(name)
	if file == nil {
		return nil, w.errDamaged(fmt.Errorf("%s: %w", name, fs.ErrNotExist))
	}
	contents, err := file.Open() // it reads from memory, so there is nothing to close
	if err != nil {
		return nil, w.errDamaged(err)
	}
	p := &part{reader: w.reader, source: &meteredReader{Reader: contents, ledger: w.ledger}}
	p.decoder = xml.NewDecoder(p)
	p.decoder.CharsetReader = charset.NewReaderLabel
	return p, nil
}

// Read feeds the decoder, if there is room for what that holds: the open elements, and all of the current token.
func (p *part) Read(buffer []byte) (int, error) {
	// An attribute of five bytes becomes three strings, in a slice that doubles.
	const growth, negligible = 32, 1 << 14
	if held := p.kept + int(p.decoder.InputOffset()) - p.since; held > negligible {
		p.source.refusal = p.ledger.Take(growth * held)
		p.ledger.Release(growth * held)
		if p.source.refusal != nil {
			return 0, p.source.refusal
		}
	}
	return p.source.Read(buffer)
}

func (p *part) token() (xml.Token, error) {
	p.since = int(p.decoder.InputOffset())
	token, err := p.decoder.Token()
	switch token.(type) {
	case xml.StartElement:
		size := int(p.decoder.InputOffset()) - p.since
		p.open, p.kept = append(p.open, size), p.kept+size
	case xml.EndElement:
		last := len(p.open) - 1
		p.open, p.kept = p.open[:last], p.kept-p.open[last]
	}
	return token, err
}

// explain turns a decoder's error into the user's.
func (p *part) explain(err error) error {
	switch {
	case err == nil || errors.Is(err, io.EOF):
		return nil
	case p.source.refusal != nil:
		return p.source.refusal
	}
	return p.errDamaged(err)
}

// skip moves past the end of the current element.
func (p *part) skip() (err error) {
	for depth := len(p.open); len(p.open) >= depth && err == nil; {
		_, err = p.token()
	}
	return err
}

// seek moves to the next element with one of the names. At the end, it returns one with no name.
func (p *part) seek(names ...string) (xml.StartElement, error) {
	for {
		token, err := p.token()
		if err != nil {
			return xml.StartElement{}, p.explain(err)
		}
		if start, ok := token.(xml.StartElement); ok && slices.Contains(names, start.Name.Local) {
			return start, nil
		}
	}
}

// contents is what a cell or a shared string holds.
type contents struct {
	text                string
	hasValue, isFormula bool
	// formula is empty in a cell that shares another's. arrayRange is the cells that an array formula fills.
	formula, arrayRange string
}

// contents reads the value, text and formula elements inside the current one, less any phonetic reading.
func (p *part) contents() (c contents, err error) {
	var text, formula strings.Builder
	var into *strings.Builder
	own := len(p.open) - 1
	for depth := 0; depth >= 0; {
		token, err := p.token()
		switch t := token.(type) {
		case xml.StartElement:
			depth, into = depth+1, nil
			switch t.Name.Local {
			case "v", "t":
				into, c.hasValue = &text, true
			case "f":
				into, c.isFormula = &formula, true
				if attribute(t, "t") == "array" {
					c.arrayRange = attribute(t, "ref")
				}
			case "rPh":
				depth, err = depth-1, p.skip()
			}
		case xml.EndElement:
			depth, into = depth-1, nil
		case xml.CharData:
			if into != nil {
				into.Write(t)
				// The text counts as part of its element until that ends.
				p.open[own] += len(t)
				p.kept += len(t)
			}
		}
		if err != nil {
			return c, p.explain(err)
		}
	}
	c.text, c.formula = table.Trim(unescape(text.String())), formula.String()
	return c, nil
}

// escapes are how a workbook writes the UTF-16 units that XML cannot hold. _x005F_ is the _ of text
// that looks like one.
var escapes = regexp.MustCompile(`(?:_x[0-9A-Fa-f]{4}_)+`)

// unescape decodes the escapes. It drops carriage returns, so that line ends are as in text files.
func unescape(text string) string {
	if !strings.Contains(text, "_x") {
		return text
	}
	return escapes.ReplaceAllStringFunc(text, func(run string) string {
		var units []uint16
		for ; run != ""; run = run[len("_x0000_"):] {
			if unit, _ := strconv.ParseUint(run[2:6], 16, 16); unit != '\r' {
				units = append(units, uint16(unit))
			}
		}
		return string(utf16.Decode(units))
	})
}

// eachElement visits the elements of a file in the archive that have one of the names.
func (w *workbook) eachElement(file string, visit func(*part, xml.StartElement) error, names ...string) error {
	p, err := w.openPart(file)
	for err == nil {
		var start xml.StartElement
		if start, err = p.seek(names...); start.Name.Local == "" {
			break
		}
		err = visit(p, start)
	}
	return err
}

func attribute(start xml.StartElement, name string) string {
	for _, a := range start.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}
