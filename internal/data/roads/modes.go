package roads

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tropic-lang/tropic/internal/data/osm"
)

// Mode is a means of travel.
type Mode int

// The modes, in the order of [ModeNames].
const (
	Drive Mode = iota
	Bike
	Walk
)

// ModeNames are what scripts call the modes.
var ModeNames = []string{"drive", "bike", "walk"}

// byMode holds km/h for each mode. A 0 bars the mode, and a negative speed holds only where a tag lets the mode in.
type byMode [3]float64

// plainRoad is the kind of a road of which nothing is known.
const plainRoad = "road"

// kinds has the values of the highway tag that can be travelled. docs/roads.md shows it, and a test compares the two.
var kinds = map[string]byMode{
	"motorway":       {100, 0, 0},
	"motorway_link":  {60, 0, 0},
	"trunk":          {80, 15, 5},
	"trunk_link":     {50, 15, 5},
	"primary":        {60, 15, 5},
	"secondary":      {50, 15, 5},
	"tertiary":       {40, 15, 5},
	"primary_link":   {40, 15, 5},
	"secondary_link": {40, 15, 5},
	"tertiary_link":  {30, 15, 5},
	"unclassified":   {30, 15, 5},
	"residential":    {30, 15, 5},
	plainRoad:        {30, 15, 5},
	"service":        {15, 15, 5},
	"living_street":  {10, 10, 5},
	"track":          {-15, 10, 5},
	"cycleway":       {0, 15, 5},
	"path":           {0, 10, 5},
	"pedestrian":     {-10, -10, 5},
	"footway":        {0, -10, 5},
	"bridleway":      {0, -10, 5},
	"steps":          {0, 0, 5},
	"corridor":       {0, 0, 5},
	"platform":       {0, 0, 5},
	"elevator":       {0, 0, 5},
	"busway":         {-30, -15, -5},
}

// accessKeys are the tags that may bar each mode, the most particular first.
var accessKeys = [...][]string{
	Drive: {"motorcar", "motor_vehicle", "vehicle", "access"},
	Bike:  {"bicycle", "vehicle", "access"},
	Walk:  {"foot", "access"},
}

// barring are the values of an access tag that keep the public out.
var barring = []string{
	"no", "private", "permit", "agricultural", "forestry", "delivery", "emergency", "military", "psv", "bus",
}

// speeds are km/h along a road's line and against it. A direction that is closed has 0.
type speeds struct{ forward, backward float64 }

func (s speeds) isClosed() bool { return s == speeds{} }

// overridden returns the same directions at another speed, unless that is 0.
func (s speeds) overridden(speed float64) speeds {
	if s.forward > 0 {
		s.forward = cmp.Or(speed, s.forward)
	}
	if s.backward > 0 {
		s.backward = cmp.Or(speed, s.backward)
	}
	return s
}

// speedsOn returns the mode's speeds on a road of some kind with these tags.
func (m Mode) speedsOn(kind string, tags osm.Tags) speeds {
	speed := kinds[kind][m]
	if speed == 0 {
		return speeds{}
	}
	barred, invited := m.access(tags)
	onlyIfInvited := speed < 0 || m != Drive && tags.Get("motorroad") == "yes"
	if barred || onlyIfInvited && !invited || m == Drive && tags.Get("area") == "yes" {
		return speeds{}
	}
	speed = max(speed, -speed)
	s := speeds{speed, speed}
	switch {
	case m == Walk:
		return s
	case m == Bike && tags.Get("bicycle") == "dismount":
		return s.overridden(kinds[plainRoad][Walk])
	case m == Drive:
		speed = cmp.Or(parseSpeed(tags.Get("maxspeed")), speed)
		s.forward = cmp.Or(parseSpeed(tags.Get("maxspeed:forward")), speed)
		s.backward = cmp.Or(parseSpeed(tags.Get("maxspeed:backward")), speed)
	}
	switch m.oneway(kind, tags) {
	case "yes", "true", "1":
		s.backward = 0
	case "-1", "reverse":
		s.forward = 0
	case "reversible": // its direction depends on the hour
		return speeds{}
	}
	return s
}

// access reports whether the tags bar the mode, or else name it as allowed.
func (m Mode) access(tags osm.Tags) (barred, invited bool) {
	for _, key := range accessKeys[m] {
		if values := tags.Get(key); values != "" {
			for value := range strings.SplitSeq(values, ";") {
				if !slices.Contains(barring, strings.TrimSpace(value)) {
					return false, key != "access" && key != "vehicle"
				}
			}
			return true, false
		}
	}
	return false, false
}

// oneway returns the value of the oneway tag that holds for a vehicle, whether it is written or implied.
func (m Mode) oneway(kind string, tags osm.Tags) string {
	own := cmp.Or(tags.Get("oneway:motorcar"), tags.Get("oneway:motor_vehicle"))
	if m == Bike {
		own = tags.Get("oneway:bicycle")
		for _, key := range []string{"cycleway", "cycleway:left", "cycleway:right"} {
			if own == "" && strings.HasPrefix(tags.Get(key), "opposite") {
				own = "no"
			}
		}
	}
	implied := ""
	if junction := tags.Get("junction"); kind == "motorway" || junction == "roundabout" || junction == "circular" {
		implied = "yes"
	}
	return cmp.Or(own, tags.Get("oneway"), implied)
}

// speedText is a number with perhaps a unit. It may be a zone's, as in DE:zone:30, or the first of several.
var speedText = regexp.MustCompile(`(?i)^(?:[a-z]{2}:zone:?)?(\d+(?:\.\d+)?) *(mph|knots|km/?h|kph)? *(?:[;|]|$)`)

// The range of km/h that is taken for a speed.
const slowest, fastest = 1e-3, 1e6

// IsSpeed reports whether a number can be km/h.
func IsSpeed(x float64) bool { return slowest <= x && x <= fastest }

// parseSpeed returns the km/h that a text states, or 0.
func parseSpeed(text string) float64 {
	const kmPerMile, kmPerNauticalMile = 1.609344, 1.852
	if text == "walk" {
		return kinds[plainRoad][Walk]
	}
	match := speedText.FindStringSubmatch(text)
	if match == nil {
		return 0
	}
	speed, err := strconv.ParseFloat(match[1], 64)
	if err != nil || !IsSpeed(speed) {
		return 0
	}
	switch strings.ToLower(match[2]) {
	case "mph":
		return speed * kmPerMile
	case "knots":
		return speed * kmPerNauticalMile
	}
	return speed
}
