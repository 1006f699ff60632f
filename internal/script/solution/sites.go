package solution

import (
	"fmt"
	"slices"
	"strings"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/script/symbolic"
	"github.com/tropic-lang/tropic/internal/script/value"
	"github.com/tropic-lang/tropic/internal/solve/discrete"
	"github.com/tropic-lang/tropic/internal/solve/discrete/facility"
	"github.com/tropic-lang/tropic/internal/solve/expr"
)

// This file is about solutions with several sites.

// Service says which site serves each point. The solution has a value.
// Unless its problem measures from the nearest of several sites, or assigns points to chosen ones, it is empty.
func (s *Solution) Service(meter budget.Meter) (*discrete.Service, error) {
	reaches := s.Problem.Reaches()
	u, isAssigned := s.Problem.AssignedUnknown()
	isAssigned = isAssigned && u.From.IsChosen
	if isAssigned && (reaches == nil || len(reaches) == 1 && reaches[0].Count == u.Shape.Rows) {
		return discrete.ServeAssigned(meter, reaches, s.Model.Choice.Chosen(s.Point), u.Taken(s.Point))
	}
	return discrete.Serve(meter, reaches, s.Point)
}

// HasService reports whether the solution says which site serves each point.
func (s *Solution) HasService() bool {
	u, isAssigned := s.Problem.AssignedUnknown()
	return s.Problem.Reaches() != nil || (isAssigned && u.From.IsChosen)
}

// SiteName returns what the script calls a site of the service: X[2], a, or existing site 1.
func (s *Solution) SiteName(service *discrete.Service, k int) string {
	site := service.Sites[k]
	switch {
	case site.New < 0:
		number := 0
		for _, other := range service.Sites[:k+1] {
			if other.New < 0 {
				number++
			}
		}
		return fmt.Sprintf("existing %d", number)
	case s.Model.Choice != nil:
		return s.chosenName(site.New)
	}
	first, second := s.Problem.Coordinate(site.Axes[0]), s.Problem.Coordinate(site.Axes[1])
	if row, isRow := strings.CutSuffix(first, ", 1]"); isRow && second == row+", 2]" {
		return row + "]"
	}
	if name, isVector := strings.CutSuffix(first, "[1]"); isVector && second == name+"[2]" {
		return name
	}
	return first + ", " + second
}

// assigned returns the position, among its items, of each entry of the first unknown that follows from, or nil.
func (s *Solution) assigned() (positions []float64) {
	for _, pick := range s.Problem.Picks {
		if pick.Assignment != nil {
			return slices.Clone(pick.Assignment)
		}
	}
	u, isAssigned := s.Problem.AssignedUnknown()
	if !isAssigned {
		return nil
	}
	var open []int
	if u.From.IsChosen {
		open = s.Model.Choice.Chosen(s.Point)
	}
	for _, position := range u.Taken(s.Point) {
		if u.From.IsChosen {
			position, _ = slices.BinarySearch(open, position)
		}
		positions = append(positions, float64(position+1))
	}
	return positions
}

func (s *Solution) assignment(meter budget.Meter) (value.Value, error) {
	if positions := s.assigned(); positions != nil {
		return value.VectorOf(positions), meter.Reserve(8 * float64(len(positions)))
	}
	if s.Problem.Reaches() == nil {
		return value.Value{}, fault.New("there is no assignment: " +
			"the block does not measure from the nearest of several sites").
			Try("state it with nearest, as in minimize max(nearest(euclidean(X, P))) over X[3, 2]").
			From(value.ErrAbsent)
	}
	service, err := s.Service(meter)
	if err != nil {
		return value.Value{}, err
	}
	if len(service.Sites) == 0 {
		return value.Value{}, fault.New("there is no assignment: no site was needed").
			Try("test .value > 0 first").From(value.ErrAbsent)
	}
	positions, err := value.NewArray(meter, value.VectorShape(len(service.Assignment)))
	if err != nil {
		return value.Value{}, err
	}
	for j, site := range service.Assignment {
		positions.Data[j] = float64(site + 1)
	}
	return value.Of(positions), nil
}

// chosen returns the items at the given positions.
func chosen(u symbolic.Unknown, positions []int) value.Value {
	shape, items := u.Shape, []float64{}
	shape.Rows = len(positions)
	for _, position := range positions {
		items = append(items, u.Items.Data[position*shape.Cols:][:shape.Cols]...)
	}
	return value.Shaping(shape, items)
}

// isPlainReach reports whether an expression is a distance between coordinates, without weights.
func isPlainReach(e *expr.Expr) bool {
	reach, isReach := e.Siting.(*facility.Reach)
	return isReach && reach.Matrix == nil && reach.Curve == nil && e.Scale.Is(1)
}

// describeService adds a line for each site: where it is, how many points it serves, and the farthest of them.
func (s *Solution) describeService(meter budget.Meter, t *sheet, abridge bool) error {
	service, err := s.Service(meter)
	if err != nil {
		return err
	}
	loads, isCoverage, err := s.loads(meter, service)
	if err != nil {
		return err
	}
	const mostSites = 40
	shown := len(service.Sites)
	if abridge {
		shown = min(shown, mostSites)
	}
	var table sheet
	for k, site := range service.Sites[:shown] {
		if err := meter.Work(len(service.Sites) + len(s.Model.Terms)); err != nil {
			return err
		}
		load := "serves " + fault.Count(site.Count, "point")
		if isCoverage {
			load = fmt.Sprintf("covers %d of its %s", loads[k].points, fault.Count(site.Count, "point"))
		}
		if loads != nil && loads[k].isWeighted {
			load += ", of weight " + amount(loads[k].weight)
		}
		table.add(s.SiteName(service, k), s.placeInWords(site)+"\t"+s.serviceInWords(service, k, load))
	}
	if shown > 0 {
		t.add("sites", withRemainder(strings.Split(table.String(), "\n"), len(service.Sites))...)
	}
	return nil
}

func (s *Solution) placeInWords(site discrete.Station) string {
	if s.Locator() != nil && len(site.At) == 2 {
		return s.Whereabouts(symbolic.Site{Axes: []int{0, 1}}, site.At)
	}
	if s.Model.Choice != nil && site.New >= 0 {
		if u := s.Problem.ChosenUnknown(); u.Shape.Rank == value.Vector {
			return "candidate " + value.FormatNumber(u.Items.Data[site.Candidate])
		}
	}
	if site.At == nil {
		return ""
	}
	return excerpt(value.FormatNumbers(site.At))
}

// serviceInWords follows the load of site k with its farthest point, or with its points if the distances are unknown.
func (s *Solution) serviceInWords(service *discrete.Service, k int, load string) string {
	site := service.Sites[k]
	if site.Count == 0 {
		return "serves no point"
	}
	if service.Distances == nil {
		var names []string
		for j := 0; j < len(service.Owners) && len(names) < mostListed; j++ {
			if int(service.Owners[j]) == k {
				names = append(names, s.pointName(j, "%d"))
			}
		}
		return load + ": " + strings.Join(withRemainder(names, site.Count), ", ")
	}
	distance := strings.ToLower(strings.TrimPrefix(fmt.Sprintf("%.6g", service.Distances[site.Farthest]), "+"))
	return fmt.Sprintf("%s; the farthest is %s, at %s%s",
		load, s.pointName(site.Farthest, "point %d"), distance, s.distanceUnit())
}

// pointName returns the label of point j, or else its number in the format.
func (s *Solution) pointName(j int, format string) string {
	if labels := s.Problem.Labels; labels != nil && j < labels.Len() && labels.Text(j) != "" {
		return inOneCell(labels.Text(j))
	}
	return fmt.Sprintf(format, j+1)
}

// distanceUnit is " km" if the block, which has reaches, measures on the Earth.
func (s *Solution) distanceUnit() string {
	if s.Locator() != nil && s.Problem.Reaches()[0].Matrix == nil {
		return " km"
	}
	return ""
}

// worstInWords names the terms that hold the value, if there are no prices to list them with.
func (s *Solution) worstInWords() []string {
	if !s.Problem.IsGreatestOf || len(s.Worst) == 0 {
		return nil
	}
	var names []string
	for _, ref := range s.Worst[:min(len(s.Worst), mostListed)] {
		name := inOneCell(s.Label(ref))
		if name == "" {
			name = fmt.Sprint(s.Problem.Item(ref).Index)
		}
		names = append(names, name)
	}
	return []string{strings.Join(withRemainder(names, len(s.Worst)), ", ")}
}

// Place is a site that has two coordinates.
type Place struct {
	Name string
	At   [2]float64
}

// Places returns the sites that can lie on a map, when the unknowns are x.
func (s *Solution) Places(x []float64) (places []Place) {
	for _, site := range s.Problem.MapSites() {
		places = append(places, Place{site.Name, [2]float64{x[site.Axes[0]], x[site.Axes[1]]}})
	}
	if s.Model.Choice != nil && s.Problem.ServesPlaces() {
		table := s.Problem.Reaches()[0].Table
		for k, position := range s.Model.Choice.Chosen(x) {
			places = append(places, Place{s.chosenName(k), [2]float64(table.Candidate(position))})
		}
	}
	return places
}

func (s *Solution) chosenName(k int) string {
	return fmt.Sprintf("%s[%d]", s.Problem.ChosenUnknown().Name, k+1)
}
