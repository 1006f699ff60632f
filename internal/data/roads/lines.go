package roads

import (
	"cmp"
	"fmt"
	"io/fs"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/paulmach/orb"

	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/data/geo"
	"github.com/tropic-lang/tropic/internal/data/osm"
	"github.com/tropic-lang/tropic/internal/data/table"
	"github.com/tropic-lang/tropic/internal/data/tablefile"
	"github.com/tropic-lang/tropic/internal/script/value"
)

// gatherLines reads the lines of a map file. Their properties count as OpenStreetMap's tags.
func (r *reader) gatherLines(fsys fs.FS) error {
	t, features, err := tablefile.ReadLines(r.job.Env, fsys, r.name, tablefile.Options{})
	if err != nil {
		return err
	}
	held := int(value.Inspect(func(value.Object) {}, value.Of(t)))
	for _, lines := range features {
		for _, line := range lines {
			held += 48 + 16*len(line)
		}
	}
	defer r.ledger.Release(held)
	if err := r.ledger.Take(held); err != nil {
		return err
	}
	for i, lines := range features {
		r.job.Reach(i, len(features))
		speeds, err := r.speedsOfRow(t, i)
		for k := 0; k < len(lines) && err == nil && !speeds.isClosed(); k++ {
			err = r.addLine(lines[k], speeds)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (r *reader) addLine(line orb.LineString, s speeds) error {
	// Corners are the same if they agree to OpenStreetMap's precision, which is about a centimetre.
	const perDegree, round = 1e7, 360e7
	for _, corner := range line {
		lat, lon := corner.Lat(), geo.Wrap(corner.Lon())
		key := int64(math.Round(lat*perDegree))*round + (int64(math.Round(lon*perDegree))+round)%round
		if err := r.addCorner(key, lat, lon); err != nil {
			return err
		}
	}
	return r.endRoad(s)
}

func (r *reader) speedsOfRow(t *table.Table, i int) (speeds, error) {
	tags := tagsOfRow(t, i)
	work := 0
	for _, tag := range tags {
		work += 256 + 16*len(tag.Value)
	}
	if err := r.ledger.Spend(work); err != nil {
		return speeds{}, err
	}
	kind, isStated := kindOfLine(tags)
	if k := slices.IndexFunc(tags, func(tag osm.Tag) bool { return tag.Key == "oneway" }); k >= 0 && r.Mode != Walk {
		meaning, isKnown := onewayOfLine(tags[k].Value, tags.Get("fclass") != "")
		if !isKnown && !r.doubtsOneway {
			r.doubtsOneway = true
			r.job.Warn(fmt.Sprintf("%s: oneway is %.40q, which is not yes, no or -1, so such roads go both ways",
				t.Place(i), tags[k].Value))
		}
		tags[k].Value = meaning
	}
	s := r.Mode.speedsOn(kind, tags)
	switch {
	case s.isClosed():
		return s, nil
	case r.SpeedColumn != "":
		speed, err := speedInColumn(t, i, r.SpeedColumn)
		return s.overridden(speed), err
	case r.Mode == Drive && r.Speed == 0 && !isStated && parseSpeed(tags.Get("maxspeed")) == 0:
		r.assumedSpeed = kinds[plainRoad][Drive]
	}
	return s.overridden(r.Speed), nil
}

func speedInColumn(t *table.Table, i int, name string) (float64, error) {
	j, err := t.Find(name)
	if err != nil {
		return 0, err
	}
	cell := t.Shown(i, j)
	speed := cell.Num
	if !cell.IsNumber() {
		speed = parseSpeed(cellText(cell))
	}
	if !IsSpeed(speed) {
		return 0, fault.New("%s: the speed in %s is %s", t.Place(i), name, cell.Phrase()).
			Try("give each line km/h above 0, or give read_roads one speed for all; access = no closes a road")
	}
	return speed, nil
}

func cellText(cell value.Value) string {
	switch obj := cell.Obj.(type) {
	case nil:
		return strconv.FormatFloat(cell.Num, 'f', -1, 64)
	case value.String:
		return strings.ToLower(table.Trim(string(obj)))
	case value.Bool:
		return strconv.FormatBool(bool(obj))
	}
	return ""
}

// otherTag is one of the tags that GDAL puts together in the column other_tags.
var otherTag = regexp.MustCompile(`"([^"]*)"=>"([^"]*)"`)

// tagsOfRow returns the cells that are not blank, in lower case.
func tagsOfRow(t *table.Table, i int) (tags osm.Tags) {
	for j, name := range t.FieldNames() {
		key, text := strings.ToLower(name), cellText(t.Shown(i, j))
		if key == "other_tags" {
			for _, pair := range otherTag.FindAllStringSubmatch(text, -1) {
				tags = append(tags, osm.Tag{Key: pair[1], Value: pair[2]})
			}
		} else if text != "" {
			tags = append(tags, osm.Tag{Key: key, Value: text})
		}
	}
	return tags
}

// An export of OpenStreetMap's lines marks those that are not roads with one of these kinds, or of these keys.
var (
	unusableKinds = []string{"construction", "proposed", "planned", "abandoned", "razed", "raceway", "bus_guideway"}
	otherFeatures = []string{"waterway", "railway", "aerialway", "barrier", "power", "man_made", "boundary", "natural"}
)

// kindOfLine returns a line's kind of road, or "" if it is none. A line that does not say is a plain road.
func kindOfLine(tags osm.Tags) (kind string, isStated bool) {
	// Geofabrik's shapefiles call it fclass, and grade their tracks.
	kind, _, _ = strings.Cut(cmp.Or(tags.Get("highway"), tags.Get("fclass")), "_grade")
	if _, isKnown := kinds[kind]; isKnown {
		return kind, true
	}
	marks := func(key string) bool { return !slices.Contains([]string{"", "no", "false", "0"}, tags.Get(key)) }
	if slices.Contains(unusableKinds, kind) || slices.ContainsFunc(otherFeatures, marks) {
		return "", true
	}
	return plainRoad, false
}

// onewayOfLine turns the ways in which map files mark one-way roads into OpenStreetMap's.
func onewayOfLine(text string, isGeofabrik bool) (meaning string, isKnown bool) {
	switch text {
	case "yes", "true", "1", "y", "ft":
		return "yes", true
	case "-1", "reverse", "tf":
		return "-1", true
	case "no", "false", "0", "n", "b", "both", "alternating":
		return "no", true
	case "reversible":
		return text, true
	case "f", "t": // elsewhere they may mean false and true
		if isGeofabrik {
			return map[string]string{"f": "yes", "t": "-1"}[text], true
		}
	}
	return "no", false
}
