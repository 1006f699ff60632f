package data_test

import "testing"

func TestMatrixMarket(t *testing.T) {
	const (
		read    = "read_matrix(f)"
		banner  = "%%MatrixMarket matrix "
		general = banner + "coordinate real general\n"
	)
	check(t, "a.mtx", []script{
		{general + "% a note\n\n2 3 4\n1 3 1.5D1\n2 1 0\r\n  2\t2 -inf\n2 1 -4", read,
			`[["-inf","-inf",15],[0,"-inf","-inf"]]`},
		{general + "1 2 2\n1 1 5\n1 1 3\n", "using minplus\n" + read, `[[3,"inf"]]`},
		{banner + "coordinate pattern symmetric\n2 2 1\n2 1\n", read, `[["-inf",1],[1,"-inf"]]`},
		{banner + "Coordinate Integer Skew-Symmetric\n2 2 1\n2 1 3\n", read, `[["-inf",-3],[3,"-inf"]]`},
		{banner + "array real general\n2 2\n1\n2\n3\n4\n", read, "[[1,3],[2,4]]"},
		{banner + "array real symmetric\n2 2\n1\n2\n3\n", read, "[[1,2],[2,3]]"},
		{banner + "array real skew-symmetric\n3 3\n1\n2\n3\n", read, "[[0,-1,-2],[1,0,-3],[2,3,0]]"},
		{general + "1000000 1000000 1\n7 9 2\n", "entries(" + read + ")", `{"row":[7],"col":[9],"value":[2]}`},
		{"", "A = [0.1 ε; inf 1e-300]\nwrite(f, A)\nread_matrix(f) == A", "true"},
		{"", "using minplus\nwrite(f, sparse([2], [1], 0, 100000))\nentries(read_matrix(f)).value", "[0]"},
		{"", "write(f, [1, 2])", "error: needs a matrix"},
		{"", read, "error: empty"},
		{"2 2 1\n1 1 1\n", read, "error: line 1 … %%MatrixMarket"},
		{banner + "coordinate complex general\n", read, "error: line 1 … complex"},
		{general + "% nothing\n", read, "error: line 2 … ends before"},
		{general + "2 2\n", read, "error: line 2 … not a size"},
		{general + "2 -2 0\n", read, "error: line 2 … not a size"},
		{banner + "coordinate real symmetric\n2 3 0\n", read, "error: line 2 … square"},
		{general + "2 2 2\n1 1 1\n", read, "error: line 3 … 1 entry … line 2 promises 2"},
		{general + "2 2 1\n1 1 1\n2 2 2\n", read, "error: line 4 … more entries"},
		{general + "2 2 1\n0 1 1\n", read, "error: line 3 … no row"},
		{general + "2 2 1\n1 3 1\n", read, "error: line 3 … no column"},
		{general + "2 2 1\n1 1\n", read, "error: line 3 … not an entry"},
		{general + "2 2 1\n1 1 1,5\n", read, "error: line 3 … not a number"},
		{general + "2 2 1\n1 1 nan\n", read, "error: line 3 … not a number"},
		{general + "2 2 1\n1 1 -1\n", "using maxtimes\n" + read, "error: line 3 … negative"},
		{general + "2 2 0\n", "read_matrix(f, blank = 0)", "error: blank does not apply"},
		{general + "2 2 0\n", "read(f)", "error: Matrix Market … read_matrix"},
	})
}

func TestDIMACS(t *testing.T) {
	const read = "using minplus\nread_matrix(f)"
	check(t, "a.gr", []script{
		{"c roads\nc\np sp 2 3\nc arcs\na 1 2 5\na 1 2 3\na 2 2 0\n", read, `[["inf",3],["inf",0]]`},
		{"p edge 2 1\ne 1 2\n", read, `[["inf",1],[1,"inf"]]`},
		{"c nothing\n", read, "error: no line such as p sp"},
		{"a 1 2 5\n", read, "error: line 1 … problem line"},
		{"p sp 2 2\na 1 2 5\n", read, "error: line 2 … promises 2"},
		{"p sp 2 1\na 1 2 5\na 2 1 5\n", read, "error: line 3 … more entries"},
		{"p sp 2 1\na 1 3 5\n", read, "error: line 2 … no node"},
		{"p sp 2 1\na 1 2", read, "error: line 2 … not an arc"},
		{"p sp 2 0\n", "read(f)", "error: DIMACS … read_matrix"},
	})
	check(t, "a.txt", []script{{"c roads\np sp 1 1\na 1 1 5\n", read, "[[5]]"}})
}
