package tablefile

import (
	"archive/zip"
	"bytes"
	"path"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/tropic-lang/tropic/internal/base/fault"
)

// foreign is a format that is not read.
type foreign struct {
	// phrase names it, and remedy says what to export instead.
	phrase, remedy string
	// starts are what its files may begin with, and extensions what their names may end in.
	starts, extensions []string
}

const (
	fromGIS         = "export the layer from a GIS as GeoJSON, or its points as CSV"
	fromSpreadsheet = "save it as .xlsx or .csv"
	fromProgram     = "export the data as CSV or JSON"
	fromArchive     = "unpack it, and read the file inside"
	fromDocument    = "copy its table into a spreadsheet, and save that as .xlsx or .csv"

	fromOpenStreetMap = "read_roads reads an extract's roads; for anything else, " + fromGIS
)

// binaryFormats are looked for only in files that are not text, so that no header or name is taken for one.
var binaryFormats = []foreign{
	{"the index of a shapefile", "read the .shp beside it", nil, []string{".shx"}},
	{"a dBase table, such as a shapefile's attributes", "read the .shp beside it, or else " + fromProgram,
		nil, []string{".dbf"}},
	{"a damaged KMZ file", "download or export it again", nil, []string{".kmz"}},
	{"a GeoPackage", fromGIS, nil, []string{".gpkg"}},
	{"a FlatGeobuf file", fromGIS, []string{"fgb\x03"}, nil},
	{"an OpenStreetMap extract or a vector tile", fromOpenStreetMap, nil, []string{".pbf", ".mvt"}},
	{"an SQLite database", fromProgram, []string{"SQLite format 3"}, nil},
	{"an Access database", fromProgram, nil, []string{".mdb", ".accdb"}},
	{"an old Excel workbook, or has a password", "save it as .xlsx without a password, or as .csv",
		[]string{"\xd0\xcf\x11\xe0"}, nil},
	{"a Parquet file", fromProgram, []string{"PAR1"}, nil},
	{"an Arrow or Feather file", fromProgram, []string{"ARROW1", "FEA1"}, nil},
	{"a NumPy array", "save it as text, with numpy.savetxt", []string{"\x93NUMPY"}, nil},
	{"a Python pickle", fromProgram, nil, []string{".pkl", ".pickle"}},
	{"a MATLAB file", "save it as CSV, with writematrix or writetable", []string{"MATLAB"}, []string{".mat"}},
	{"an HDF5 or NetCDF file", fromProgram, []string{"\x89HDF", "CDF\x01", "CDF\x02"}, nil},
	{"an R data file", "save it as CSV, with write.csv", nil, []string{".rds", ".rdata", ".rda"}},
	{"an SPSS, Stata or SAS file", fromProgram, []string{"$FL2", "<stata_dta>"}, []string{".sav", ".dta", ".sas7bdat"}},
	{"compressed with gzip", fromArchive, []string{"\x1f\x8b"}, nil},
	{"a compressed archive", fromArchive,
		[]string{"BZh", "\xfd7zXZ", "\x28\xb5\x2f\xfd", "7z\xbc\xaf", "Rar!"}, []string{".tar"}},
	{"a picture", "export the data behind it as CSV or GeoJSON",
		[]string{"\x89PNG", "\xff\xd8\xff", "GIF8", "II*\x00", "MM\x00*"}, nil},
}

// zippedFormats are known by the names of the files inside.
var zippedFormats = []foreign{
	{"a zipped geodatabase", fromGIS, nil, []string{".gdbtable"}},
	{"a binary Excel workbook", fromSpreadsheet, []string{"xl/workbook.bin"}, nil},
	{"an OpenDocument file", fromSpreadsheet, []string{"content.xml"}, nil},
	{"an Apple Numbers file", "export it as Excel or CSV", nil, []string{".iwa"}},
	{"a Word or PowerPoint document", fromDocument, []string{"word/", "ppt/"}, nil},
	{"a set of NumPy arrays", "save each as text, with numpy.savetxt", nil, []string{".npy"}},
}

// textFormats have signatures that no table starts with.
var textFormats = []foreign{
	{"a PDF document", fromDocument, []string{"%PDF-"}, nil},
	{"an RTF document", fromDocument, []string{`{\rtf`}, nil},
	{"a pointer to a file in Git LFS", "fetch the file itself, with git lfs pull",
		[]string{"version https://git-lfs"}, nil},
}

// graphFormats are text that would pass for a table. They are known by their first words after any comments.
var graphFormats = []struct {
	phrase string
	start  *regexp.Regexp
}{
	{"a Graphviz (DOT) graph", regexp.MustCompile(`(?i)^(?:strict\s+)?(?:di)?graph(?:\s*"[^"]*"|\s+[\pL\w.]+)?\s*\{`)},
	{"a graph in GML", regexp.MustCompile(`^(?:(?:Creator|Version)\s.*\s+)*graph\s*\[\s*[a-z]+\s`)},
	{"a Pajek network", regexp.MustCompile(`(?i)^(?:\*network.*\s+)?\*vertices\s+\d`)},
	{"a TNTP file of trips", regexp.MustCompile(`(?i)^(?:[<~].*\s+)*origin[ \t]+\d+\s+(?:origin\s+\d+\s+)*\d+\s*:`)},
}

// refuseGraph names the format of a text, if it is a graph that is not read.
func (r *reader) refuseGraph(text string) error {
	start := opening(afterComments(text))
	for _, format := range graphFormats {
		if format.start.MatchString(start) {
			return r.errForeign(format.phrase,
				"export a CSV with a row for each pair, which network or pivot then takes")
		}
	}
	return nil
}

// afterComments returns a text from its first word that is not in a comment.
func afterComments(text string) string {
	for {
		switch text = strings.TrimLeft(text, " \t\n"); {
		case strings.HasPrefix(text, "/*"):
			_, text, _ = strings.Cut(text, "*/")
		case strings.HasPrefix(text, "//") || strings.HasPrefix(text, "#") || strings.HasPrefix(text, "%"):
			_, text, _ = strings.Cut(text, "\n")
		default:
			return text
		}
	}
}

func (f foreign) matches(start, name string) bool {
	return slices.Contains(f.extensions, strings.ToLower(path.Ext(name))) ||
		slices.ContainsFunc(f.starts, func(signature string) bool { return strings.HasPrefix(start, signature) })
}

func (r *reader) errForeign(phrase, remedy string) error {
	return fault.New("%s cannot be read: it is %s", r.name, phrase).Try("%s", remedy)
}

// refuseForeign names the format of a file's bytes, if it is one that is not read.
func (r *reader) refuseForeign(raw []byte) error {
	start := raw[:min(len(raw), openingSize)]
	formats := textFormats
	if bytes.IndexByte(start, 0) >= 0 ||
		(!utf8.Valid(raw) && bytes.ContainsAny(start, "\x01\x02\x03\x04\x05\x06\x07\x08\x11\x15")) {
		formats = slices.Concat(formats, binaryFormats)
	}
	for _, f := range formats {
		if f.matches(string(start), r.name) {
			return r.errForeign(f.phrase, f.remedy)
		}
	}
	return nil
}

// refuseArchive names what a zip file is, unless it is a workbook.
func (r *reader) refuseArchive(archive *zip.Reader) error {
	var names []string
	isWorkbook := false
	for _, file := range archive.File {
		names = append(names, file.Name)
		name := strings.ToLower(strings.ReplaceAll(file.Name, `\`, "/"))
		if name == "xl/workbook.xml" {
			return nil
		}
		isWorkbook = isWorkbook || strings.HasPrefix(name, "xl/")
	}
	for _, f := range zippedFormats {
		if slices.ContainsFunc(names, func(name string) bool { return f.matches(name, name) }) {
			return r.errForeign(f.phrase, f.remedy)
		}
	}
	if isWorkbook {
		return nil
	}
	return r.errForeign("a zip archive of "+fault.List(names), fromArchive)
}
