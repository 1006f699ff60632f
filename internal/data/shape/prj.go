package shape

import (
	"math"
	"regexp"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/project"
	"github.com/wroge/wgs84"
)

// ParseSystem reads a definition in WKT, as a shapefile's .prj holds it, or else a code such as EPSG:4326.
// It reports whether the text is either.
func ParseSystem(text string) (System, bool) {
	const longest = 1 << 16
	if len(text) > longest {
		return System{}, false
	}
	if !strings.ContainsAny(text, "[(") {
		system := SystemNamed(strings.TrimSpace(text))
		return system, !system.Unknown || codeInName.MatchString(system.Name)
	}
	root := parseClauses(text)
	crs := root.find("PROJCS", "PROJCRS", "GEOGCS", "GEOGCRS", "LOCAL_CS", "ENGCRS", "GEOCCS", "GEODCRS")
	if crs == nil {
		return System{}, false
	}
	system := System{Name: crs.name, isProjected: strings.HasPrefix(crs.keyword, "PROJ")}
	d := definition{crs: crs, ellipsoid: crs.find("SPHEROID", "ELLIPSOID"), method: crs.find("PROJECTION", "METHOD")}
	var inverse orb.Projection
	if system.isProjected && d.ellipsoid.number(0, 0) > 0 {
		inverse = d.inverse()
	}
	if d.ellipsoid == nil || inverse == nil && !strings.HasPrefix(crs.keyword, "GEOG") {
		system.Unknown, system.isProjected = true, false
		if d.method != nil {
			system.Method = d.method.name
		}
		return system, true
	}
	if unit := d.angleUnit(); inverse == nil && (unit != 1 || d.primeMeridian() != 0) {
		inverse = frame{unit: unit, scale: 1, meridian: d.primeMeridian()}.around(func(p orb.Point) orb.Point {
			return p
		})
	}
	system.toDegrees, system.UnshiftedDatum = d.shifted(inverse)
	return system, true
}

// definition is a coordinate system in either version of WKT, and in Esri's words or the OGC's.
type definition struct{ crs, ellipsoid, method *clause }

// A returns the ellipsoid's equatorial radius in metres. With Fi it implements [wgs84.Spheroid].
func (d definition) A() float64 {
	return d.ellipsoid.number(0, 0) * d.ellipsoid.child("LENGTHUNIT").number(0, 1)
}

// Fi returns the inverse flattening. A sphere's is written 0, and gets one that moves no place by a centimetre.
func (d definition) Fi() float64 {
	if fi := d.ellipsoid.number(1, 0); fi != 0 {
		return fi
	}
	return 1e10
}

// inDegrees returns the size of a unit of angle, which files round in many ways.
func inDegrees(unit *clause) float64 { return math.Round(unit.number(0, degree)/degree*1e6) / 1e6 }

// angleUnit returns the degrees in the unit of the geographic system.
func (d definition) angleUnit() float64 {
	if base := d.crs.child("GEOGCS"); base != nil {
		return inDegrees(base.child("UNIT"))
	}
	return inDegrees(d.unit("ANGLEUNIT"))
}

// unit returns the unit of the system's axes.
func (d definition) unit(keyword string) *clause {
	if own := d.crs.child("UNIT", keyword); own != nil {
		return own
	}
	return d.crs.child("AXIS").child("UNIT", keyword)
}

func (d definition) primeMeridian() float64 {
	meridian := d.crs.find("PRIMEM")
	return meridian.number(0, 0) * inDegrees(meridian.child("ANGLEUNIT"))
}

// The names of the projections' parameters, as [clause.key] gives them.
var (
	eastingName   = regexp.MustCompile(`^(?:falseeasting|eastingat)`)
	northingName  = regexp.MustCompile(`^(?:falsenorthing|northingat)`)
	meridianName  = regexp.MustCompile(`^(?:centralmeridian|longitudeof)`)
	originName    = regexp.MustCompile(`^latitudeof.*(?:origin|center)`)
	scaleName     = regexp.MustCompile(`^scalefactor`)
	parallel1Name = regexp.MustCompile(`^(?:standardparallel1|latitudeof1st)`)
	parallel2Name = regexp.MustCompile(`^(?:standardparallel2|latitudeof2nd)`)
)

// parameter returns a parameter of the projection. Unless it has a unit of its own, it is in the given one.
func (d definition) parameter(name *regexp.Regexp, unit, fallback float64) float64 {
	holder := d.crs
	if conversion := d.crs.child("CONVERSION"); conversion != nil {
		holder = conversion
	}
	for _, c := range holder.inner {
		if c.keyword != "PARAMETER" || !name.MatchString(c.key()) {
			continue
		}
		if own := c.child("ANGLEUNIT"); own != nil {
			unit = inDegrees(own)
		}
		return c.number(0, math.NaN()) * c.child("LENGTHUNIT").number(0, unit)
	}
	return fallback
}

var webMercatorName = regexp.MustCompile(`(?:pseudo|web|google(?:maps)?(?:global)?|popular.*)mercator`)

// inverse returns the way from the map to degrees on the system's own datum, or nil for a projection that is not known.
func (d definition) inverse() orb.Projection {
	length, angle := d.unit("LENGTHUNIT").number(0, 1), d.angleUnit()
	f := frame{
		unit:        length,
		falseOrigin: orb.Point{d.parameter(eastingName, length, 0), d.parameter(northingName, length, 0)},
		scale:       d.parameter(scaleName, 1, 1),
		meridian:    d.parameter(meridianName, angle, 0) + d.primeMeridian(),
	}
	origin := d.parameter(originName, angle, 0)
	first := d.parameter(parallel1Name, angle, origin)
	second := d.parameter(parallel2Name, angle, first)
	datum := wgs84.Datum{Spheroid: d}
	var conic wgs84.Projection
	switch method := d.method.key(); method {
	case "transversemercatorsouthorientated":
		f.scale = -f.scale
		fallthrough
	case "transversemercator", "gausskruger", "transversemercatorcomplex":
		return f.around(inverseTransverseMercator(d, origin))
	case "lambertconformalconic", "lambertconformalconic1sp", "lambertconformalconic2sp",
		"lambertconicconformal1sp", "lambertconicconformal2sp":
		conic = datum.LambertConformalConic2SP(0, origin, first, second, 0, 0).Projection
	case "albers", "albersconicequalarea", "albersequalarea":
		conic = datum.AlbersEqualAreaConic(0, origin, first, second, 0, 0).Projection
	default:
		isWeb := method == "mercatorauxiliarysphere" || webMercatorName.MatchString(method) ||
			strings.HasPrefix(method, "mercator") && webMercatorName.MatchString(d.crs.key())
		if !isWeb || first != 0 || d.A() != wgs84.A {
			return nil
		}
		return f.around(project.Mercator.ToWGS84)
	}
	return f.around(func(p orb.Point) orb.Point {
		lon, lat := conic.ToLonLat(p[0], p[1], datum)
		return orb.Point{lon, lat}
	})
}

var (
	// knownShifts are the old datums that one Helmert transformation brings within a few metres of WGS 84.
	knownShifts = map[*regexp.Regexp]wgs84.Datum{
		regexp.MustCompile(`^d?(?:osgb(?:19)?36|ordnancesurveyofgreatbritain1936)$`): wgs84.OSGB36(),
		regexp.MustCompile(`^d?(?:deutscheshauptdreiecksnetz|dhdn)$`):                wgs84.DHDN2001(),
		regexp.MustCompile(`^d?(?:mgi|militargeographischesinstitut)$`):              wgs84.MGI(),
	}
	// offCentre are the datums that have the ellipsoid of WGS 84, but lie 10 m or more from it.
	offCentre = regexp.MustCompile(
		`ggrs|greekgeodetic|israel(?:1993)?$|intermediate|kuwaitutility|cyprus|ouvea|vietnam`)
)

// shifted goes on from a way to degrees on the system's datum, which may be nil, to those on WGS 84.
// If it cannot, it names the datum.
func (d definition) shifted(inverse orb.Projection) (toDegrees orb.Projection, unshifted string) {
	datum := d.crs.find("DATUM", "ENSEMBLE")
	isGlobal := math.Abs(d.A()-wgs84.A) < 1 && (math.Abs(d.Fi()-wgs84.Fi) < 1e-3 || d.ellipsoid.number(1, 0) == 0)
	var from wgs84.Datum
	for name, known := range knownShifts {
		if name.MatchString(datum.key()) {
			from = known
		}
	}
	given := datum.child("TOWGS84")
	p := func(k int) float64 { return given.number(k, 0) }
	switch {
	case math.Hypot(math.Hypot(p(0), p(1)), p(2)) > 5:
		from = wgs84.Helmert(d.A(), d.Fi(), p(0), p(1), p(2), p(3), p(4), p(5), p(6))
	case from.Transformation != nil:
	case isGlobal && !offCentre.MatchString(datum.key()):
		return inverse, ""
	case datum == nil || datum.name == "":
		return inverse, "unknown"
	default:
		return inverse, datum.name
	}
	shift := from.LonLat().To(wgs84.LonLat())
	return func(p orb.Point) orb.Point {
		if inverse != nil {
			p = inverse(p)
		}
		if !(math.Abs(p.Lat()) <= 90) {
			return p // a shift would bring it back onto the map
		}
		lon, lat, _ := shift(p.Lon(), p.Lat(), 0)
		return orb.Point{p.Lon() + math.Remainder(lon-p.Lon(), 360), lat}
	}, ""
}
