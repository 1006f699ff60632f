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

	"github.com/tropic-lang/tropic/internal/data/table"
)

// part streams the XML of one file in the archive.
type part struct {
	*reader
	source  *meteredReader
	decoder *xml.Decoder
}

func (w *workbook) openPart(name string) (*part, error) {
	i := slices.IndexFunc(w.archive.File, func(f *zip.File) bool {
		return strings.EqualFold(strings.ReplaceAll(f.Name, `\`, "/"), name)
	})
	if i < 0 {
		return nil, w.errDamaged(fmt.Errorf("%s: %w", name, fs.ErrNotExist))
	}
	contents, err := w.archive.File[i].Open() // it reads from memory, so there is nothing to close
	if err != nil {
		return nil, w.errDamaged(err)
	}
	source := &meteredReader{Reader: contents, ledger: w.ledger}
	return &part{w.reader, source, xml.NewDecoder(source)}, nil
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

// seek moves to the next element with one of the names. At the end, it returns one with no name.
func (p *part) seek(names ...string) (xml.StartElement, error) {
	for {
		token, err := p.decoder.Token()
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
	for depth := 0; depth >= 0; {
		token, err := p.decoder.Token()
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
				depth, err = depth-1, p.decoder.Skip()
			}
		case xml.EndElement:
			depth, into = depth-1, nil
		case xml.CharData:
			if into != nil {
				into.Write(t)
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

// eachElement visits the elements of a file in the archive that have the given name.
func (w *workbook) eachElement(file, name string, visit func(*part, xml.StartElement) error) error {
	p, err := w.openPart(file)
	for err == nil {
		var start xml.StartElement
		if start, err = p.seek(name); start.Name.Local == "" {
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
