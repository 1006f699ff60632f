package tablefile

import (
	"archive/zip"
	"bytes"
	"context"
	"encoding/csv"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/xuri/excelize/v2"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/data/table"
	"github.com/tropic-lang/tropic/internal/script/value"
)

type quiet struct{ budget.Meter }

func (quiet) Warn(string)         {}
func (quiet) ShowProgress(string) {}

func newEnv() Env { return quiet{budget.Unlimited(context.Background())} }

func TestSplitterMatchesEncodingCSV(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	parts := []string{"a", "é", ",", `"`, "\n", ";", "1", "b c"}
	for range 2000 {
		want := make([][]string, 1+random.IntN(4))
		for i := range want {
			want[i] = make([]string, 2+random.IntN(3))
			for range random.IntN(12) {
				want[i][random.IntN(len(want[i]))] += parts[random.IntN(len(parts))]
			}
		}
		var text strings.Builder
		if err := csv.NewWriter(&text).WriteAll(want); err != nil {
			t.Fatal(err)
		}
		r := &reader{Options: Options{Rules: table.Rules{Separator: ","}}, ledger: budget.NewLedger(newEnv())}
		s := r.splitter(text.String(), table.MaxColumns)
		var got [][]string
		err := each(&s, func(next row) error {
			var cells []string
			for _, cell := range next.cells {
				cells = append(cells, cell.Text)
			}
			got = append(got, cells)
			return nil
		})
		if err != nil || !slices.EqualFunc(got, want, slices.Equal) {
			t.Fatalf("%q: got %q (%v), want %q", text.String(), got, err, want)
		}
	}
}

// FuzzRead checks that any file gives an error, or a table that can be shown and a matrix that is whole.
func FuzzRead(f *testing.F) {
	for _, seed := range []string{
		"Title\n\nname;x\n\"a\"\"\";1,5\n", "sep=|\na|b\n1|=\"02\"\n", "\xff\xfea\x00\n\x001\x00",
		"a b\n1 2\n", "[1 ε\n 2 -inf] # c\n",
		`[{"a": [1, 2], "b": {"c": "\u00e9"}}, {"d": true}]`, `[[1, "inf"], [2, 3]]`, "{\"a\": 1}\n{\"a\": null}",
		`{"features": [{"type": "Feature", "geometry": {"type": "Point", "coordinates": [1, 2]}}]}`,
		"DIMENSION: 1\nNODE_COORD_SECTION\n1 2 3\nEOF\n",
		"DIMENSION: 2\nEDGE_WEIGHT_FORMAT: LOWER_DIAG_ROW\nEDGE_WEIGHT_SECTION\n0 1 0\n",
		"Roads,,\n,A,B\nA,0,\n,,\nB,NA,0\n", ",0,1\n0,1,2\n1,3,4\n",
		"a,x\n,km\nb,1\n", "a\n\n1\n\"\"\n", `{"m": [["", "A"], ["A", null]]}`,
		`{"crs": "EPSG:32631", "features": [{"type": "Feature", ` +
			`"geometry": {"type": "MultiPolygon", "coordinates": [[[[1, 2], [3, 4], [0, 9]], []]]}}]}`,
		`<kml><Placemark><Data name="a"><value>1</value></Data>` +
			`<Polygon><outerBoundaryIs><LinearRing><coordinates>1,2 3,4 0,9</coordinates></LinearRing>` +
			`</outerBoundaryIs></Polygon></Placemark></kml>`,
		`<gpx><wpt lat="1" lon="2"><name>a</name></wpt></gpx>`,
		"%%MatrixMarket matrix coordinate real symmetric\n% c\n2 2 1\n2 1 4\n",
		"%%MatrixMarket matrix array real skew-symmetric\n2 2\n1\n",
		"c roads\np sp 2 2\na 1 2 5\ne 2 1\n", "p min 2 1\nn 1 4\na 1 2 0 9 7\n",
		"<NUMBER OF ZONES> 1\n<END OF METADATA>\n~\ta\tb\t;\n\t1\t2\t;\n", ",\"a\nb\"\n\"a\nb\",1\n",
		"POINT (1 2)\nPOLYGON ((0 0,\n1 0, 1 1))\n", "\x1e{\"type\": \"Point\", \"coordinates\": [1, 2]}\n",
	} {
		f.Add([]byte(seed), uint8(9))
		f.Add([]byte(seed), uint8(0))
		f.Add([]byte(seed), uint8(1))
	}
	f.Fuzz(func(t *testing.T, contents []byte, choice uint8) {
		name := []string{"a.txt", "a.json", "a.tsp"}[choice%3]
		files, options := fstest.MapFS{name: {Data: contents}}, Options{Header: []int{0, NoHeader, 2}[choice/3%3]}
		if choice/9%2 == 1 {
			options.Blank = new(7.0)
		}
		if read, err := Read(newEnv(), files, name, options); err == nil {
			if _, err := value.JSON(newEnv(), value.Of(read)); err != nil {
				t.Error(err)
			}
			if _, err := read.Describe(newEnv(), true); err != nil {
				t.Error(err)
			}
		}
		if matrix, err := ReadMatrix(newEnv(), files, name, options, 0); err == nil {
			if sparse, ok := matrix.Obj.(*value.Sparse); ok {
				if err := sparse.Check(); err != nil {
					t.Error(err)
				}
			} else if shape, entries, _ := value.Numbers(matrix); shape.Size() != len(entries) {
				t.Errorf("%v with %d entries", shape, len(entries))
			}
		}
	})
}

// FuzzSheet puts any XML in the place of a workbook's sheet, and of its styles.
func FuzzSheet(f *testing.F) {
	book := excelize.NewFile()
	if err := book.SetCalcProps(&excelize.CalcPropsOptions{FullCalcOnLoad: new(true)}); err != nil {
		f.Fatal(err)
	}
	saved, err := book.WriteToBuffer()
	if err != nil {
		f.Fatal(err)
	}
	parts, err := zip.NewReader(bytes.NewReader(saved.Bytes()), int64(saved.Len()))
	if err != nil {
		f.Fatal(err)
	}
	f.Add(`<row><c t="str"><v>a_x000B_</v></c><c t="str"><v>b</v></c></row>` +
		`<row hidden="1"><c r="B2" t="str"><v>c</v></c><c t="str"><v>d</v></c></row>` +
		`<row r="4"><c><f t="array" ref="A4:B5">1</f><v>0</v></c><c r="C4"><v>2</v></c></row>` +
		`<row><c><v>0</v></c></row>` +
		`<mergeCell ref="A1:A2"/><mergeCell ref="B1:C1"/><mergeCell ref="C4:D5"/>`)
	f.Add(`<numFmts><numFmt numFmtId="164" formatCode="[a]&quot;b&quot;d"/></numFmts>` +
		`<cellXfs><xf numFmtId="164"/></cellXfs><row><c s="0"><v>2</v><rPh><t>a</t></rPh></c></row>`)
	f.Fuzz(func(t *testing.T, sheet string) {
		var out bytes.Buffer
		archive := zip.NewWriter(&out)
		for _, part := range parts.File {
			if !strings.HasSuffix(part.Name, "sheet1.xml") && !strings.HasSuffix(part.Name, "styles.xml") {
				_ = archive.Copy(part) // a buffer takes every write
				continue
			}
			file, _ := archive.CreateHeader(&zip.FileHeader{Name: part.Name})
			_, _ = io.WriteString(file, sheet)
		}
		_ = archive.Close()
		files := fstest.MapFS{"a.xlsx": {Data: out.Bytes()}}
		_, tableErr := Read(newEnv(), files, "a.xlsx", Options{})
		_, matrixErr := ReadMatrix(newEnv(), files, "a.xlsx", Options{}, 0)
		for _, err := range []error{tableErr, matrixErr} {
			if err != nil && !strings.Contains(err.Error(), "a.xlsx") {
				t.Errorf("the error does not name the file: %v", err)
			}
		}
	})
}

// BenchmarkMillionRows compares Read with the least that a Go program would do to get the same columns.
func BenchmarkMillionRows(b *testing.B) {
	for _, digits := range []int{6, -1} {
		random, contents := rand.New(rand.NewPCG(9, 10)), []byte("name,lat,lon,pop\n")
		number := func(x float64) string { return strconv.FormatFloat(x, 'f', digits, 64) }
		for i := range 1_000_000 {
			contents = fmt.Appendf(contents, "site%d,%s,%s,%d\n",
				i, number(50+random.Float64()), number(-random.Float64()), random.IntN(1e5))
		}
		b.Run(fmt.Sprintf("digits=%d/read", digits), func(b *testing.B) {
			for b.Loop() {
				if _, err := Read(newEnv(), fstest.MapFS{"a.csv": {Data: contents}}, "a.csv", Options{}); err != nil {
					b.Fatal(err)
				}
			}
		})
		b.Run(fmt.Sprintf("digits=%d/encoding-csv", digits), func(b *testing.B) {
			for b.Loop() {
				readWithEncodingCSV(b, contents)
			}
		})
	}
}

func readWithEncodingCSV(b *testing.B, contents []byte) {
	r := csv.NewReader(bytes.NewReader(contents))
	r.ReuseRecord = true
	var columns [3][]float64
	_, err := r.Read()
	for err == nil {
		var record []string
		record, err = r.Read()
		for j := 0; j < len(columns) && err == nil; j++ {
			var x float64
			x, err = strconv.ParseFloat(record[j+1], 64)
			columns[j] = append(columns[j], x)
		}
	}
	if err != io.EOF { //nolint:errorlint // Read returns it bare
		b.Fatal(err)
	}
}
