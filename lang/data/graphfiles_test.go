package data_test

import (
	"strings"
	"testing"
)

func TestGraphsThatAreNotRead(t *testing.T) {
	var scripts []script
	for file, format := range map[string]string{
		"digraph {\n  1 -> 2 [weight=5];\n}\n":                                            "Graphviz",
		"/* made\nby hand */\n// roads\nstrict graph \"my town\"\n{ a -- b }\n":           "Graphviz",
		"Creator \"me\"\ngraph [\n  node [ id 1 ]\n]\n":                                   "GML",
		"*Vertices 2\n*Arcs\n1 2 5\n":                                                     "Pajek",
		"<NUMBER OF ZONES> 2\n<END OF METADATA>\n\nOrigin \t1\n  1 :  0.0;  2 : 100.0;\n": "TNTP",
	} {
		scripts = append(scripts, script{file, "read(f)", "error: " + format},
			script{file, "read_matrix(f)", "error: " + format})
	}
	check(t, "a.txt", append(scripts, script{"graph nodes\nk5 5\n", "read(f).nodes", "[5]"}))
}

func TestRowsThatEndInASemicolon(t *testing.T) {
	const net = "<NUMBER OF ZONES> 2\n<ORIGINAL HEADER>~ a b ;\n<END OF METADATA>\t\n\n~ a note\n" +
		"~\tInit node \tterm\t;\n\t1\t2\t;\n\t2\tx\t;\n\t3\t1\t;\n"
	check(t, "a.tntp", []script{
		{"Node \tX \t;\n1   \t0.5 \t \t; \n2   \t \t2.5 \t; \n", "read(f)", `[{"Node":1,"X":0.5},{"Node":2,"X":2.5}]`},
		{"node\tx\n1\t2;\n3\t4;\n", "read(f).x", "[2,4]"},
		{"name;\nNew York;\nLeeds;\n", "read(f).name", `["New York","Leeds"]`},
		{net, `read(f)["Init node"]`, "[1,2,3]"},
		{net, "read(f).term", "error: line 8"},
	})
}

func TestLinesBesideAGraphsArcs(t *testing.T) {
	const arcs = "A = read_matrix(f); A[1, 2]"
	check(t, "a.txt", []script{
		{strings.Repeat("c a long preamble\nc\n\n", 999) + "p sp 2 1\na 1 2 7\n", arcs, "7"},
		{"p max 2 1\nn 1 s\nn 2 t\na 1 2 7\n", arcs, "warning: leaves out 2 lines … \n7"},
		{"p min 2 1\nn 1 4\na 1 2 0 9 7\n", arcs, "warning: has its costs … \n7"},
		{"TYPE: SOP\nDIMENSION: 2\nEDGE_WEIGHT_FORMAT: FULL_MATRIX \nEDGE_WEIGHT_SECTION\n2\n0 7\n-1 0\nEOF\n",
			"read_matrix(f)", "warning: comes before … [[0,7],[-1,0]]"},
	})
}

func TestQuotedLabelsOfAMatrix(t *testing.T) {
	check(t, "a.csv", []script{
		{",\"Ash\nVale\",\"No #A\"\n\"Ash\nVale\",0,2 # near\n\"No #A\",2,0\n", "read_matrix(f)", "[[0,2],[2,0]]"},
		{";\"a\n\nb\";c\n\"a\n\nb\";0;2\nc;2;1\nd;x;1\n", "read_matrix(f)", "error: line 8"},
		{"1 2 # a \"b\n3 4 # c\" \n", "read_matrix(f)", "[[1,2],[3,4]]"},
	})
}
