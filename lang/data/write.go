package data

import (
	"path"
	"strings"

	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/base/files"
	"github.com/tropic-lang/tropic/internal/data/export"
	"github.com/tropic-lang/tropic/internal/script/builtin"
	"github.com/tropic-lang/tropic/internal/script/symbolic"
	"github.com/tropic-lang/tropic/internal/script/value"
)

func (a access) write(c *builtin.Call) (value.Value, error) {
	name, err := c.Text(0)
	if err == nil {
		_, err = files.Clean(a.files, name)
	}
	if err != nil {
		return value.Value{}, err
	}
	text, err := render(c, name)
	if err == nil {
		err = c.Reserve(2 * float64(len(text)))
	}
	if err != nil {
		return value.Value{}, err
	}
	return value.Nothing, files.Write(c.Context(), a.files, name, []byte(text))
}

// render returns the contents of the file with the given name.
func render(c *builtin.Call, name string) (string, error) {
	v, extension := c.Args[1], strings.ToLower(path.Ext(name))
	if c.Has(2) && extension != ".geojson" {
		return "", fault.New("geo applies only to a .geojson file").Try("convert points to degrees with to_latlon")
	}
	if _, isFunction := v.Obj.(value.Function); isFunction || v.IsNothing() || symbolic.Is(v) {
		return "", c.Mistyped(1, "data")
	}
	switch extension {
	case ".csv":
		return export.CSV(c, v, ",")
	case ".tsv":
		return export.CSV(c, v, "\t")
	case ".json":
		text, err := value.JSON(c, v)
		return text + "\n", err
	case ".mtx":
		m, err := c.Packable(1)
		if err != nil {
			return "", err
		}
		return export.MatrixMarket(c, m)
	case ".lp":
		best, err := c.Solution(1)
		if err != nil {
			return "", err
		}
		return export.LP(c, best.Problem)
	case ".geojson":
		return renderGeoJSON(c)
	}
	return "", fault.New("write cannot tell a format from the name %s", name).Try("end it in .csv, .tsv or .json, for a matrix in .mtx, or for a solution in .geojson or .lp; plot writes pictures")
}

func renderGeoJSON(c *builtin.Call) (string, error) {
	best, err := c.Solution(1)
	if err != nil {
		return "", err
	}
	if !c.Has(2) {
		return export.GeoJSON(c, best, nil, c.Warn)
	}
	g, err := gridArg(c, 2)
	if err != nil {
		return "", err
	}
	return export.GeoJSON(c, best, g, c.Warn)
}
