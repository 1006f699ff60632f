package tablefile

import (
	"fmt"
	"io/fs"
	"math"

	"github.com/paulmach/orb"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/data/shape"
	"github.com/tropic-lang/tropic/internal/data/table"
)

// ReadLines reads the features of a map file that have lines, of which there is at least one. Row i of the table holds
// the properties of the feature whose lines are at i, with positions [lon, lat] in degrees.
func ReadLines(env Env, fsys fs.FS, name string, options Options) (*table.Table, []orb.MultiLineString, error) {
	r := newReader(env, name, options)
	defer r.job.Hide()
	r.wanted = lines
	l, err := r.openMap(fsys)
	if err != nil {
		return nil, nil, err
	}
	g := &lineGatherer{recordBuilder: r.newRecordBuilder(l)}
	if err := l.each(g.gather); err != nil {
		return nil, nil, err
	}
	if len(g.lines) == 0 {
		return nil, nil, fault.New("%s has no lines", name).
			Try("export the lines as LineString or MultiLineString features; read gives a file's points")
	}
	if g.polygons > 0 {
		r.warn(fmt.Sprintf("%s has %s with polygons and no lines, left out", name, fault.Count(g.polygons, "feature")))
	}
	r.warnOfSystem(g.doubtful, "its own numbers are taken as degrees")
	t, err := g.finish()
	return t, g.lines, err
}

// lineGatherer keeps the features that have lines.
type lineGatherer struct {
	*recordBuilder
	lines    []orb.MultiLineString
	polygons int
}

func (g *lineGatherer) gather(rec *record) (err error) {
	if err := g.findShape(rec, func(s shape.Shape) bool { return len(s.Lines) > 0 }); err != nil {
		return err
	}
	if rec.flaw != "" {
		return errGeometry(g.source.Place(rec.place), rec.flaw)
	}
	if len(rec.shape.Lines) == 0 {
		g.polygons += min(len(rec.shape.Polygons), 1)
		return nil
	}
	for _, line := range rec.shape.Lines {
		for k, own := range line {
			if line[k] = rec.system.Degrees(own); !(math.Abs(line[k].Lat()) <= 90 && math.Abs(line[k].Lon()) <= 360) {
				return fault.New("%s: the corner %v is not a longitude and a latitude", g.source.Place(rec.place), own).
					Try("a map file gives the longitude first; if it is in metres, export it in WGS 84 (EPSG:4326)")
			}
			if err := g.ledger.Spend(64); err != nil {
				return err
			}
		}
	}
	if rec.system.Unknown || rec.system.UnshiftedDatum != "" {
		g.doubtful = rec.system
	}
	if g.lines, err = budget.Grow(g.ledger, g.lines, 1, 24); err != nil {
		return err
	}
	g.lines = append(g.lines, rec.shape.Lines)
	if err := g.ledger.Take(rec.shape.Bytes()); err != nil {
		return err
	}
	rec.isFeature = false // it needs no columns for a place
	return g.add(rec)
}
