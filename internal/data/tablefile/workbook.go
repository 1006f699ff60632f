package tablefile

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/data/table"
)

// workbook is an open xlsx file. Excelize reads its structure, styles and dates. The cells are streamed by [sheet],
// since excelize's own stream gives no types and takes damaged XML for the end, and its random
// access cannot be cancelled.
type workbook struct {
	*reader
	outline
	archive *zip.Reader
	// parts maps the workbook's relationships to their files.
	parts    map[string]string
	strings  []string
	from1904 bool
	// isStale says that the workbook was saved without calculating its formulas.
	isStale bool
	// dated says for each style met so far whether it shows a date or a time.
	dated map[int]bool
}

// outline is all that is needed of an [excelize.File]. A field of that type would make the linker keep its every
// method, which adds megabytes to the program and to the playground's download.
type outline struct {
	sheets []sheetEntry
	style  func(id int) (*excelize.Style, error)
	// unzipped returns the bytes of a part, given its name.
	unzipped func(name any) (contents any, ok bool)
	close    func() error
}

type sheetEntry struct{ Name, ID, State string }

func outlineOf(file *excelize.File) outline {
	o := outline{style: file.GetStyle, unzipped: file.Pkg.Load, close: file.Close}
	for _, entry := range file.WorkBook.Sheets.Sheet {
		o.sheets = append(o.sheets, sheetEntry{entry.Name, entry.ID, entry.State})
	}
	return o
}

func (r *reader) workbookTable(book *zipped) (t *table.Table, err error) {
	err = r.withSheet(book, func(s *sheet) (err error) {
		t, err = r.gridTable(s.source, s)
		return err
	})
	return t, err
}

// withSheet opens a workbook and calls read on the chosen sheet.
func (r *reader) withSheet(book *zipped, read func(*sheet) error) (err error) {
	// Excelize trusts the indices in a workbook's styles, so a damaged one can make it panic.
	defer func() {
		if cause := recover(); cause != nil {
			err = r.errDamaged(fmt.Errorf("%v", cause))
		}
	}()
	w, err := r.openWorkbook(book)
	if err != nil {
		return err
	}
	defer func() { _ = w.close() }() // nothing was written
	name, err := w.chooseSheet()
	if err != nil {
		return err
	}
	s, err := w.openSheet(name)
	if err != nil {
		return err
	}
	if s.survey, err = w.surveySheet(w.fileOf(name)); err != nil {
		return err
	}
	if err := read(s); err != nil {
		return err
	}
	s.warnOfDoubts()
	return nil
}

func (r *reader) errDamaged(err error) error {
	return fault.New("%s cannot be read as an xlsx workbook: %v", r.name, err).
		Try("open it in a spreadsheet, and save it again as .xlsx or .csv").From(err)
}

// reserveUnzipped counts the parts against the limits. The zip reader fails on a part that exceeds its stated size.
func (r *reader) reserveUnzipped(archive *zip.Reader) error {
	const treeFactor = 16 // of a part that is parsed whole, and not streamed
	total := uint64(0)
	for _, part := range archive.File {
		size := min(part.UncompressedSize64, MaxSize+1)
		if total += size; total > MaxSize {
			return r.errTooLarge()
		}
		name := strings.ToLower(part.Name)
		if !strings.Contains(name, "worksheets") && !strings.Contains(name, "sharedstrings") &&
			!strings.Contains(name, "media") {
			size *= treeFactor
		}
		if err := r.ledger.Take(512 + int(size)); err != nil {
			return err
		}
	}
	return nil
}

func (r *reader) openWorkbook(book *zipped) (_ *workbook, err error) {
	archive, raw := book.Reader, book.raw
	// Excelize keeps a copy of the file as well as the parts.
	if err := r.ledger.Take(2 * len(raw)); err != nil {
		return nil, err
	}
	if err := r.reserveUnzipped(archive); err != nil {
		return nil, err
	}
	w := &workbook{reader: r, archive: archive, parts: map[string]string{}, dated: map[int]bool{}}
	if err := w.readIndex(); err != nil {
		return nil, err
	}
	// With equal limits, nothing is unzipped to disk.
	limits := excelize.Options{UnzipSizeLimit: MaxSize, UnzipXMLSizeLimit: MaxSize}
	file, err := excelize.OpenReader(bytes.NewReader(raw), limits)
	if err != nil {
		return nil, r.errDamaged(err)
	}
	properties, err := file.GetWorkbookProps()
	if err != nil {
		return nil, r.errDamaged(err)
	}
	w.outline = outlineOf(file)
	w.from1904 = properties.Date1904 != nil && *properties.Date1904
	err = w.eachElement("xl/workbook.xml", "calcPr", w.readCalculation)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	return w, nil
}

func (w *workbook) readCalculation(_ *part, settings xml.StartElement) error {
	isOff := func(name string) bool {
		return attribute(settings, name) == "0" || attribute(settings, name) == "false"
	}
	isManual := attribute(settings, "calcMode") == "manual"
	w.isStale = isTrue(attribute(settings, "fullCalcOnLoad")) || isOff("calcCompleted") ||
		(isManual && isOff("calcOnSave"))
	return nil
}

func isTrue(text string) bool { return text == "1" || text == "true" }

// readIndex finds the workbook's parts, and reads the strings that its sheets share.
func (w *workbook) readIndex() error {
	shared := ""
	err := w.eachElement("xl/_rels/workbook.xml.rels", "Relationship", func(_ *part, link xml.StartElement) error {
		target, absolute := strings.CutPrefix(attribute(link, "Target"), "/")
		if !absolute {
			target = path.Join("xl", target)
		}
		w.parts[attribute(link, "Id")] = target
		if strings.HasSuffix(attribute(link, "Type"), "/sharedStrings") {
			shared = target
		}
		return nil
	})
	isShared := func(f *zip.File) bool { return strings.EqualFold(f.Name, shared) }
	if err != nil || !slices.ContainsFunc(w.archive.File, isShared) {
		return err
	}
	return w.eachElement(shared, "si", func(p *part, _ xml.StartElement) error {
		stored, err := p.contents()
		if err != nil {
			return err
		}
		if w.strings, err = budget.Grow(w.ledger, w.strings, 1, 16); err != nil {
			return err
		}
		w.strings = append(w.strings, stored.text)
		return w.ledger.Take(len(stored.text))
	})
}

// chooseSheet returns the sheet that the options name, or else the first visible one that holds anything.
func (w *workbook) chooseSheet() (string, error) {
	var names []string
	for _, entry := range w.sheets {
		names = append(names, entry.Name)
	}
	if w.Sheet != "" || w.SheetNumber > 0 {
		for i, name := range names {
			if i+1 == w.SheetNumber || strings.EqualFold(table.Trim(name), table.Trim(w.Sheet)) {
				return name, nil
			}
		}
		return "", fault.New("%s has no such sheet", w.name).Try("its sheets are %s", fault.List(names))
	}
	var filled []string
	for _, entry := range w.sheets {
		if strings.HasSuffix(strings.ToLower(entry.State), "hidden") || len(filled) > 1 {
			continue
		}
		s, err := w.openSheet(entry.Name)
		if err != nil {
			return "", err
		}
		if _, ok, err := s.next(); err != nil {
			return "", err
		} else if ok {
			filled = append(filled, entry.Name)
		}
	}
	if len(filled) == 0 {
		return "", w.errEmpty()
	}
	if len(filled) > 1 {
		w.warn(fmt.Sprintf("%s has several sheets (%s), and the first was read; choose one with sheet = %q",
			w.name, fault.List(names), filled[0]))
	}
	return filled[0], nil
}
