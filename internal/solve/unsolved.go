package solve

import (
	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// errUnsolved returns the error for a model that every method declined, given the obstacles that they named.
func errUnsolved(m *model.Model, obstacles []model.Obstacle) error {
	if len(obstacles) == 0 {
		return model.ErrNoMethod
	}
	return explain(m, obstacles[0]).From(model.ErrNoMethod)
}

func explain(m *model.Model, obstacle model.Obstacle) *fault.Error {
	switch obstacle {
	case model.ObjectiveIsNotService:
		return fault.New("with several free sites, the objective must be the max of the points' weighted distances").
			Try("write max(w * nearest(…) + h); for any other, choose among candidates: over X[3] in C")
	case model.SumOverFreeSites:
		return fault.New("a sum over free sites has no method that proves its minimum").
			Try("choose among candidates, such as the points themselves: " +
				"minimize sum(nearest(euclidean(X, P))) over X[3] in P")
	case model.ConstraintIsNotCapOrBound:
		return fault.New("with several free sites, a constraint must cap each point's distance or bound a coordinate").
			Try("write nearest(…) <= d, or 0 <= X[:, 1] <= 10; " +
				"for any other region, choose among candidates in it: over X[3] in C")
	case model.SitesAreNotShared:
		return fault.New("with several sites, every distance must be from the nearest of all of them, " +
			"and there can be no other unknowns").
			Try("write minimize max(nearest(euclidean(X, P))) over X[3, 2]; the value is the radius")
	case model.MetricsDiffer:
		return fault.New("free sites take one kind of distance in a block").
			Try("use the same one in the objective and the caps, or choose among candidates: over X[3] in C")
	case model.BoundsDiffer:
		return fault.New("the sites have different bounds, but the search takes them to be alike").
			Try("bound all together, as in 0 <= X[:, 1] <= 10; " +
				"a site that is fixed is an existing one: nearest(euclidean(vcat(Old, X), P))")
	case model.SitesAreWhole:
		return fault.New("several free sites cannot be kept whole, or stand beside whole unknowns").
			Try("list the whole places as candidates, and choose among them: " +
				"over X[3] in [[i, j] for i in 0:20, j in 0:20]")
	case model.PartlyWholeOnSphere:
		return notSpherical("some of its unknowns are whole, and some are not")
	case model.ChoiceBesideCurves:
		return fault.New("beside chosen candidates, the other unknowns must be in convex, piecewise-linear parts").
			Try("use rectilinear or chebyshev distances for them, and a binary unknown for each alternative")
	case model.ChoiceIsMinusInfinite:
		return fault.New("a function of the chosen candidates can be -inf").
			Try("bound it from below, as in max(log(d), -100)")
	case model.RegionOnSphere:
		return fault.New("a region is flat, so it cannot go with greatcircle").
			Try("lay both on a grid g from geo, with euclidean(x, g.points) and to_km(g, R); " +
				"or choose among candidates: over x in C[inside(C, R)]")
	case model.SumIsNotConvex:
		return notConvex("it adds up several parts that are not convex")
	case model.OppositeIsCurved:
		return notConvex("it bounds from below or maximizes a great circle, a sum of distances, " +
			"or a round distance outside the plane")
	case model.SphereNeedsTwoUnknowns:
		return notSpherical("it has " + fault.Count(m.Dim, "coordinate") + ", not just a latitude and a longitude")
	case model.UnknownBesideGreatCircles:
		return notSpherical("an unknown stands beside the great circles, or in two roles")
	case model.LatitudeTiedToLongitude:
		return notSpherical("a constraint here ties the latitude to the longitude")
	case model.BeyondLatitudes:
		return offTheEarth(90, "latitude")
	case model.BeyondLongitudes:
		return offTheEarth(180, "longitude")
	}
	return fault.New("%v", model.ErrNoMethod)
}

func notConvex(reason string) *fault.Error {
	return fault.New("this block is not convex in a way that can be solved: %s", reason).
		Try("keep away with one flat distance at a time, as in euclidean(x, Q) >= r " +
			"or maximize min(euclidean(x, P)); for degrees, use g.points from geo")
}

func notSpherical(reason string) *fault.Error {
	return fault.New("greatcircle cannot be solved in this block: %s", reason).
		Try("take the max or sum of weighted great circles from one site x[2], with caps on them and bounds on x; " +
			"for anything else in a city or a region, use euclidean on g.points from geo")
}

func offTheEarth(degrees int, axis string) *fault.Error {
	return fault.New("the bounds reach beyond ±%d, where there is no %s", degrees, axis).
		Try("the site is [lat, lon], with lon from -180 to 180; " +
			"across the antimeridian, use a cap such as greatcircle(x, [0, 180]) <= 1000")
}
