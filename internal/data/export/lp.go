package export

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/script/symbolic"
	"github.com/tropic-lang/tropic/internal/script/value"
	"github.com/tropic-lang/tropic/internal/solve/discrete/integer"
	"github.com/tropic-lang/tropic/internal/solve/lp/lpfile"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// LP writes a problem in CPLEX LP format, with the script's names.
func LP(meter budget.Meter, problem *symbolic.Problem) (string, error) {
	isListed := integer.Takes(&problem.Model)
	if problem.Picks != nil || (problem.IsChoice() && !isListed) {
		return "", fault.New("a choice of sites is not a linear program, unless it is of candidates and has a shape").
			Try("write the solution to .json or .geojson")
	}
	if problem.IsCurved() {
		return "", fault.New("this block cannot be written as a linear program: its distances are round").
			Try("write the solution to .json, .csv or .geojson; only rectilinear and chebyshev distances are linear")
	}
	if !isListed && !problem.HasConvexParts() {
		return "", fault.New("this block cannot be written as a linear program: it is not convex").
			Try("write the solution to .json, .csv or .geojson")
	}
	names := lpNames{stems: map[string]string{}, rows: map[string]int{}}
	listing, err := integer.Plain(meter, &problem.Model)
	if err == nil {
		err = meter.Reserve(16 * float64(listing.Dim))
	}
	if err != nil {
		return "", err
	}
	variables := make([]string, listing.Dim)
	var comments []string
	if listing.LacksEmpty {
		comments = append(comments, "The empty choice, whose max is -inf, is left out.")
	}
	if problem.Logarithmic {
		comments = append(comments,
			"The variables and the objective are the natural logarithms of the script's: take exp of the results.")
	}
	for _, u := range problem.Unknowns {
		stem := names.stem(u.Name)
		if stem != u.Name {
			comments = append(comments, fmt.Sprintf("%s is the unknown %+.40q.", stem, u.Name))
		}
		if u.Items != nil {
			comments = append(comments, stem+"(i) is 1 if candidate i is chosen.")
		} else if u.From != nil {
			comments = append(comments, stem+"(j,i) is 1 if entry j takes item i.")
		}
		shape := u.Coordinates()
		if err := meter.Reserve(float64(48+len(stem)) * float64(shape.Size())); err != nil {
			return "", err
		}
		for i := range shape.Size() {
			variables[u.First+i] = stem + subscript(shape, i)
		}
	}
	definitions := 0
	return lpfile.Write(meter, listing.Model, lpfile.Style{
		Comments: comments, Maximizes: problem.Maximizes,
		Variable: func(i int) string {
			if variables[i] == "" {
				return "part.v" + strconv.Itoa(i+1)
			}
			return variables[i]
		},
		Row: func(ref model.Ref) string {
			source := model.Ref{}
			if ref.Constraint && ref.Part >= len(listing.Sources) {
				definitions++
				return "part.row(" + strconv.Itoa(definitions) + ")"
			} else if ref.Constraint {
				source = model.Ref{Constraint: true, Part: listing.Sources[ref.Part]}
			}
			return names.nextRow(problem.Item(source).Name)
		},
	})
}

// subscript returns what follows an unknown's name for its entry i. The format keeps square brackets for itself.
func subscript(shape value.Shape, i int) string {
	switch shape.Rank {
	case value.Scalar:
		return ""
	case value.Vector:
		return "(" + strconv.Itoa(i+1) + ")"
	case value.Matrix:
	}
	return fmt.Sprintf("(%d,%d)", i/shape.Cols+1, i%shape.Cols+1)
}

// lpNames maps the script's names to the file's stems, and holds each stem with the number of rows under it.
type lpNames struct {
	stems map[string]string
	rows  map[string]int
}

// stem returns the file's name for one of the script's: plain ASCII, unlike any other, and no keyword or exponent.
func (n lpNames) stem(name string) string {
	const longest = 64
	if stem, known := n.stems[name]; known {
		return stem
	}
	stem := strings.Map(func(r rune) rune {
		if (r >= 'a' && r <= 'z') || (r >= 'A' && r <= 'Z') || (r >= '0' && r <= '9') {
			return r
		}
		return '_'
	}, name)
	if stem = stem[:min(len(stem), longest)]; isReserved(strings.ToLower(stem)) {
		stem = "_" + stem
	}
	if _, clash := n.rows[stem]; clash {
		stem += "." + strconv.Itoa(len(n.stems)+1)
	}
	n.stems[name], n.rows[stem] = stem, 0
	return stem
}

func isReserved(name string) bool {
	const keywords = "min max minimize minimise minimum maximize maximise maximum subject such st bound bounds free " +
		"gen general generals int integer integers bin binary binaries semi semis sos obj aux"
	return strings.HasPrefix(name, "e") || strings.HasPrefix(name, "inf") || strings.HasPrefix(name, "nan") ||
		slices.Contains(strings.Fields(keywords), name)
}

// nextRow returns the next name under a label.
func (n lpNames) nextRow(label string) string {
	stem := n.stem(label)
	n.rows[stem]++
	return stem + "(" + strconv.Itoa(n.rows[stem]) + ")"
}
