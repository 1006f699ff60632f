package shape

import (
	"regexp"
	"strconv"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/project"
)

// System is a coordinate reference system. The zero value is longitude and latitude on WGS 84.
type System struct {
	// Name is what the file calls it.
	Name string
	// Unknown says that its coordinates cannot be turned into degrees.
	Unknown   bool
	toDegrees orb.Projection
}

// IsDegrees reports whether the coordinates are longitude and latitude already.
func (s System) IsDegrees() bool { return !s.Unknown && s.toDegrees == nil }

// IsProjected reports whether the coordinates are known to be metres on a map.
func (s System) IsProjected() bool { return s.toDegrees != nil }

// Degrees returns a position as [lon, lat]. An unknown system leaves it as it is.
func (s System) Degrees(p orb.Point) orb.Point {
	if s.toDegrees == nil {
		return p
	}
	return s.toDegrees(p)
}

// utmCodes are runs of EPSG codes for successive UTM zones, on datums that lie within about 2 m of WGS 84.
var utmCodes = []struct {
	first, last, firstZone int
	south                  bool
}{
	{32601, 32660, 1, false},  // WGS 84
	{32701, 32760, 1, true},   // WGS 84
	{25828, 25838, 28, false}, // ETRS89
	{26901, 26923, 1, false},  // NAD83
	{6330, 6348, 1, false},    // NAD83(2011)
	{28348, 28358, 48, true},  // GDA94
	{7846, 7859, 46, true},    // GDA2020
	{31965, 31976, 11, false}, // SIRGAS 2000
	{31977, 31985, 17, true},  // SIRGAS 2000
}

// codeInName finds the code in EPSG:3857, urn:ogc:def:crs:EPSG:6.3:3857 or …/def/crs/EPSG/0/3857.
var codeInName = regexp.MustCompile(`(?:EPSG|ESRI|OSGEO)(?:\.XML#|[:/ ]+(?:[\d.]+[:/])?)(\d+)(?:/[A-Z\d]*)*$`)

// SystemNamed returns the system that a file names.
func SystemNamed(name string) System {
	system := System{Name: name}
	upper := strings.ToUpper(strings.TrimSpace(name))
	for _, plain := range []string{"CRS84", "CRS84H", "CRS:84"} {
		if strings.HasSuffix(upper, plain) || upper == "WGS84" || upper == "WGS 84" {
			return system
		}
	}
	if match := codeInName.FindStringSubmatch(upper); match != nil {
		upper = match[1]
	}
	code, _ := strconv.Atoi(upper) // anything else is the unknown code 0
	switch code {
	case 4326, 4979:
		return system
	case 3857, 3785, 900913, 102100, 102113:
		system.toDegrees = project.Mercator.ToWGS84
		return system
	}
	for _, run := range utmCodes {
		if code >= run.first && code <= run.last {
			system.toDegrees = utmZone{run.firstZone + code - run.first, run.south}.toDegrees
			return system
		}
	}
	system.Unknown = true
	return system
}
