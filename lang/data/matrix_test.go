package data_test

import (
	"fmt"
	"strings"
	"testing"
)

func TestMatricesAmongTitlesAndLabels(t *testing.T) {
	var scripts []script
	for _, file := range []string{
		",A,B,C\nA,0,4,9\nB,5,0,6\n",
		",0,1,2\n0,0,4,9\n1,5,0,6\n",
		",101,102,103\nA,0,4,9\nB,5,0,6\n",
		",A,B,C\n17,0,4,9\n18,5,0,6\n",
		",2026-01,2026-02,2026-03\n1st,0,4,9\n2nd,5,0,6\n",
		"id,7,8,9\n7,0,4,9\n8,5,0,6\n",
		"from/to;New York;B;C\nNew York;0;4,0;9\nNA;5;0;6\n",
		"Site 1,0,4,9\nSite 2,5,0,6\n",
		"Store #1,0,4,9\nStore #2,5,0,6\n",
		"n,north,0,4,9\ns,south,5,0,6\n",
		"A,B,C\n0,4,9\n5,0,6\n",
		"A,B,C\nkm,km,km\n0,4,9\n5,0,6\n",
		"\"A\" \"B\" \"C\"\n\"A\" 0 4 9\n\"B\" 5 0 6\n",
		"\tA\tB\tC\nA\t0\t4\t9\nB\t5\t0\t6\n",
		"Distances, in km\n\n0 4 9\n5 0 6\n",
		"Table 1\n0 4 9\n5 0 6\n",
		"Distances in 2026\n0 4 9\n5 0 6\n",
		"2026 distances\n0,4,9\n5,0,6\n",
		"Survey, north\n0;4,0;9\n5;0;6,0\n",
		"Road distances,,,\n,,,\n,A,B,C\nA,0,4,9\nB,5,0,6\n,,,\n",
		"Road distances,,,\n,1,2,3\n1,0,4,9\n2,5,0,6\n",
		",,,,\n,,A,B,C\n,A,0,4,9\n,B,5,0,6\n",
		"0,4,9,A\n5,0,6,B\n",
		"from,A,B,C,note\n,-,-,-,\nA,0,4,9,new\nB,5,0,6,old\n",
		"0,4,9,\n5,0,6,\n",
	} {
		scripts = append(scripts, script{file, "read_matrix(f)", "[[0,4,9],[5,0,6]]"})
	}
	check(t, "a.csv", scripts)
}

func TestAMistypedEntryIsNeverALabel(t *testing.T) {
	check(t, "a.csv", []script{
		{"O,4,9\n5,0,6\n7,8,0\n", "read_matrix(f)", "error: line 1, column 1"},
		{"0,4,9\nS,0,6\n", "read_matrix(f)", "error: line 2, column 1"},
		{"1O\n2\n3\n", "read_matrix(f)", "error: line 1"},
		{"NA,NA\n1,2\n", "read_matrix(f)", "error: line 1, column 1 … blank = inf"},
		{"#N/A,#N/A\n1,2\n", "read_matrix(f)", "error: line 1"},
		{"3 km,1\n4 km,2\n", "read_matrix(f)", "error: line 1, column 1"},
		{"A,0,4x\nB,1,2\n", "read_matrix(f)", "error: line 1, column 3"},
		{",A,B\nA,x,y\nB,1,2\n", "read_matrix(f)", "error: line 2, column 2"},
		{",A,B\nA,,\nB,1,2\n", "read_matrix(f)", "error: line 2, column 2 … blank"},
		{"1,2\nsee note,none\n3,4\n", "read_matrix(f)", "error: line 2"},
		{"A,0,4,see note\nB,1,2\n", "read_matrix(f)", "error: line 1, column 4"},
		{"0,far\n1,2\n", "read_matrix(f)", "error: line 1, column 2"},
		{"to,A,B\nA,0,\nB,1,\n", "read_matrix(f)", "error: line 2, column 3 … blank"},
		{",4.5,9\n4.5,0,6\n9,6,0\n", "read_matrix(f)", "warning: line 1 and the first column were taken for labels"},
		{"O,4,9\n4,0,6\n9,6,0\n", "read_matrix(f)", "warning: taken for labels"},
		{",A,Total\nA,1,1\nTotal,1,1\n", "read_matrix(f)",
			"warning: last column looks like a total … line 3 looks like a total"},
		{"2,x\n1 2\n3 4\n", "read_matrix(f)", "error: line 1"},
		{"a,b\nc,d\n", "read_matrix(f)", "error: line 1"},
	})
}

func TestGapsInAMatrix(t *testing.T) {
	const filled = "read_matrix(f, blank = inf)"
	check(t, "a.csv", []script{
		{"0,\n4,0\n", "read_matrix(f)", "error: line 1, column 2 … blank = inf"},
		{"2;\n1,5;\n", "read_matrix(f)", "[[2],[1.5]]"},
		{"1 200, 3,\n", "read_matrix(f)", "[[1200,3]]"},
		{"A\t1 200\t3\n", "read_matrix(f)", "[[1200,3]]"},
		{"0,\n4,0\n", filled, `[[0,"inf"],[4,0]]`},
		{"0\t\n4\t0\n", filled, `[[0,"inf"],[4,0]]`},
		{"0;\n4;0\n", filled, `[[0,"inf"],[4,0]]`},
		{",4\n5,\n", filled, `[["inf",4],[5,"inf"]]`},
		{",4,9\n4,,6\n9,6,\n", "read_matrix(f)", "error: blank = inf"},
		{"0 NA\n- 0\n", filled, `[[0,"inf"],["inf",0]]`},
		{",A,B\nA,,\nB,1,\n", filled, `[["inf","inf"],[1,"inf"]]`},
		{"1,2\n,\n3,4\n,\n", filled, `[[1,2],["inf","inf"],[3,4]]`},
		{"1,2\n,\n", filled, `[[1,2],["inf","inf"]]`},
		{"1,2,3\n,,\n4,5,6\n", "read_matrix(f)", "warning: line 2 is empty … blank = inf"},
		{"1,2\n3\n", filled, "error: line 2 has 1 entry"},
		{"1,#DIV/0!\n", filled, "error: column 2"},
		{"1\n\n2\n\n", "read_matrix(f)", "error: line 2 … blank"},
		{"1\n\n2\n\n", filled, `[[1],["inf"],[2]]`},
		{"1\n", `read_matrix(f, blank = "x")`, "error: a number"},
	})
}

func TestNumberedEdgesGiveAWarning(t *testing.T) {
	check(t, "a.csv", []script{
		{"0,1,2\n5,6,7\n", "read_matrix(f)", "warning: line 1 may be a header … [[0,1,2],[5,6,7]]"},
		{"0,1,2\n5,6,7\n", "read_matrix(f, header = 0); read_matrix(f, header = 1)", "[[0,1,2],[5,6,7]] [[5,6,7]]"},
		{"site,1,2\nA,5,6\n", "read_matrix(f)", "warning: header = 1"},
		{"site,2025,2026\nA,5,6\nB,7,8\n", "read_matrix(f)", "warning: header = 1"},
		{"id,A,B,C\n1,0,4,9\n2,4,0,6\n3,9,6,0\n", "read_matrix(f)", "warning: first column"},
		{"1,2,3\n4,5,6\n", "read_matrix(f)", "[[1,2,3],[4,5,6]]"},
		{"0,1\n1,0\n", "read_matrix(f)", "[[0,1],[1,0]]"},
	})
}

func TestMatricesInJSON(t *testing.T) {
	const routes = `{"sources": [{"location": [1, 2]}], "durations": [[0, 1]], "distances": [[0, null]]}`
	check(t, "a.json", []script{
		{`{"index": [0, 1], "result": {"data": [[0, 4], [5, 0]]}}`, "read_matrix(f)", "[[0,4],[5,0]]"},
		{`{"values": [["", "A", "B"], ["A", 0, 4], ["B", 5, 0]]}`, "read_matrix(f)", "[[0,4],[5,0]]"},
		{routes, "read_matrix(f)", "error: durations, distances … sheet ="},
		{routes, `read_matrix(f, sheet = "distances", blank = inf)`, `[[0,"inf"]]`},
		{`[[null, 1], [2, 0]]`, "read_matrix(f)", "error: row 1, column 1 … blank = inf"},
		{`[1, null]`, "read_matrix(f, blank = 0)", "[1,0]"},
		{`{"a": 1}`, "read_matrix(f)", "error: not an array"},
	})
}

func TestTSPLIBMatrices(t *testing.T) {
	file := func(format, weights string) string {
		return fmt.Sprintf("DIMENSION : 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: %s \n"+
			"EDGE_WEIGHT_SECTION\n%s\n", format, weights)
	}
	var scripts []script
	for formats, weights := range map[string]string{
		"FULL_MATRIX":                   "0 1 2 3 1 0 4\n 5 2 4 0 6 3 5 6 0",
		"UPPER_ROW LOWER_COL":           "1 2 3\n4 5\n6\nEOF",
		"LOWER_ROW UPPER_COL":           "1 2 4 3 5 6 EOF",
		"UPPER_DIAG_ROW LOWER_DIAG_COL": "0 1 2 3 0 4 5 0 6 0\nDISPLAY_DATA_SECTION\n1 2 3",
		"LOWER_DIAG_ROW UPPER_DIAG_COL": "0\n1 0\n\n2 4 0\n3 5 6 0",
	} {
		for format := range strings.FieldsSeq(formats) {
			want := "[[0,1,2,3],[1,0,4,5],[2,4,0,6],[3,5,6,0]]"
			scripts = append(scripts, script{file(format, weights), "read_matrix(f)", want})
		}
	}
	check(t, "a.tsp", append(scripts, []script{
		{file("UPPER_ROW", "1 2 3"), "read_matrix(f)", "error: 3 weights … call for 6"},
		{file("UPPER_ROW", "1 2 x"), "read_matrix(f)", "error: line 5"},
		{file("FUNCTION", "1"), "read_matrix(f)", "error: FUNCTION"},
		{file("UPPER_ROW", "1"), "read(f)", "error: read_matrix"},
		{file("UPPER_ROW", "DISPLAY_DATA_SECTION\n1 0 0\n2 0 1\n3 1 0\n4 1 1"), "len(read(f))",
			"warning: only for drawing"},
		{"NODE_COORD_SECTION\n1 2 3\n", "read_matrix(f)", "error: use read"},
	}...))
}
