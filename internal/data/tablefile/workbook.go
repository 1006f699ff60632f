package tablefile

import (
	"archive/zip"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io/fs"
	"path"
	"strings"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/data/table"
)

// workbook is an open xlsx file. Every part is streamed here: excelize parses styles and sheets whole, outside the
// limits and the context, and its own stream gives no types and takes damaged XML for the end.
type workbook struct {
	*reader
	archive *zip.Reader
	sheets  []sheetEntry
	// parts maps the workbook's relationships to their files.
	parts    map[string]string
	strings  []string
	from1904 bool
	// isStale says that the workbook was saved without calculating its formulas.
	isStale bool
	styles
}

type sheetEntry struct{ Name, ID, State string }

func (r *reader) workbookTable(book *zip.Reader) (t *table.Table, err error) {
	err = r.withSheet(book, func(s *sheet) (err error) {
		t, err = r.gridTable(s.source, s)
		return err
	})
	return t, err
}

// withSheet opens a workbook and calls read on the chosen sheet.
func (r *reader) withSheet(book *zip.Reader, read func(*sheet) error) error {
	w, err := r.openWorkbook(book)
	if err != nil {
		return err
	}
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

// checkUnzipped refuses parts that are too large. The zip reader fails on a part that exceeds its stated size.
func (r *reader) checkUnzipped(archive *zip.Reader) error {
	const entryBytes = 512
	total := uint64(0)
	for _, part := range archive.File {
		if total += min(part.UncompressedSize64, MaxSize+1); total > MaxSize {
			return r.errTooLarge()
		}
	}
	return r.ledger.Take(entryBytes * len(archive.File))
}

func (r *reader) openWorkbook(archive *zip.Reader) (*workbook, error) {
	if err := r.checkUnzipped(archive); err != nil {
		return nil, err
	}
	w := &workbook{reader: r, archive: archive, parts: map[string]string{}}
	byType, err := w.readLinks("")
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	main := cmp.Or(byType["officeDocument"], "xl/workbook.xml")
	if byType, err = w.readLinks(main); err != nil {
		return nil, err
	}
	if err := w.eachElement(main, w.readSetting, "sheet", "workbookPr", "calcPr"); err != nil {
		return nil, err
	}
	if file := byType["sharedStrings"]; w.find(file) != nil {
		err = w.eachElement(file, w.readString, "si")
	}
	if file := cmp.Or(byType["styles"], "xl/styles.xml"); err == nil && w.find(file) != nil {
		err = w.readStyles(file)
	}
	return w, err
}

// readLinks notes the files that a part, or else the whole package, refers to. It also returns the last of each type.
func (w *workbook) readLinks(from string) (byType map[string]string, err error) {
	folder, name := path.Split(from)
	byType = map[string]string{}
	clear(w.parts)
	err = w.eachElement(folder+"_rels/"+name+".rels", func(_ *part, link xml.StartElement) error {
		target, absolute := strings.CutPrefix(attribute(link, "Target"), "/")
		if !absolute {
			target = path.Join(folder, target)
		}
		id, kind := attribute(link, "Id"), attribute(link, "Type")
		w.parts[id], byType[path.Base(kind)] = target, target
		return w.ledger.Take(256 + len(id) + len(kind) + len(target))
	}, "Relationship")
	return byType, err
}

func (w *workbook) readSetting(_ *part, setting xml.StartElement) error {
	switch setting.Name.Local {
	case "workbookPr":
		// An extension has an element of this name too.
		w.from1904 = w.from1904 || isTrue(attribute(setting, "date1904"))
	case "calcPr":
		w.readCalculation(setting)
	default:
		entry := sheetEntry{attribute(setting, "name"), attribute(setting, "id"), attribute(setting, "state")}
		w.sheets = append(w.sheets, entry)
		return w.ledger.Take(256 + len(entry.Name) + len(entry.ID) + len(entry.State))
	}
	return nil
}

func (w *workbook) readCalculation(settings xml.StartElement) {
	isOff := func(name string) bool {
		return attribute(settings, name) == "0" || attribute(settings, name) == "false"
	}
	isManual := attribute(settings, "calcMode") == "manual"
	w.isStale = isTrue(attribute(settings, "fullCalcOnLoad")) || isOff("calcCompleted") ||
		(isManual && isOff("calcOnSave"))
}

func isTrue(text string) bool { return text == "1" || text == "true" }

// readString reads one of the strings that the sheets share.
func (w *workbook) readString(p *part, _ xml.StartElement) error {
	stored, err := p.contents()
	if err != nil {
		return err
	}
	if w.strings, err = budget.Grow(w.ledger, w.strings, 1, 16); err != nil {
		return err
	}
	w.strings = append(w.strings, stored.text)
	return w.ledger.Take(len(stored.text))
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
		if err := w.ledger.Spend(16 * len(w.sheets)); err != nil {
			return "", err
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
