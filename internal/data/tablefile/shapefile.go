package tablefile

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"path"
	"slices"
	"strings"

	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/data/shape"
	"github.com/tropic-lang/tropic/internal/data/table"
)

// sidecars returns the file beside a .shp that has another extension, with its name. If there is none, it returns nil
// and the name that it would have.
type sidecars func(extension string) (raw []byte, name string, err error)

func (r *reader) isShapefile(raw []byte) bool {
	return r.extension() != ".shx" && bytes.HasPrefix(raw, []byte(shpSignature)) ||
		r.extension() == ".shp" && bytes.IndexByte(raw, 0) >= 0
}

// sidecarsIn finds them in a file system, with extensions in either case.
func (r *reader) sidecarsIn(fsys fs.FS) sidecars {
	stem := strings.TrimSuffix(r.name, path.Ext(r.name))
	return func(extension string) ([]byte, string, error) {
		for _, name := range []string{stem + extension, stem + strings.ToUpper(extension)} {
			beside := *r
			beside.name = name
			if raw, err := beside.load(fsys); !errors.Is(err, fs.ErrNotExist) {
				return raw, name, err
			}
		}
		return nil, stem + extension, nil
	}
}

// zippedShapefile returns the records of the shapefile in an archive, or nil if it holds none.
func (r *reader) zippedShapefile(archive *zip.Reader) (*layer, error) {
	all := membersOf(archive, ".shp")
	if len(all) == 0 {
		return nil, nil
	}
	chosen, err := r.chooseShapefile(all)
	if err != nil {
		return nil, err
	}
	raw, err := r.unzip(chosen)
	if err != nil {
		return nil, err
	}
	stem := strings.TrimSuffix(chosen.Name, path.Ext(chosen.Name))
	return r.shapefileLayer(raw, r.nameInside(chosen), func(extension string) ([]byte, string, error) {
		for _, file := range archive.File {
			if memberName(file.Name) == memberName(stem+extension) {
				raw, err := r.unzip(file)
				return raw, r.nameInside(file), err
			}
		}
		return nil, stem + extension, nil
	})
}

// chooseShapefile returns the one that the option sheet names, or else the only one that has what is wanted.
func (r *reader) chooseShapefile(all []*zip.File) (*zip.File, error) {
	var names []string
	var fitting []*zip.File
	for i, file := range all {
		stem := strings.TrimSuffix(memberName(file.Name), ".shp")
		names = append(names, file.Name)
		asked := strings.TrimSuffix(memberName(r.Sheet), ".shp")
		switch {
		case r.Sheet != "" || r.SheetNumber != 0:
			if asked == stem || asked == path.Base(stem) || r.SheetNumber == i+1 {
				return file, nil
			}
		case len(all) == 1 || r.wanted == places || r.wanted == contentOfZipped(file):
			fitting = append(fitting, file)
		}
		if err := r.ledger.Spend(1 << 12); err != nil {
			return nil, err
		}
	}
	if len(fitting) == 1 {
		return fitting[0], nil
	}
	err := fault.New("%s holds %s: %s", r.name, fault.Count(len(all), "shapefile"), fault.List(names))
	if r.wanted != places {
		return nil, err.Try("unpack it, and read one of them")
	}
	first := strings.TrimSuffix(path.Base(memberName(names[0])), ".shp")
	return nil, err.Try("choose one of them, as in sheet = %q", first)
}

// shapefileLayer makes a record of each shape in the bytes of a .shp, with its row of the .dbf.
func (r *reader) shapefileLayer(raw []byte, name string, beside sidecars) (*layer, error) {
	index, _, err := beside(".shx")
	if err != nil {
		return nil, err
	}
	shapes, err := r.openSHP(raw, index, name)
	if err != nil {
		return nil, err
	}
	system, err := r.systemBeside(shapes, beside)
	if err != nil {
		return nil, err
	}
	rows, err := r.openDBF(beside)
	if err != nil {
		return nil, err
	}
	if rows != nil && rows.count != len(shapes.starts) {
		return nil, fault.New("%s has %s, but %s has %s",
			name, fault.Count(len(shapes.starts), "shape"), rows.name, fault.Count(rows.count, "record")).
			Try("take all the files of the shapefile from one export")
	}
	l := &layer{source: table.Source{Name: r.name, Unit: "record"}}
	l.hasXY = rows != nil && slices.ContainsFunc(rows.columns, func(c dbfColumn) bool { return isXOrY(c.name) })
	l.each = func(visit func(*record) error) error {
		var rec record
		for i := range shapes.starts {
			r.job.Reach(i, len(shapes.starts))
			rec.reset(i + 1)
			rec.system = system
			isDeleted, err := rows.read(i, &rec)
			if err == nil && !isDeleted {
				err = rec.setShape(shapes.read(i))
			}
			if err == nil && !isDeleted {
				err = visit(&rec)
			}
			if err != nil {
				return err
			}
		}
		return nil
	}
	return l, nil
}

// systemBeside returns the system in the .prj. Without one, coordinates that could be degrees are taken for them.
func (r *reader) systemBeside(shapes *shpFile, beside sidecars) (shape.System, error) {
	raw, name, err := beside(".prj")
	if err != nil {
		return shape.System{}, err
	}
	if len(bytes.TrimSpace(raw)) == 0 {
		outcome := "its coordinates are taken for degrees on WGS 84"
		isDegrees := max(math.Abs(shapes.bound.Min[0]), math.Abs(shapes.bound.Max[0])) <= 361 &&
			max(math.Abs(shapes.bound.Min[1]), math.Abs(shapes.bound.Max[1])) <= 91
		if !isDegrees {
			outcome = "its coordinates, which are not degrees, cannot be converted"
		}
		r.warn(fmt.Sprintf("the shapefile %s comes without %s, which gives its coordinate system, so %s",
			r.name, name, outcome))
		return shape.System{Unknown: !isDegrees}, nil
	}
	prj := *r
	prj.name, prj.Encoding = name, ""
	text, err := prj.decode(raw)
	if isLimit(err) {
		return shape.System{}, err
	}
	system, ok := shape.ParseSystem(text)
	if !ok {
		// It may be cut off, or in the older form that has no brackets.
		system = shape.System{Name: strings.Join(strings.Fields(opening(text)), " "), Unknown: true}
		r.warn(name + " is not a whole coordinate system in WKT")
	}
	return system, nil
}
