package tablefile

import (
	"bytes"
	"encoding/binary"
	"encoding/xml"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"

	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/data/table"
)

// dbfFile is a shapefile's attributes, which are a dBase table.
type dbfFile struct {
	*reader
	columns []dbfColumn
	// records holds count records of so many bytes each.
	records      []byte
	count, width int
	// decoder is nil for UTF-8.
	decoder *encoding.Decoder
}

type dbfColumn struct {
	name string
	// path tells apart the names that became the same when they were cut to ten letters.
	path         fieldPath
	kind         byte
	start, width int
}

// openDBF returns the .dbf beside a shapefile, or nil and a warning if there is none.
func (r *reader) openDBF(beside sidecars) (*dbfFile, error) {
	const descriptor, languageAt = 32, 29
	raw, name, err := beside(".dbf")
	if err != nil {
		return nil, err
	} else if raw == nil {
		r.warn(fmt.Sprintf("the shapefile %s comes without %s, which holds its names and other columns", r.name, name))
		return nil, nil
	}
	f := &dbfFile{reader: new(*r)}
	f.name = name
	if len(raw) < descriptor {
		return nil, f.errDamaged("its header is cut off")
	}
	header := int(binary.LittleEndian.Uint16(raw[8:]))
	f.count, f.width = countAt(raw, 4), int(binary.LittleEndian.Uint16(raw[10:]))
	start := 1 // after the mark of a deleted record
	for at := descriptor; at+descriptor <= min(header, len(raw)) && raw[at] != '\r'; at += descriptor {
		name, _, _ := bytes.Cut(raw[at:at+11], []byte{0})
		column := dbfColumn{name: string(name), kind: raw[at+11], start: start, width: int(raw[at+16])}
		f.columns = append(f.columns, column)
		start += column.width
	}
	if header < descriptor || header > len(raw) || start > f.width {
		return nil, f.errDamaged("its header is cut off or damaged")
	}
	if f.records = raw[header:]; len(f.records)/f.width < f.count {
		return nil, f.errDamaged(fmt.Sprintf("it is cut off in record %d of %d", len(f.records)/f.width+1, f.count))
	}
	page, _, err := beside(".cpg")
	if err == nil {
		err = f.chooseEncoding(string(page[:min(len(page), 64)]), raw[languageAt])
	}
	var paths pathCounter
	for j := 0; j < len(f.columns) && err == nil; j++ {
		c := &f.columns[j]
		name, ok := f.text([]byte(c.name))
		if !ok {
			return nil, f.errEncoding("its header")
		}
		c.name, c.path = name, paths.next(fieldPath{}, xml.Name{Local: name})
		if !strings.ContainsRune("CNFLDI", rune(c.kind)) {
			f.warn(fmt.Sprintf("%s: the column %s is of the dBase type %q, which is not read, so it is blank",
				f.name, table.Quote(c.name), c.kind))
		}
	}
	return f, err
}

func (f *dbfFile) errDamaged(reason string) error {
	return fault.New("%s cannot be read as a shapefile's dBase table: %s", f.name, reason).
		Try("download or export the shapefile again")
}

// languages gives the code pages that a header can name. Writers put 0x03 and 0x57, for Windows-1252, on any text.
var languages = map[byte]string{
	0x01: "437", 0x02: "850", 0x13: "932", 0x26: "866", 0x4d: "936", 0x4e: "949", 0x4f: "950", 0x50: "874",
	0x64: "852", 0x65: "866", 0x66: "865", 0x78: "950", 0x79: "949", 0x7a: "936", 0x7b: "932", 0x7c: "874",
	0x7d: "1255", 0x7e: "1256", 0xc8: "1250", 0xc9: "1251", 0xca: "1254", 0xcb: "1253", 0xcc: "1257",
}

var codePage = regexp.MustCompile(`^(?:ansi|oem|cp|iso|ibm|windows)?[ _-]*(8859)?[ _-]*(\d+)$`)

// encodingOfPage returns the encoding that a .cpg names, such as UTF-8, ANSI 1251, 88592 or OEM 850, or else nil.
func encodingOfPage(page string) encoding.Encoding {
	names := []string{page}
	if match := codePage.FindStringSubmatch(page); match != nil && match[1] != "" {
		names = []string{"iso-8859-" + match[2]}
	} else if match != nil {
		others := map[string]string{"65001": "utf-8", "932": "sjis", "936": "gbk", "949": "euc-kr", "950": "big5"}
		names = []string{others[match[2]], "windows-" + match[2], "ibm" + match[2]}
	}
	for _, name := range names {
		if named, err := htmlindex.Get(name); err == nil {
			return named
		}
		if named, _ := ianaindex.IANA.Encoding(name); named != nil {
			return named
		}
	}
	return nil
}

// chooseEncoding goes by the option, then the .cpg, then the header, and then the text itself.
func (f *dbfFile) chooseEncoding(page string, language byte) error {
	page = strings.ToLower(strings.TrimSpace(strings.TrimPrefix(page, "\ufeff")))
	named := encodingOfPage(page)
	if named == nil && page != "" && f.Encoding == "" {
		f.warn(fmt.Sprintf("the .cpg of %s names the encoding %q, which is not known", f.name, page))
	}
	if named == nil || f.Encoding != "" {
		sample, err := f.sample()
		if err != nil {
			return err
		}
		if named = encodingOfPage(languages[language]); named == nil || f.Encoding != "" || utf8.Valid(sample) {
			// Where the text is not valid UTF-8, the error comes with its record.
			if named, err = f.encodingOf(sample); err != nil && f.Encoding != "" && encodingOfPage(f.Encoding) == nil {
				return err
			}
		}
	}
	if named != nil && named != unicode.UTF8 {
		f.decoder = named.NewDecoder()
	}
	return nil
}

// sample returns the names and the first texts that are not ASCII, a line each.
func (f *dbfFile) sample() (sample []byte, err error) {
	const enough = 1 << 16
	sample = []byte("    ") // no text is to be taken for a byte-order mark
	for _, c := range f.columns {
		sample = append(append(sample, c.name...), '\n')
	}
	isWide := func(char rune) bool { return char >= utf8.RuneSelf }
	for i := 0; i < f.count && len(sample) < enough && err == nil; i++ {
		for _, c := range f.columns {
			if cell := f.bytesOf(i, c); c.kind == 'C' && bytes.ContainsFunc(cell, isWide) {
				if len(cell) == c.width {
					cell = withoutCutLetter(cell)
				}
				sample = append(append(sample, cell...), '\n')
			}
		}
		err = f.ledger.Spend(f.width)
	}
	return sample, err
}

func (f *dbfFile) bytesOf(i int, c dbfColumn) []byte {
	cell, _, _ := bytes.Cut(f.records[i*f.width+c.start:][:c.width], []byte{0})
	return bytes.TrimRight(cell, " ")
}

// withoutCutLetter drops the start of a letter in UTF-8 that did not fit its column.
func withoutCutLetter(text []byte) []byte {
	for at := len(text) - 1; at >= max(len(text)-3, 0); at-- {
		if utf8.RuneStart(text[at]) && !utf8.FullRune(text[at:]) {
			return text[:at]
		}
	}
	return text
}

// read adds the cells of record i to rec, unless it is marked as deleted. A nil file has no cells.
func (f *dbfFile) read(i int, rec *record) (isDeleted bool, err error) {
	if f == nil {
		return false, nil
	}
	switch f.records[i*f.width] {
	case '*':
		return true, f.ledger.Spend(16)
	case ' ', 0:
	default:
		return false, f.errDamaged(fmt.Sprintf("record %d is damaged", i+1))
	}
	for _, c := range f.columns {
		cell, err := f.cell(i, c)
		if err != nil {
			return false, err
		}
		rec.fields = append(rec.fields, field{name: c.name, path: c.path, cell: cell})
	}
	return false, f.ledger.Spend(f.width)
}

func (f *dbfFile) cell(i int, c dbfColumn) (table.Cell, error) {
	raw := bytes.TrimLeft(f.bytesOf(i, c), " ")
	switch c.kind {
	case 'C':
	case 'N', 'F':
		if x, err := strconv.ParseFloat(string(raw), 64); err == nil && !math.IsNaN(x) {
			return table.Cell{Text: string(raw), Kind: table.Number}, nil
		}
		raw = bytes.Trim(raw, "*") // stars stand for no number
	case 'I':
		if c.width == 4 {
			return numberCell(float64(int32(binary.LittleEndian.Uint32(f.records[i*f.width+c.start:])))), nil
		}
	case 'L':
		if at := strings.Index("TYFN", strings.ToUpper(string(raw))); len(raw) == 1 && at >= 0 {
			return table.Cell{Text: strconv.FormatBool(at < 2), Kind: table.Boolean}, nil
		}
		return table.Cell{}, nil
	case 'D':
		if len(bytes.Trim(raw, "0")) == 0 {
			return table.Cell{}, nil
		} else if len(raw) == len("YYYYMMDD") {
			raw = fmt.Appendf(nil, "%s-%s-%s", raw[:4], raw[4:6], raw[6:])
		}
	default:
		return table.Cell{}, nil
	}
	text, ok := f.text(raw)
	if !ok {
		return table.Cell{}, f.errEncoding(fmt.Sprintf("record %d", i+1))
	}
	return table.Cell{Text: text}, nil
}

func (f *dbfFile) text(raw []byte) (text string, ok bool) {
	if f.decoder == nil {
		raw = withoutCutLetter(raw)
		return string(raw), utf8.Valid(raw)
	}
	raw, err := f.decoder.Bytes(raw)
	return string(raw), err == nil
}

func (f *dbfFile) errEncoding(place string) error {
	return fault.New("%s, %s: the text is not valid UTF-8", f.name, place).
		Try(`name its encoding, as in encoding = "windows-1252"`)
}
