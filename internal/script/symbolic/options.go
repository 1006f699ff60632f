package symbolic

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/script/value"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// The names that may follow with.
const (
	LabelsOption  = "labels"
	GeoOption     = "geo"
	SecondsOption = "seconds"
	GapOption     = "gap"
	SolverOption  = "solver"
)

// OptionNames lists them.
var OptionNames = []string{LabelsOption, GeoOption, SecondsOption, GapOption, SolverOption}

// SolverNames are the values that the option solver takes.
var SolverNames = []string{"highs", "cbc"}

// Grid is a flat map in kilometres, as the function geo lays it.
type Grid interface {
	value.Object
	// Locate returns the place at a point of the grid, if there is one.
	Locate(east, north float64) (lat, lon float64, err error)
	// Degrees is Locate as an affine map, which neither wraps nor checks.
	Degrees(east, north float64) (lat, lon float64)
	// Field has the places that the grid was laid over, as points and latlon.
	value.Fielder
}

// Legend says what a block's numbers stand for. It changes how an answer is shown, and never the answer.
type Legend struct {
	// Labels and Grid are nil unless the block gave them.
	Labels *Labels
	Grid   Grid
}

// Visit visits the values that the legend keeps.
func (l Legend) Visit(visit func(value.Value)) {
	if l.Labels != nil {
		visit(l.Labels.source)
	}
	if l.Grid != nil {
		visit(value.Of(l.Grid))
	}
}

// SetOption checks and records the option with one of the [OptionNames], other than solver.
func (b *Block) SetOption(meter budget.Meter, name string, v value.Value) (err error) {
	switch name {
	case LabelsOption:
		b.problem.Labels, err = LabelsOf(meter, v)
	case GeoOption:
		b.problem.Grid, err = gridOf(v)
	case SecondsOption:
		b.problem.Seconds, err = secondsOf(v)
	case GapOption:
		b.problem.Gap, err = gapOf(v)
	}
	return err
}

// SetSolver checks and records the option solver. find is nil where a script may start no program.
func (b *Block) SetSolver(v value.Value, find func(name string) (model.Program, error)) (err error) {
	name, _ := v.Obj.(value.String)
	switch {
	case !slices.Contains(SolverNames, string(name)):
		return fault.New(`solver must be "highs" or "cbc", not %s`, v.Phrase()).
			Try("leave solver out, to use the one that is built in")
	case find == nil:
		return fault.New("scripts cannot start the program %s here", name).
			Try("leave solver out, or use the tropic command; a Go host allows it with eval.WithSolvers")
	}
	b.problem.Program, err = find(string(name))
	return err
}

// CheckOption tests an option against the finished problem, before the work of solving it.
func (p *Problem) CheckOption(meter budget.Meter, name string) (err error) {
	switch {
	case name == LabelsOption:
		err = p.fitLabels(meter)
	case name == GeoOption && p.Choice != nil && !p.ServesPlaces():
		err = fault.New("geo needs sites and points with two coordinates, which a matrix of distances does not have").
			Try("measure in the block, as in nearest(euclidean(C[S], g.points)); or leave geo out")
	case name == GeoOption && p.Choice != nil:
	case name == GeoOption && len(p.MapSites()) == 0:
		err = fault.New("geo needs an unknown that is a point on the grid, with two coordinates").
			Try("minimize over x[2], with distances to g.points; or leave geo out")
	}
	return err
}

func gridOf(v value.Value) (Grid, error) {
	grid, ok := v.Obj.(Grid)
	if !ok {
		return nil, fault.New("geo must be a grid, not %s", v.Phrase()).
			Try("write with geo = g, where g = geo(lat, lon) and the block measures to g.points")
	}
	return grid, nil
}

func secondsOf(v value.Value) (float64, error) {
	switch {
	case !v.IsNumber() || v.Num <= 0:
		return 0, fault.New("seconds must be a number above 0, not %s", v.Phrase()).
			Try("write with seconds = 10, or leave it out to search until the optimum is proved")
	case math.IsInf(v.Num, 1):
		return 0, nil
	}
	return v.Num, nil
}

func gapOf(v value.Value) (float64, error) {
	if !v.IsNumber() || v.Num < 0 || v.Num >= 1 {
		return 0, fault.New("gap must be a fraction from 0 to below 1, not %s", v.Phrase()).
			Try("write with gap = 0.05 to stop within 5%% of the bound")
	}
	return v.Num, nil
}
