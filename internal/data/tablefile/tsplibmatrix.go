package tablefile

import (
	"math"
	"strconv"
	"strings"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/data/table"
	"github.com/tropic-lang/tropic/internal/script/value"
)

// triangle says which entries of each row a TSPLIB format lists.
type triangle struct{ lower, diagonal, upper bool }

// weightFormats are the layouts of an explicit matrix. By symmetry, one triangle's columns are the other's rows.
var weightFormats = map[string]triangle{
	"FULL_MATRIX":    {true, true, true},
	"UPPER_ROW":      {upper: true},
	"LOWER_COL":      {upper: true},
	"LOWER_ROW":      {lower: true},
	"UPPER_COL":      {lower: true},
	"UPPER_DIAG_ROW": {upper: true, diagonal: true},
	"LOWER_DIAG_COL": {upper: true, diagonal: true},
	"LOWER_DIAG_ROW": {lower: true, diagonal: true},
	"UPPER_DIAG_COL": {lower: true, diagonal: true},
}

// columns returns the range of the columns that are listed in row i of n.
func (t triangle) columns(i, n int) (lo, hi int) {
	lo, hi = i+1, i
	if t.diagonal {
		lo, hi = i, i+1
	}
	if t.lower {
		lo = 0
	}
	if t.upper {
		hi = n
	}
	return lo, hi
}

// tsplibMatrix reads the explicit distances of a TSPLIB file. A diagonal that is left out is 0.
func (r *reader) tsplibMatrix(text string) (value.Value, error) {
	s := &splitter{reader: r, rest: text, line: 1, separator: oneColumn, widest: math.MaxInt32}
	keys, section, err := r.tsplibKeys(s, "EDGE_WEIGHT_SECTION")
	if err != nil {
		return value.Value{}, err
	}
	if section == "" {
		return value.Value{}, fault.New("%s has no EDGE_WEIGHT_SECTION", r.name).
			Try("for a TSPLIB file that gives coordinates, use read and points")
	}
	format, known := weightFormats[keys["EDGE_WEIGHT_FORMAT"]]
	if !known {
		return value.Value{}, fault.New("%s has the EDGE_WEIGHT_FORMAT %s",
			r.name, table.Quote(keys["EDGE_WEIGHT_FORMAT"])).
			Try("state the layout, such as FULL_MATRIX, UPPER_ROW or LOWER_DIAG_ROW")
	}
	n, err := strconv.ParseInt(keys["DIMENSION"], 10, 32)
	if err != nil || n < 1 {
		return value.Value{}, fault.New("%s has the DIMENSION %s", r.name, table.Quote(keys["DIMENSION"])).
			Try("state the number of nodes")
	}
	weights, err := r.tsplibWeights(s)
	if err != nil {
		return value.Value{}, err
	}
	if keys["TYPE"] == "SOP" {
		if int64(len(weights)) == n*n+1 && weights[0] == float64(n) { // the section repeats the dimension
			weights = weights[1:]
		}
		r.warn(r.name + " is a sequential ordering problem: -1 in row i and column j is no distance, " +
			"but says that j comes before i")
	}
	// The lengths of the rows form an arithmetic series.
	firstLo, firstHi := format.columns(0, int(n))
	lastLo, lastHi := format.columns(int(n)-1, int(n))
	if want := n * (int64(firstHi-firstLo) + int64(lastHi-lastLo)) / 2; want != int64(len(weights)) {
		return value.Value{}, fault.New("%s has %s, but its DIMENSION and format call for %d",
			r.name, fault.Count(len(weights), "weight"), want).
			Try("check that the file is whole")
	}
	return format.matrix(r.ledger, int(n), weights)
}

func (r *reader) tsplibWeights(s *splitter) (weights []float64, err error) {
	for s.separator = ' '; ; {
		next, ok, err := s.next()
		if !ok || err != nil || endsSection(next.text(0)) {
			return weights, err
		}
		if weights, err = budget.Grow(r.ledger, weights, len(next.cells), 8); err != nil {
			return nil, err
		}
		for _, cell := range next.cells[:next.extent()] {
			if cell.Text == "EOF" {
				return weights, nil
			}
			x, ok := table.ParseNumber(cell.Text, table.Point)
			if !ok || strings.Contains(cell.Text, ",") {
				return nil, r.errAt(next.place, "%s is not a number", table.Quote(cell.Text)).
					Try("put spaces between the weights, and nothing else")
			}
			weights = append(weights, x)
		}
	}
}

func (t triangle) matrix(ledger *budget.Ledger, n int, weights []float64) (value.Value, error) {
	if err := ledger.Take(8 * n * n); err != nil {
		return value.Value{}, err
	}
	data := make([]float64, n*n)
	for i := range n {
		lo, hi := t.columns(i, n)
		weights = weights[copy(data[i*n+lo:i*n+hi], weights):]
		for j := lo; j < hi && t.lower != t.upper; j++ {
			data[j*n+i] = data[i*n+j]
		}
		if err := ledger.Spend(4 * n); err != nil {
			return value.Value{}, err
		}
	}
	return value.Shaping(value.MatrixShape(n, n), data), nil
}
