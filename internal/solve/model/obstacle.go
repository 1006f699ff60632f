package model

// An Obstacle is why a method declined a model that was nearly of its shape. It is no failure, since a later method
// may solve the model. If none does, the first obstacle chooses the words of the error.
type Obstacle uint8

// The obstacles.
const (
	// Those of the method for several sites.
	ObjectiveIsNotService Obstacle = iota
	SumOverFreeSites
	ConstraintIsNotCapOrBound
	SitesAreNotShared
	MetricsDiffer
	BoundsDiffer
	SitesAreWhole

	// Those of the general method for candidates.
	ChoiceBesideCurves
	ChoiceIsMinusInfinite

	// Those of branching.
	RegionOnSphere
	PartlyWholeOnSphere
	SumIsNotConvex
	OppositeIsCurved

	// Those of the method for the sphere.
	SphereNeedsTwoUnknowns
	UnknownBesideGreatCircles
	LatitudeTiedToLongitude
	BeyondLatitudes
	BeyondLongitudes
)

// Error lets a method return the obstacle from any depth.
func (Obstacle) Error() string { return ErrNoMethod.Error() }
