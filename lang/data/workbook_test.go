package data_test

import (
	"archive/zip"
	"fmt"
	"io/fs"
	"strings"
	"testing"

	"github.com/tropic-lang/tropic/internal/data/table"
)

// zipOf returns an archive of the given names and contents.
func zipOf(t *testing.T, namesAndContents ...string) string {
	t.Helper()
	var out strings.Builder
	archive := zip.NewWriter(&out)
	for i := 0; i < len(namesAndContents); i += 2 {
		file, err := archive.Create(namesAndContents[i])
		if err == nil {
			_, err = file.Write([]byte(namesAndContents[i+1]))
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

// bookOf returns a workbook with the given calculation settings and merged ranges. Its grid has ; between rows and |
// between cells. A cell that starts with < is its own XML, and a row that starts with ~ is hidden.
func bookOf(t *testing.T, calculation, grid string, merged ...string) string {
	t.Helper()
	const namespace = `xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"`
	const relationships = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
	var sheet strings.Builder
	for i, line := range strings.Split(grid, ";") {
		line, hidden := strings.CutPrefix(line, "~")
		fmt.Fprintf(&sheet, `<row r="%d" hidden="%t">`, i+1, hidden)
		for j, cell := range strings.Split(line, "|") {
			name := fmt.Sprintf("%c%d", 'A'+j, i+1)
			switch {
			case strings.HasPrefix(cell, `<f>""`):
				fmt.Fprintf(&sheet, `<c r="%s" t="str">%s</c>`, name, cell)
			case strings.HasPrefix(cell, "<"):
				fmt.Fprintf(&sheet, `<c r="%s">%s</c>`, name, cell)
			case table.IsNumber(cell):
				fmt.Fprintf(&sheet, `<c r="%s"><v>%s</v></c>`, name, cell)
			case cell != "":
				fmt.Fprintf(&sheet, `<c r="%s" t="inlineStr"><is><t>%s</t></is></c>`, name, cell)
			}
		}
		sheet.WriteString("</row>")
	}
	sheet.WriteString("</sheetData>")
	for _, ref := range merged {
		fmt.Fprintf(&sheet, `<mergeCells><mergeCell ref="%s"/></mergeCells>`, ref)
	}
	return zipOf(t,
		"_rels/.rels", `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">`+
			`<Relationship Id="r" Type="`+relationships+`/officeDocument" Target="xl/workbook.xml"/></Relationships>`,
		"xl/workbook.xml", `<workbook `+namespace+` xmlns:r="`+relationships+`">`+
			`<sheets><sheet name="S" sheetId="1" r:id="s"/></sheets><calcPr `+calculation+`/></workbook>`,
		"xl/_rels/workbook.xml.rels",
		`<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">`+
			`<Relationship Id="s" Target="worksheets/sheet1.xml"/></Relationships>`,
		"xl/worksheets/sheet1.xml", `<worksheet `+namespace+`><sheetData>`+sheet.String()+`</worksheet>`)
}

// withStyles adds the given styles of cells to a workbook, among others that cells do not use.
func withStyles(t *testing.T, book, styles string) string {
	t.Helper()
	archive, err := zip.NewReader(strings.NewReader(book), int64(len(book)))
	if err != nil {
		t.Fatal(err)
	}
	parts := []string{"xl/styles.xml", `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="d.m.yy"/>` +
		`<numFmt numFmtId="165" formatCode="0.0"/></numFmts><cellStyleXfs><xf numFmtId="14"/></cellStyleXfs>` +
		`<cellXfs>` + styles + `</cellXfs>` +
		`<dxfs><dxf><numFmt numFmtId="165" formatCode="yy"/></dxf></dxfs></styleSheet>`}
	for _, file := range archive.File {
		contents, err := fs.ReadFile(archive, file.Name)
		if err != nil {
			t.Fatal(err)
		}
		parts = append(parts, file.Name, strings.ReplaceAll(string(contents), `<c r="A2"`, `<c r="A2" s="0"`))
	}
	return zipOf(t, parts...)
}

func TestOnlyACellsOwnStyleMakesItADate(t *testing.T) {
	book := bookOf(t, "", "x;46085")
	check(t, "a.xlsx", []script{
		{withStyles(t, book, `<xf numFmtId="14"/>`), "read(f).x", `["2026-03-04"]`},
		{withStyles(t, book, `<xf numFmtId="164"/>`), "read(f).x", `["2026-03-04"]`},
		{withStyles(t, book, `<xf numFmtId="165"/>`), "read(f).x", `[46085]`},
		{withStyles(t, book, `<xf/><xf numFmtId="14"/>`), "read(f).x", `[46085]`},
		{withStyles(t, book, ""), "read(f).x", `[46085]`},
	})
}

func TestUncalculatedFormulas(t *testing.T) {
	const onLoad, zeros = `fullCalcOnLoad="1"`, "x|w;1|<f>A2*2</f><v>0</v>;2|<f t='shared'/><v>0</v>"
	check(t, "a.xlsx", []script{
		{bookOf(t, onLoad, zeros), "read(f).w", `error: row 2, column w … "=A2*2" … not been calculated … recalculate`},
		{bookOf(t, onLoad, zeros), `where(read(f), "w > 1")`, "error: not been calculated"},
		{bookOf(t, onLoad, zeros), "read(f).x", "warning: 2 formulas, from cell B2 … [1,2]"},
		{bookOf(t, onLoad, zeros), "read_matrix(f, blank = inf)", "error: row 2, column 2 … not been calculated"},
		{bookOf(t, `calcMode="manual" calcOnSave="0"`, zeros), "read(f).w", "error: not been calculated"},
		{bookOf(t, "", zeros), "read(f).w", "[0,0]"},
		{bookOf(t, onLoad, "w;<f>1-1</f><v>0</v>;<f>1+1</f><v>2</v>"), "read(f).w", "warning: out of date … [0,2]"},
		{bookOf(t, "", "x|y;1|2;<f>A2</f>|<f>B2</f><v/>;3|4"), "len(read(f))", "warning: A3 … 3"},
		{bookOf(t, "", "x|y;1|2;<f>A2</f>|<f>B2</f><v/>;3|4"), "read(f).y", "error: row 3"},
		{bookOf(t, "", `x|y;1|a;2|<f>""</f><v></v>`), "read(f).y", `["a",""]`},
		{bookOf(t, onLoad, `x|w;1|<f t="array" ref="B2:B3">A2:A3</f><v>0</v>;2|0`), "read(f)[2].w",
			"error: row 3 … not been calculated"},
	})
}

func TestMergedAndHiddenCells(t *testing.T) {
	check(t, "a.xlsx", []script{
		{bookOf(t, "", "pop|region;1|N;2;3|S;4", "B2:B3"), "read(f).region", `["N","N","S",""]`},
		{bookOf(t, "", "town|pop;a|5;b", "B2:B3"), "read(f).pop", "warning: merged cell B2 … [5,5]"},
		{bookOf(t, "", "Survey;;town|x|y;a|1;b|2|3", "A1:C2", "B4:C4"), "read(f)",
			`[{"town":"a","x":1,"y":1},{"town":"b","x":2,"y":3}]`},
		{bookOf(t, "", "town||x;a||1;;b||2", "A1:B1", "A2:B3", "C2:C3", "A4:B4"), "read(f)",
			`[{"town":"a","x":1},{"town":"b","x":2}]`},
		{bookOf(t, "", "town|Place||pop;|lat|lon;a|1|2|3", "A1:A2", "B1:C1", "D1:D2"), "read(f)",
			`[{"town":"a","lat":1,"lon":2,"pop":3}]`},
		{bookOf(t, "", "start||end;lat|lon|lat|lon;1|2|3|4;5|6|7|8", "A1:B1", "C1:D1"), "read(f)[1]",
			`{"start_lat":1,"start_lon":2,"end_lat":3,"end_lon":4}`},
		{bookOf(t, "", "town|pop;|2025|2026;a|1|2;b|3|4", "A1:A2", "B1:C1"), `read(f)["2026"]`, "[2,4]"},
		{bookOf(t, "", "Roads;;||A|B;|A|0|4;|B|5", "A1:D1", "C5:D5"), "read_matrix(f)", "[[0,4],[5,5]]"},
		{bookOf(t, "", "0;4|0"), "read_matrix(f, blank = inf)", `[[0,"inf"],[4,0]]`},
		{bookOf(t, "", "x|y;1|2;~3|4;~5|6"), "read(f).x", "warning: hidden or filtered … 2 rows, from row 3 … [1,3,5]"},
		{bookOf(t, "", "name;a;;b"), "read(f).name", `["a","","b"]`},
		{bookOf(t, "", "a_x005F_x0020_b|c;x_x000D_\ny|_xD83D__xDE00__x00e9__x12_"), "read(f)",
			`[{"a_x0020_b":"x\ny","c":"😀é_x12_"}]`},
	})
}
