package roads

import (
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/tropic-lang/tropic/internal/data/osm"
)

func TestTagsDecideTheSpeeds(t *testing.T) {
	for text, want := range map[string]string{ // forward and backward, to drive, bike and walk
		"residential":                           "{30 30} {15 15} {5 5}",
		"construction":                          "{0 0} {0 0} {0 0}",
		"motorway,foot=yes":                     "{100 0} {0 0} {0 0}",
		"motorway,oneway=no,maxspeed=none":      "{100 100} {0 0} {0 0}",
		"trunk,motorroad=yes,bicycle=yes":       "{80 80} {15 15} {0 0}",
		"road,oneway=-1,maxspeed=25 mph":        "{0 40.2336} {0 15} {5 5}",
		"road,oneway=true,oneway:bicycle=no":    "{30 0} {15 15} {5 5}",
		"road,oneway=1,cycleway=opposite_lane":  "{30 0} {15 15} {5 5}",
		"road,oneway=reversible":                "{0 0} {0 0} {5 5}",
		"road,junction=roundabout":              "{30 0} {15 0} {5 5}",
		"road,maxspeed=70,maxspeed:backward=50": "{70 50} {15 15} {5 5}",
		"road,maxspeed=50;70":                   "{50 50} {15 15} {5 5}",
		"road,maxspeed=DE:zone:20":              "{20 20} {15 15} {5 5}",
		"road,maxspeed=10 knots":                "{18.52 18.52} {15 15} {5 5}",
		"road,maxspeed=walk":                    "{5 5} {15 15} {5 5}",
		"road,maxspeed=0":                       "{30 30} {15 15} {5 5}",
		"road,access=private":                   "{0 0} {0 0} {0 0}",
		"road,access=no,motorcar=yes":           "{30 30} {0 0} {0 0}",
		"road,access=destination,foot=no":       "{30 30} {15 15} {0 0}",
		"road,motor_vehicle=forestry; delivery": "{0 0} {15 15} {5 5}",
		"road,vehicle=no":                       "{0 0} {0 0} {5 5}",
		"service,area=yes,bicycle=dismount":     "{0 0} {5 5} {5 5}",
		"footway,access=yes":                    "{0 0} {0 0} {5 5}",
		"footway,bicycle=designated":            "{0 0} {10 10} {5 5}",
		"track,motor_vehicle=yes":               "{15 15} {10 10} {5 5}",
	} {
		kind, rest, _ := strings.Cut(text, ",")
		var tags osm.Tags
		for pair := range strings.SplitSeq(rest, ",") {
			key, value, _ := strings.Cut(pair, "=")
			tags = append(tags, osm.Tag{Key: key, Value: value})
		}
		on := func(m Mode) speeds { return m.speedsOn(kind, tags) }
		if got := fmt.Sprintf("%.7v %.7v %.7v", on(Drive), on(Bike), on(Walk)); got != want {
			t.Errorf("%s: %s, not %s", text, got, want)
		}
	}
}

func TestTheManualHasTheSpeeds(t *testing.T) {
	page := string(must(os.ReadFile("../../../docs/roads.md")))
	for kind, speeds := range kinds {
		row := "(?m)^\\|[^|]*`" + kind + "`[^|]*\\|"
		for _, speed := range speeds {
			switch {
			case speed > 0:
				row += fmt.Sprintf(` %g \|`, speed)
			case speed < 0:
				row += fmt.Sprintf(` \(%g\) \|`, -speed)
			default:
				row += ` \|`
			}
		}
		if !regexp.MustCompile(row).MatchString(page) {
			t.Errorf("no row gives %v for %s", speeds, kind)
		}
	}
}
