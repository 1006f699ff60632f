package data_test

import (
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
)

func TestFilesAsPeopleSaveThem(t *testing.T) {
	var scripts []script
	for _, file := range []string{
		"name,x,pop\nCafé,1.5,1200\nMill,-2,30\n",
		"\ufeffname,x,pop\r\nCafé,1.5,1200\r\nMill,-2,30",
		"name,x,pop\rCaf\xe9,1.5,1200\rMill,-2,30\r\x1a",
		"\xfe\xff\x00" + strings.Join(strings.Split("name\tx\tpop\nCaf\xe9\t1.5\t1200\nMill\t-2\t30", ""), "\x00"),
		"name;x;pop\nCafé;1,5;1.200\nMill;−2;30\n",
		"name;x;pop\nCafé;1,5;1\u00a0200\nMill;-2;30\n",
		"sep=|\nname|x|pop|\nCafé|1.5|1,200|\nMill|-2|30|\n",
		"name,x,pop\n\"Café\",\"1,5\",\"1200\"\nMill,-2,30\n",
		"Survey,,\nYear,2026,\n,,\nname,x,pop\n\nCafé,1.5,1200\n,,\n  \nMill,-2,30\n\n",
		"Survey, north, spring\n\nname,x,pop\nCafé,1.5,1200\nMill,-2,30\n",
		"# one, two, three\nname,x,pop\nCafé,1.5,1200\nMill,-2,30\n",
		",,,\n, NAME ,X, Pop\n, \"Café\" , 1.5 ,\" 1200\"\n,Mill , -2,3e1\n",
		`{"data": [{"name": "Café", "x": 1.5, "pop": "1200"}, {"pop": 30, "x": -2, "name": "Mill"}]}`,
		"{\"name\": \"Caf\\u00e9\", \"x\": 1.5, \"pop\": 1200}\n{\"name\": \"Mill\", \"x\": -2, \"pop\": 30}\n",
	} {
		scripts = append(scripts, script{
			file, `t = read(f); t.name; points(t, "x", "pop")`, `["Café","Mill"] [[1.5,1200],[-2,30]]`,
		})
	}
	check(t, "a.csv", scripts)
}

func TestDelimitedText(t *testing.T) {
	check(t, "a.csv", []script{
		{"a;x\nb;1,234\n", "t = read(f); t.a; t.x", "error: a.csv, line 2, column x … 1234 or 1.234 … decimal ="},
		{"a;x\nb;1.234\n", "read(f).x", "error: decimal ="},
		{"a;x\nb;1,234\n", `read(f, decimal = ",").x; read(f, decimal = ".").x`, "[1.234] [1234]"},
		{"a,x\nb,1.234\n", "read(f).x", "[1.234]"},
		{"x\ty\n1.234\t5,678\n", "read(f).x", "error: decimal ="},
		{"a,x\nb,52.125\nc,52.250\nd,\"52,1\"\n", "read(f).x", "error: decimal ="},
		{"a;x\nb;1.5\nc;2.5\nd;3,5\n", "read(f).x", "error: line 4 … 3,5"},
		{"x\n1,5\n2,25\n", "read(f).x", "[1.5,2.25]"},
		{"name\nAda\nByron, George\n", "read(f).name", `["Ada","Byron, George"]`},
		{"id,n\n007,12345678901234567891\n12,1\n", "t = read(f); t.id; t.n",
			`["007","12"] ["12345678901234567891","1"]`},
		{"id,n\n007,1\n", `points(read(f), "id")`, "error: leading zeros … float(id)"},
		{"id,n\n=\"007\",1\n\"Big\" one,2\n", `read(f).id; read(f, text = "n").n`, `["007","\"Big\" one"] ["1","2"]`},
		{"a,x\n\"b\nc\",1\nd,n/a\ne,3\n", "read(f).x", `error: line 4, column x … "n/a" … missing =`},
		{"a,x\nb,1\nd,n/a\n", `where(read(f, missing = "n/a"), "x != nil").x`, "[1]"},
		{"a,x\nb,1\nc\n", "t = read(f); t[2].a; t[1].x; t[1:1].x; t", `"c" 1 [1] [{"a":"b","x":1},{"a":"c","x":null}]`},
		{"a,x\nb,1\nc,\n", "read(f)[2].x", "error: line 3, column x … blank"},
		{"a,x\nb,1\nc,2,5\nd,3\n", "read(f)", "error: line 3 has 3 cells"},
		{"a,x\nb,1,5\nc,2,5\n", "read(f)", "error: line 2 has 3 cells"},
		{"a,x\n\"b,1\nc,2\n\"d\",3\n", "read(f)", "error: line 2 … quote"},
		{"b,1\nc,2\n", "read(f)", "error: line 1 … header = 0"},
		{"b,1\nc,2\n", "read(f, header = 0).column2; read(f, header = 1)", `[1,2] [{"b":"c","1":2}]`},
		{"town,2020\nc,2\n", `read(f)["2020"]`, "[2]"},
		{"x,x\n1,2\n", "t = read(f); t.x_2; t.x", "error: x_1 or x_2"},
		{"ab,AB\n1,2\n", "t = read(f); t.AB; t.Ab", "error: several columns"},
		{"a,x\n", "len(read(f)); read(f).x", "0 []"},
		{"a,x\nb,1\nTotal,1\n", "len(read(f))", "warning: line 3 looks like a total"},
		{"a,x\n\xcc\xee\xf1\xf2,1\n", `read(f, encoding = "windows-1251").a`, `["Мост"]`},
		{"a,x\n\xcc\xee\xf1\xf2,1\n", `len(read(f))`, "warning: encoding ="},
		{"a,x\né,1\n\xff,2\n", "read(f)", "error: line 3 … UTF-8"},
		{"a b\n1  2\n", `read(f, separator = " ").b`, "[2]"},
		{" \n", "read(f)", "error: empty"},
		{"", `read(f, decimal = ";")`, "error: decimal"},
		{"", `read("other.csv")`, "error: other.csv … script's folder"},
		{strings.Repeat("a,", 40000), "read(f)", "error: limit of 16384 columns"},
		{"name,x\n東京,1.5\nMill,\n", "print(read(f))", "name    x\n東京  1.5\nMill\n(2 rows)"},
	})
}

func TestJSONAndTSPLIB(t *testing.T) {
	const point = `{"type": "Feature", "id": 7, "properties": {"lat": "own"}, ` +
		`"geometry": {"type": "Point", "coordinates": [4, 52, 9]}}`
	const line = `{"type": "Feature", "properties": null, ` +
		`"geometry": {"type": "LineString", "coordinates": [[1, 2], [3, 4]]}}`
	check(t, "a.json", []script{
		{`[{"a": 1.234, "ok": true, "at": [1, 2], "o": {"k": "v"}}, {"a": "2,5"}]`, "t = read(f); t.a; t[1]",
			`[1.234,2.5] {"a":1.234,"ok":true,"at_1":1,"at_2":2,"o_k":"v"}`},
		{"[\n{\"a\": 1},\n{\"b\": 2}\n]", "read(f).a", "error: a.json, line 3, column a"},
		{`[{"a": 1}, {"a": null}]`, "read(f).a", "error: record 2"},
		{`[{"a": 1, "a": 2}]`, "read(f)", "error: twice"},
		{"[\n{\"a\": 1},\n{\"a\": NaN}]", "read(f)", "error: line 3 … not valid JSON"},
		{`[{"a": 1}`, "read(f)", "error: ends too soon"},
		{strings.Repeat("[", 1e6), "read(f)", "error: not valid JSON"},
		{`[1, 2]`, "read(f)", "error: read_matrix"},
		{`[]`, `len(where(read(f), "x > 1"))`, "0"},
		{`{"features": [` + point + `]}`, "read(f)", `[{"properties_lat":"own","id":7,"lon":4,"lat":52}]`},
		{`{"features": [` + point + "," + line + `]}`, "len(read(f))", "warning: feature 2 … LineString"},
		{line, "read(f)",
			`warning: blank for 1 such feature … [{"lon":null,"lat":null}]`},
	})
	check(t, "a.tsp", []script{
		{"DIMENSION : 2\nNODE_COORD_SECTION\n001\t1.250 02\n002 3e1 4\nDEMAND_SECTION\n1 5\nEOF", "read(f)",
			`[{"id":1,"x":1.25,"y":2},{"id":2,"x":30,"y":4}]`},
		{"DIMENSION: 3\nNODE_COORD_SECTION\n1 1 2\n", "read(f)", "error: 1 node … DIMENSION"},
		{"NODE_COORD_SECTION\n1 1 2\n2 3\n", "read(f)", "error: line 3"},
		{"EDGE_WEIGHT_SECTION\n1 2\n", "read(f)", "error: no NODE_COORD_SECTION"},
	})
}

func TestMatrices(t *testing.T) {
	var scripts []script
	for _, file := range []string{
		"0,-inf\n1.5,2\n", "0;ε\r\n1,5;2\r\n", "0\t-∞\n\n1,5\t2",
		"# A\n  0   -Inf\n1,5 2 # last\n", "[  0  -inf\n 1.5     2]",
		"0, ε;\n1.5, 2;\n", `"0","-inf"` + "\n" + `"1,5","2"`, "[[0, -inf],\n [1.5, 2]]",
	} {
		scripts = append(scripts, script{file, "read_matrix(f)", `[[0,"-inf"],[1.5,2]]`})
	}
	check(t, "a.txt", append(scripts, []script{
		{"ε 1\n", "using minplus\nread_matrix(f)", `[["inf",1]]`},
		{"1 2\n3\n", "read_matrix(f)", "error: line 2 has 1 entry"},
		{"1,,2\n", "read_matrix(f)", "error: line 1, column 2 … blank"},
		{"1,2\n#DIV/0!,3\n", "read_matrix(f)", "error: line 2, column 1"},
		{"1,234;5\n", "read_matrix(f)", "error: decimal ="},
		{"1,5\n2,5\n", `read_matrix(f); read_matrix(f, decimal = ",")`, "[[1,5],[2,5]] [[1.5],[2.5]]"},
		{"x,y\n1,2\n", "read_matrix(f)", "[[1,2]]"},
		{"x,7\n1,2\n3,4\n", "read_matrix(f)", "error: header = 1"},
		{"x,y\n1,2\n", "read_matrix(f, header = 1)", "[[1,2]]"},
	}...))
}

func workbook(t *testing.T) string {
	t.Helper()
	must := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	f := excelize.NewFile()
	day := time.Date(2026, 3, 4, 0, 0, 0, 0, time.UTC)
	must(f.SetCellValue("Sheet1", "B1", "Survey"))
	must(f.SetSheetRow("Sheet1", "B3", &[]any{"name", "x", "share", "day", "open", "zip"}))
	must(f.SetSheetRow("Sheet1", "B4", &[]any{"Café", 1.234, 0.256, day, true, "01234"}))
	must(f.SetSheetRow("Sheet1", "B6", &[]any{"Mill", "2,5", nil, day.Add(90 * time.Minute), false, 5}))
	rounded, err := f.NewStyle(&excelize.Style{CustomNumFmt: new(`0" days"`)})
	must(err)
	must(f.SetCellStyle("Sheet1", "C4", "D4", rounded))
	_, err = f.NewSheet("Costs")
	must(err)
	must(f.SetSheetRow("Costs", "A1", &[]any{1.125, "ε"}))
	contents, err := f.WriteToBuffer()
	must(err)
	return contents.String()
}

func TestWorkbooks(t *testing.T) {
	book := workbook(t)
	check(t, "a.xlsx", []script{
		{book, "read(f, sheet = 1)",
			`[{"name":"Café","x":1.234,"share":0.256,"day":"2026-03-04","open":true,"zip":"01234"},` +
				`{"name":"Mill","x":2.5,"share":null,"day":"2026-03-04 01:30:00","open":false,"zip":"5"}]`},
		{book, "read(f).share", "error: a.xlsx, sheet Sheet1, row 6, column share"},
		{book, "len(read(f))", "warning: Sheet1, Costs … sheet ="},
		{book, `read_matrix(f, sheet = "costs")`, `[[1.125,"-inf"]]`},
		{book, `read(f, sheet = "Other")`, "error: Sheet1, Costs"},
		{book[:len(book)/2], "read(f)", "error: cannot be read as an xlsx"},
	})
}
