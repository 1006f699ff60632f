package tablefile

import (
	"slices"
	"strings"

	"github.com/tropic-lang/tropic/internal/data/table"
)

// marketLayout is what the first line of a Matrix Market file says.
type marketLayout struct {
	// An array lists every entry by columns, and a pattern lists places without values.
	isArray, isPattern bool
	// mirror times an entry is the one across the diagonal. It is 0 if the file lists that too.
	mirror float64
}

// matrixMarket reads the Matrix Market exchange format (Boisvert, Pozo and Remington, NIST, 1996).
func (e *entryReader) matrixMarket() error {
	const comment = '%'
	layout, err := e.marketBanner()
	if err != nil {
		return err
	}
	if ok, err := e.next(comment); err != nil {
		return err
	} else if !ok {
		return e.errAt(e.line, "the file ends before the size of the matrix").Try("check that the file is whole")
	}
	if err := e.marketSize(layout); err != nil {
		return err
	}
	// The place of an array's next entry.
	i, j := layout.firstRow(0), 0
	for {
		if ok, err := e.next(comment); !ok {
			return err
		}
		if !layout.isArray {
			err = e.marketEntry(layout)
		} else {
			err = e.marketArrayEntry(layout, i, j)
			if i+1 < e.rows {
				i++
			} else {
				i, j = layout.firstRow(j+1), j+1
			}
		}
		if err != nil {
			return err
		}
	}
}

func (e *entryReader) marketBanner() (layout marketLayout, err error) {
	const example = "%%MatrixMarket matrix coordinate real general"
	if ok, err := e.next(0); err != nil {
		return layout, err
	} else if !ok {
		return layout, e.errEmpty()
	}
	banner := strings.Join(e.words, " ")
	words := strings.Fields(strings.ToLower(strings.TrimLeft(banner, "%")))
	if len(words) != 5 || words[0] != "matrixmarket" {
		return layout, e.errAt(e.line, "%s is not the first line of a Matrix Market file", table.Quote(banner)).
			Try("start it with %s", example)
	}
	for k, known := range [][]string{
		{"matrix"},
		{"coordinate", "array"},
		{"real", "integer", "pattern", "double", "unsigned-integer"},
		{"general", "symmetric", "skew-symmetric"},
	} {
		if !slices.Contains(known, words[k+1]) || words[k+1] == "pattern" && words[2] == "array" {
			return layout, e.errAt(e.line, "a Matrix Market file of the kind %s cannot be read",
				table.Quote(words[k+1])).
				Try("save a matrix of real numbers, as in %s", example)
		}
	}
	mirror := map[string]float64{"symmetric": 1, "skew-symmetric": -1}[words[4]]
	return marketLayout{words[2] == "array", words[3] == "pattern", mirror}, nil
}

// firstRow is where an array starts column j.
func (l marketLayout) firstRow(j int) int {
	switch l.mirror {
	case 1:
		return j
	case -1:
		return j + 1
	}
	return 0
}

func (e *entryReader) marketSize(layout marketLayout) error {
	switch {
	case layout.isArray && len(e.words) != 2:
		return e.errLine("a size: the numbers of rows and columns")
	case !layout.isArray && len(e.words) != 3:
		return e.errLine("a size: the numbers of rows, columns and entries")
	}
	if err := e.sizes(e.words, &e.rows, &e.cols, &e.promised); err != nil {
		return err
	}
	if layout.mirror != 0 && e.rows != e.cols {
		return e.errAt(e.line, "a symmetric matrix is square, but this one is %d×%d", e.rows, e.cols).
			Try("correct the size, or write general on the first line")
	}
	if layout.mirror == 0 {
		if layout.isArray {
			e.promised = e.rows * e.cols
		}
		return e.expect(1)
	}
	if layout.isArray {
		e.promised = e.rows * (e.rows + int(layout.mirror)) / 2
	}
	err := e.expect(2)
	// A skew array has 0 on its diagonal, and does not list it.
	for i := 0; layout.isArray && layout.mirror < 0 && i < e.rows && err == nil; i++ {
		err = e.add(i, i, 0)
	}
	return err
}

func (e *entryReader) marketEntry(layout marketLayout) error {
	switch {
	case layout.isPattern && len(e.words) != 2:
		return e.errLine("an entry of a pattern: a row and a column")
	case !layout.isPattern && len(e.words) != 3:
		return e.errLine("an entry: a row, a column and a value")
	}
	i, j, x, err := e.entry(e.words, "row", "column")
	if err != nil {
		return err
	}
	return e.addMirrored(layout, i, j, x)
}

func (e *entryReader) marketArrayEntry(layout marketLayout, i, j int) error {
	if len(e.words) != 1 {
		return e.errLine("an entry of an array: one number")
	}
	x, err := e.number(e.words[0])
	if err == nil {
		err = e.count()
	}
	if err != nil {
		return err
	}
	return e.addMirrored(layout, i, j, x)
}

func (e *entryReader) addMirrored(layout marketLayout, i, j int, x float64) error {
	err := e.add(i, j, x)
	if err == nil && layout.mirror != 0 && i != j {
		err = e.add(j, i, layout.mirror*x)
	}
	return err
}
