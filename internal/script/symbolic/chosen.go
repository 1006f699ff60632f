package symbolic

import (
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/script/value"
	"github.com/tropic-lang/tropic/internal/solve/discrete/facility"
	"github.com/tropic-lang/tropic/internal/solve/expr"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// Chosen is the entries of a vector, or the rows of a matrix, that belong to the candidates that a block chooses.
// It is the unknown of over S[p] in C, and what indexing by that or measuring from it gives.
type Chosen struct {
	// Items has an entry or a row for each candidate. Before and After are like it, and hold what stands around the
	// chosen ones whatever they are.
	Before, Items, After *value.Array

	block *Block
	// to, unless it is nil, makes this the distances from those rows to its points.
	// isSingle says that it got one point and no matrix.
	to       *facility.Table
	isSingle bool
}

// ChosenHint says what a script can do with a [Chosen].
const ChosenHint = "chosen sites can pick rows, as in D[S], be measured from, as in euclidean(X, P), " +
	"and be counted with len; take nearest of the distances first, as in max(w * nearest(D[S]) + h)"

// Type implements [value.Object].
func (*Chosen) Type() string { return "choice of candidates" }

// StandsFor implements [value.Unknown].
func (c *Chosen) StandsFor() string {
	if c.IsVector() {
		return value.Vector.Type()
	}
	return value.Matrix.Type()
}

// Measure implements [value.Holder].
func (c *Chosen) Measure(visit func(value.Value)) float64 {
	for _, part := range c.parts() {
		visit(value.Of(*part))
	}
	if c.to == nil {
		return 64
	}
	return 64 + 8*float64(len(c.to.Points))
}

func (c *Chosen) parts() []**value.Array { return []**value.Array{&c.Before, &c.Items, &c.After} }

// Choose adds an unknown that is count of the items, or any number of them if count is 0.
func (b *Block) Choose(name string, count int, items value.Value) (value.Value, error) {
	all, isArray := items.Obj.(*value.Array)
	switch {
	case !isArray:
		return value.Value{}, fault.New("the candidates must be a vector or a matrix, not %s", items.Phrase()).
			Try("choose their positions, with over %s[3] in 1:len(C), and look them up afterwards", name)
	case all.Rows < max(count, 1):
		needed := fault.Count(max(count, 1), "different item")
		return value.Value{}, fault.New("%s needs %s, but there %s", name, needed, onlyCandidates(all.Rows)).
			Try("choose fewer, or offer more; a matrix has a candidate in each row")
	case len(b.problem.Unknowns) > 0:
		return value.Value{}, errBesideChoice()
	}
	value.Share(items)
	b.problem.Choice, b.problem.Dim = &model.Choice{Candidates: all.Rows, Sites: count}, all.Rows
	shape, none := all.Shape, all.Shape
	shape.Rows, none.Rows = count, 0
	b.problem.Unknowns = append(b.problem.Unknowns, Unknown{Name: name, Shape: shape, Items: all})
	empty := &value.Array{Shape: none}
	return value.Of(&Chosen{Before: empty, Items: all, After: empty, block: b}), nil
}

func onlyCandidates(n int) string {
	if n == 1 {
		return "is only 1 candidate"
	}
	return "are only " + fault.Count(n, "candidate")
}

func errBesideChoice() error {
	return fault.New("a block that chooses several candidates can have no other unknowns").
		Try("write minimize max(nearest(D[S])) over S[3] in 1:rows(D); the value is the radius")
}

// IsDistances reports whether c is distances that have not been worked out.
func (c *Chosen) IsDistances() bool { return c.to != nil }

// IsVector reports whether c has a number for each site, and not a row.
func (c *Chosen) IsVector() bool { return c.isSingle || c.Items.Rank == value.Vector }

// Map returns the choice with each of its arrays replaced by one with the same rows.
func (c *Chosen) Map(replace func(*value.Array) (*value.Array, error)) (value.Value, error) {
	mapped := *c
	for _, part := range mapped.parts() {
		var err error
		if *part, err = replace(*part); err != nil {
			return value.Value{}, err
		}
		value.Share(value.Of(*part))
	}
	return value.Of(&mapped), nil
}

// Between returns the choice with other arrays before and after it.
func (c *Chosen) Between(before, after *value.Array) value.Value {
	stacked := *c
	stacked.Before, stacked.After = before, after
	return value.Of(&stacked)
}

// DistancesTo returns the distances from the rows, which are finite, to finite points of as many coordinates.
func (c *Chosen) DistancesTo(metric expr.Metric, points []float64, isSingle bool) value.Value {
	measured, dim := *c, c.Items.Cols
	measured.to = &facility.Table{
		Count: len(points) / dim, Metric: metric, Dim: dim, Points: points, Candidates: c.Items.Data,
		Choice: c.block.problem.Choice,
	}
	measured.isSingle = isSingle
	return value.Of(&measured)
}

// Len returns the number of rows.
func (c *Chosen) Len(meter budget.Meter) (value.Value, error) {
	fixed := c.Before.Rows + c.After.Rows
	if count := c.block.problem.Choice.Sites; count > 0 {
		return value.Int(fixed + count), nil
	}
	count := expr.Shifted(c.block.problem.Choice.Count(), expr.Constant(float64(fixed)), 1)
	return c.block.sited(meter, value.ScalarShape, count)
}

// Nearest returns the least entry of each column, or of all if c is a vector.
func (c *Chosen) Nearest(meter budget.Meter) (value.Value, error) {
	reach := &facility.Reach{Table: c.to}
	if c.to == nil {
		reach.Table = &facility.Table{Count: c.Items.Cols, Matrix: c.Items.Data, Choice: c.block.problem.Choice}
		for _, part := range c.parts() {
			if slices.Contains((*part).Data, math.Inf(-1)) {
				return value.Value{}, fault.New("a distance is -inf").
					Try("write inf where a site cannot serve a point; " +
						"a closure of distances is taken under using minplus")
			}
		}
	}
	shape := value.VectorShape(reach.Count)
	if c.IsVector() {
		shape = value.ScalarShape
	}
	bytes := 8 * float64(reach.Count) * float64(3+c.Before.Rows+c.After.Rows)
	if err := meter.Reserve(bytes); err != nil || reach.Count == 0 {
		return value.VectorOf(nil), err
	}
	for side, part := range []*value.Array{c.Before, c.After} {
		for row := range slices.Chunk(part.Data, part.Cols) {
			old := facility.OldSite{Distances: row, IsRow: true, After: side * math.MaxInt}
			if c.to != nil {
				old.At, old.Distances = row, make([]float64, reach.Count)
				for j := range old.Distances {
					old.Distances[j] = facility.Between(c.to.Metric, row, c.to.Point(j))
				}
			}
			reach = reach.WithOld(old)
			if err := meter.Work(len(row) + reach.Count); err != nil {
				return value.Value{}, err
			}
		}
	}
	return c.block.sited(meter, shape, expr.OfSites(reach, reach.Count))
}

// sited returns a function of the block's sites as a form.
func (b *Block) sited(meter budget.Meter, shape value.Shape, e *expr.Expr) (value.Value, error) {
	f := &Form{Shape: shape, parts: []*expr.Expr{e}, block: b}
	_, err := operands(ordinary, value.Of(f))
	return finish(meter, f, err)
}
