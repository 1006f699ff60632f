package export

import (
	"errors"
	"math"
	"slices"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/data/geo"
	"github.com/tropic-lang/tropic/internal/script/solution"
	"github.com/tropic-lang/tropic/internal/script/value"
)

// This file lays a solution out as the sheets of a workbook.

func (b *workbook) addSolution(best *solution.Solution, given *geo.Grid, warn func(string)) error {
	meter := b.ledger.Meter
	if best.Status.HasValue() {
		r, err := newReport(meter, best, given, warn)
		if err == nil && len(r.sites) > 0 {
			err = r.write(b, "Sites", len(r.sites), r.siteColumns())
		}
		if err == nil && len(r.points) > 0 {
			err = r.write(b, "Points", len(r.points), r.pointColumns())
		}
		if err != nil {
			return err
		}
	}
	err := layOut(meter, value.Of(best), func(row grid) error { return b.addSheet("Summary", asPairs(row)) })
	for _, sheet := range [][2]string{{"Binding", "binding"}, {"Conflict", "conflict"}} {
		if err != nil || !slices.Contains(best.FieldNames(), sheet[1]) {
			continue
		}
		if entries, fieldErr := best.Field(meter, sheet[1]); fieldErr == nil && !isNoSheet(entries) {
			err = b.addValue(sheet[0], entries)
		} else if !errors.Is(fieldErr, value.ErrAbsent) {
			err = fieldErr
		}
	}
	return err
}

// asPairs turns a grid of one row into a column of names and a column of values.
func asPairs(row grid) grid {
	pairs := make([][2]value.Value, row.cols)
	for j := range pairs {
		pairs[j] = [2]value.Value{value.Text(row.header[j]), row.at(0, j)}
	}
	return grid{[]string{"field", "value"}, len(pairs), 2, func(i, j int) value.Value { return pairs[i][j] }}
}

// report is the sites and the points of a solution that has a value.
type report struct {
	best   *solution.Solution
	sites  []siteRow
	points []served
	// locate is nil unless the coordinates are on the Earth.
	locate solution.Locator
	err    error
}

// siteRow is a site with the points that it serves. It is at NaN if it does not have two coordinates.
type siteRow struct {
	name string
	at   [2]float64
	// candidate is the number that was chosen, or the position of the row that was. It is NaN for any other site.
	candidate float64
	count     int
	farthest  float64
}

func newReport(meter budget.Meter, best *solution.Solution, given *geo.Grid, warn func(string)) (*report, error) {
	r := &report{best: best}
	if given != nil || best.Locator() != nil {
		w := mapWriter{best: best}
		if err := w.chooseGrid(given); err != nil {
			return nil, err
		}
		r.locate = w.locate
	}
	set, err := best.Optima(meter)
	if err == nil {
		err = r.findSites(meter, set.Point)
	}
	if err == nil && (len(r.sites) > 0 || best.HasService()) {
		r.points, err = servedPoints(meter, best, set.Point, warn)
	}
	if err != nil {
		return nil, err
	}
	if len(r.sites) == 0 && !best.HasService() && best.Problem.Labels != nil {
		warn("the workbook lists no points, since the block's sites do not have two coordinates")
	}
	named := make(map[string]*siteRow, len(r.sites))
	for k := range r.sites {
		named[r.sites[k].name] = &r.sites[k]
	}
	for _, p := range r.points {
		if site := named[p.site]; site != nil {
			site.count, site.farthest = site.count+1, max(site.farthest, p.distance)
		}
	}
	return r, nil
}

func (r *report) findSites(meter budget.Meter, x []float64) error {
	if !r.best.HasService() {
		for _, place := range r.best.Places(x) {
			r.sites = append(r.sites, siteRow{name: place.Name, at: place.At, candidate: math.NaN()})
		}
		return nil
	}
	service, err := r.best.Service(meter)
	if err != nil {
		return err
	}
	candidates, err := r.candidates(meter, x)
	if err != nil {
		return err
	}
	for k, site := range service.Sites {
		row := siteRow{name: r.best.SiteName(service, k), at: [2]float64{math.NaN(), math.NaN()}, candidate: math.NaN()}
		if len(site.At) == 2 {
			row.at = [2]float64(site.At)
		}
		if candidates != nil && site.New >= 0 {
			row.candidate = candidates[site.New]
		}
		r.sites = append(r.sites, row)
	}
	return nil
}

// candidates returns what the block chose among numbers, or the positions of what it chose among rows.
// It is nil for free sites.
func (r *report) candidates(meter budget.Meter, x []float64) (chosen []float64, err error) {
	if r.best.Model.Choice == nil {
		return nil, nil
	}
	positions := r.best.Model.Choice.Chosen(x)
	items, err := r.best.Field(meter, r.best.Problem.ChosenUnknown().Name)
	shape, numbers, ok := value.Numbers(items)
	if err != nil || ok && shape.Rank == value.Vector && len(numbers) == len(positions) {
		return numbers, err
	}
	for _, position := range positions {
		chosen = append(chosen, float64(position+1))
	}
	return chosen, nil
}

// column is one column of a sheet. One that is blank throughout is left out.
type column struct {
	name string
	at   func(i int) value.Value
}

func (r *report) write(b *workbook, name string, rows int, columns []column) error {
	g := grid{rows: rows}
	var filled []column
	for _, c := range columns {
		for i := range rows {
			if !c.at(i).IsNothing() {
				filled, g.header = append(filled, c), append(g.header, c.name)
				break
			}
		}
	}
	g.cols, g.at = len(filled), func(i, j int) value.Value { return filled[j].at(i) }
	if err := b.addSheet(name, g); err != nil {
		return err
	}
	return r.err
}

// numberIf returns x, or a blank.
func numberIf(known bool, x float64) value.Value {
	if !known || math.IsNaN(x) {
		return value.Nothing
	}
	return value.Number(x)
}

func (r *report) siteColumns() []column {
	return slices.Concat([]column{
		{"site", func(k int) value.Value { return value.Text(r.sites[k].name) }},
		{"candidate", func(k int) value.Value { return numberIf(true, r.sites[k].candidate) }},
	}, r.placeColumns(func(k int) [2]float64 { return r.sites[k].at }), []column{
		{"points", func(k int) value.Value { return numberIf(r.points != nil, float64(r.sites[k].count)) }},
		{"farthest", func(k int) value.Value { return numberIf(r.sites[k].count > 0, r.sites[k].farthest) }},
	})
}

func (r *report) pointColumns() []column {
	return append([]column{
		{"index", func(i int) value.Value { return numberIf(r.points[i].number >= 0, float64(r.points[i].number+1)) }},
		{"label", func(i int) value.Value { return r.points[i].label }},
		{"site", func(i int) value.Value {
			if r.points[i].site == "" {
				return value.Nothing
			}
			return value.Text(r.points[i].site)
		}},
		{"distance", func(i int) value.Value { return numberIf(true, r.points[i].distance) }},
	}, r.placeColumns(func(i int) [2]float64 { return r.points[i].at })...)
}

// placeColumns gives degrees for places on the Earth, and otherwise the block's own coordinates.
func (r *report) placeColumns(place func(i int) [2]float64) []column {
	coordinate := func(axis int) func(int) value.Value {
		return func(i int) value.Value {
			at := place(i)
			if r.locate != nil && !math.IsNaN(at[0]) && r.err == nil {
				at[0], at[1], r.err = r.locate(at[0], at[1])
			}
			return numberIf(true, at[axis])
		}
	}
	if r.locate == nil {
		return []column{{"x", coordinate(0)}, {"y", coordinate(1)}}
	}
	return []column{{"lat", coordinate(0)}, {"lon", coordinate(1)}}
}
