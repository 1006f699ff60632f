package data_test

import (
	"strings"
	"testing"
)

func TestOneColumnKeepsItsBlanks(t *testing.T) {
	check(t, "a.csv", []script{
		{"name\n\na\n\nb\n\n\n", "read(f).name", `["","a","","b"]`},
		{"name\n\"a\nb\"\nc\n\"\"\n", "read(f).name", `["a\nb","c",""]`},
		{"x\r\r\n1\r\r\n2\r\r\n", "read(f).x", "[1,2]"},
		{"x\n1\n\n2\n", "read(f).x", "error: line 3 … blank"},
		{"", `write(f, {name: ["", "a", ""]}); read(f).name`, `["","a",""]`},
	})
}

func TestARowOfUnits(t *testing.T) {
	var scripts []script
	for _, units := range []string{",km,people", "-,(km),[souls]", ",km/h,-", "text,m²,", ",°N,souls", ",-,-", ",$,%"} {
		file := "town,x,pop\n" + units + "\na,1,2\n"
		scripts = append(scripts, script{file, "read(f)", `[{"town":"a","x":1,"pop":2}]`})
	}
	for _, data := range []string{
		"Mill,km,people", "Mill,-,-", ",n/a,n/a", ",(n/a),", ",3 km,m", ",(5),", ",closed,closed", "M,,",
	} {
		scripts = append(scripts, script{"town,x,pop\n" + data + "\na,1,2\n", "len(read(f))", "2"})
	}
	check(t, "a.csv", scripts)
}

func TestThousandsBesideDecimalPoints(t *testing.T) {
	const mixed = "lat;pop\n45.5123;1.200\n45.6;300\n"
	check(t, "a.csv", []script{
		{mixed, "read(f).pop", `error: column pop … text = "pop" … number(t.pop, ",")`},
		{mixed, `t = read(f, text = "pop"); t.lat; number(t.pop, ",")`, "[45.5123,45.6] [1200,300]"},
		{mixed, `read(f, decimal = ".").pop`, "[1.2,300]"},
		{"lat;pop\n45.5123;1.234\n45.6;12.345\n", "read(f).pop", "warning: column pop … thousands"},
		{"lat\tpop\n45.5123\t1.200\n45.6\t300\n", "read(f).pop", "warning: column pop … thousands"},
		{"lat;pop\n45,5123;1,200\n45,6;300\n", "read(f).pop", "warning: column pop … thousands"},
		{"lat;x\n45.5123;1.200\n45.6;0.300\n", "read(f).x", "[1.2,0.3]"},
		{"lat;x\n45.5123;1.200\n45.6;3000\n", "read(f).x", "[1.2,3000]"},
		{"lat,x\n45.5123,1.234\n45.6,300\n", "read(f).x", "[1.234,300]"},
	})
}

func TestNumber(t *testing.T) {
	check(t, "a.csv", []script{
		{"", `number(["$1,200.50", "-$5", "$-5", "($7)", "$ (8)", "9-", "0", 4])`, "[1200.5,-5,-5,-7,-8,-9,0,4]"},
		{"", `number(["1.200,50 €", "€ 3", "5,- €"]); number("CHF 1'200"); number("R$ 2,5"); ` +
			`number(["3 EUR/kg", "EUR 4/kg"])`,
			"[1200.5,3,5] 1200 2.5 [3,4]"},
		{"", `number(["1.1%", "(20 %)", "−3%"]); number(["3 m2", "4.5m2"]); number("007"); number([1, 2]); number([])`,
			"[0.011,-0.2,-0.03] [3,4.5] 7 [1,2] []"},
		{"", `number("$1,200", "."); number("1.200 km", decimal = ",")`, "1200 1200"},
		{"", `number("$1,200")`, "error: ambiguous … number(x, decimal"},
		{"", `number(["€1.200", "€300"])`, "warning: thousands"},
		{"", `number(["3 km", "4"])`, `error: item 2 … "4" … unit`},
		{"", `number(["$3", "€4"])`, "error: currency"},
		{"", `number(["5k", "6k"])`, "error: multiply"},
		{"", `number("$3m")`, "error: multiply"},
		{"", `number("2 Millions")`, "error: multiply"},
		{"", `number("9.2°W")`, "error: geo"},
		{"", `number("3-4")`, "error: not a number"},
		{"", `number("<5")`, "error: not a number"},
		{"", `number("5+")`, "error: not a number"},
		{"", `number("(-5)")`, "error: not a number"},
		{"", `number("A12")`, "error: not a number"},
		{"", `number(true)`, "error: a string"},
		{"a,b\n$1,2\n,3\n", "number(read(f).a)", "error: a.csv, line 3, column a … blank"},
		{"a,b\n$1,2\n", "2 * read(f).a", "error: number("},
		{"a\n1\n2\n(3)\n", "read(f).a", `error: text = "a" … number(t.a)`},
	})
}

func TestFormatsThatAreNotRead(t *testing.T) {
	for _, c := range []struct{ name, file, want string }{
		{"a.shp", "\x00\x00\x27\x0a\x00\x00", "as a shapefile … header"},
		{"a.dbf", "\x03\x7c\x01\x01\x00\x00", "dBase"},
		{"a.gpkg", "SQLite format 3\x00", "GeoPackage"},
		{"a.csv", "PAR1\x15\x00", "Parquet … CSV"},
		{"a.csv", "\x1f\x8b\x08\x00", "gzip … unpack"},
		{"a.xls", "\xd0\xcf\x11\xe0\x00", "old Excel … .xlsx"},
		{"a.pdf", "%PDF-1.7\n1 0 obj\n", "PDF"},
		{"a.zip", zipOf(t, "roads.dbf", "", "roads.shp", ""), "roads.shp in a.zip … shapefile"},
		{"a.ods", zipOf(t, "content.xml", ""), "OpenDocument"},
		{"a.zip", zipOf(t, "towns.csv", ""), "towns.csv … unpack"},
		{"a.csv", "<?xml version='1.0'?><a/>", "XML"},
		{"a.txt", "\n<rows>\n<row x='1'/>\n</rows>", "XML"},
		{"a.xls", "<!DOCTYPE html><html><table>", "XML|HTML"},
		{"a.json", `{"type": "Topology", "objects": {}}`, "not an array|TopoJSON"},
	} {
		asMatrix, asTable, differ := strings.Cut(c.want, "|")
		if !differ {
			asTable = asMatrix
		}
		check(t, c.name, []script{
			{c.file, "read(f)", "error: " + asTable}, {c.file, "read_matrix(f)", "error: " + asMatrix},
		})
	}
	check(t, "a.csv", []script{
		{"PAR1,PAR2\n1,2\n", "read(f).PAR1", "[1]"},
		{"<DATE>,<OPEN>\n1,2\n", `read(f)["<OPEN>"]`, "[2]"},
		{"<DATE> <OPEN>\n1 2\n", `read(f, separator = " ")["<OPEN>"]`, "[2]"},
	})
}

func feature(properties, kind, coordinates string) string {
	return `{"type": "Feature", "properties": {` + properties + `}, ` +
		`"geometry": {"type": "` + kind + `", "coordinates": ` + coordinates + `}}`
}

func collection(crs string, features ...string) string {
	return `{"features": [` + strings.Join(features, ",") + `], ` +
		`"crs": {"type": "name", "properties": {"name": "` + crs + `"}}}`
}

func TestGeoJSONShapesAndSystems(t *testing.T) {
	const place, square = `round(points(read(f), "lon", "lat"), 6)`, "[[0, 0], [4, 0], [4, 4], [0, 4], [0, 0]]"
	check(t, "a.geojson", []script{
		{feature("", "Polygon", "["+square+", [[0, 0], [2, 0], [2, 4], [0, 4]]]"), place, "[[3,2]]"},
		{feature("", "MultiPolygon", "[["+square+"], [[[10, 0], [10, 4], [14, 4], [14, 0]]]]"), place, "[[7,2]]"},
		{feature("", "Polygon", "[[[179, 0], [-177, 0], [-177, 2], [179, 2]]]"), place,
			"warning: short way, across the antimeridian … [[-179,1]]"},
		{
			feature("", "MultiPolygon",
				"[[[[177, 0], [180, 0], [180, 2], [177, 2]]], [[[-180, 0], [-179, 0], [-179, 2], [-180, 2]]]]"),
			place, "[[179,1]]"},
		{feature("", "MultiPoint", `[["1", "2"]]`), place, "[[1,2]]"},
		{feature("", "Point", `[1, "north"]`), place, "error: not two numbers"},
		{feature("", "Point", `[null, null]`), place, "error: blank"},
		{collection("CRS84", feature("", "Point", "[1, 2]"),
			feature(`"role": "optimal set"`, "Polygon", "["+square+"]")),
			"read(f).lat", "error: blank"},
		{collection("EPSG:32631", feature("", "Point", "[500000, 0]")), "read(f)",
			`[{"lon":3,"lat":0,"x":500000,"y":0}]`},
		{collection("EPSG:32631", feature("", "Point", "[500000, 0]"), feature(`"X": 7`, "Point", "[500000, 0]")),
			"read(f)[2]", `{"lon":3,"lat":0,"X":7}`},
		{collection("urn:ogc:def:crs:EPSG::3857", feature("", "Point", "[10018754.171394622, 0]")), place, "[[90,0]]"},
		{collection("urn:ogc:def:crs:OGC:1.3:CRS84", feature(`"latitude": 5, "longitude": 6`, "Point", "[1, 2]")),
			"geo(read(f)).centre", "[2,1]"},
		{collection("EPSG:27700", feature("", "Point", "[530000, 180000]")), place,
			"warning: EPSG:27700 … [[530000,180000]]"},
		{`{"type": "Feature", "geometry": {"type": "Point", "coordinates": [500000, 0], ` +
			`"crs": {"type": "EPSG", "properties": {"code": 32631}}}}`,
			place, "[[3,0]]"},
	})
}

func TestKMLAndGPX(t *testing.T) {
	const kml = `<kml xmlns="http://www.opengis.net/kml/2.2"><Folder><name>All</name>
<Placemark><name><![CDATA[A & B]]></name><ExtendedData><Data name="pop"><value>5</value></Data></ExtendedData>
<Point><coordinates>1.125, 2,0</coordinates></Point></Placemark>
<Placemark><name>C</name>` +
		`<ExtendedData><SchemaData><SimpleData name="pop">7</SimpleData></SchemaData></ExtendedData>` +
		`<MultiGeometry><Polygon>
<outerBoundaryIs><LinearRing><coordinates>0,0 4,0 4,4 0,4 0,0</coordinates></LinearRing></outerBoundaryIs>
<innerBoundaryIs><LinearRing><coordinates>0,0 2,0 2,4 0,4</coordinates></LinearRing></innerBoundaryIs>
</Polygon></MultiGeometry></Placemark></Folder></kml>`
	const rows = `[{"name":"A & B","pop":5,"lon":1.125,"lat":2},{"name":"C","pop":7,"lon":3,"lat":2}]`
	const track = `<trk><trkseg><trkpt lat="5" lon="6"><ele>7</ele></trkpt></trkseg></trk>`
	check(t, "a.kmz", []script{
		{kml, "read(f)", rows},
		{zipOf(t, "map.kml", kml), "read(f)", rows},
		{kml[:300], "read(f)", "error: line 4 … not valid XML"},
		{strings.Replace(kml, "1.125, 2,0", "1,125,2,5", 1), "read(f)", "error: line 2 … not two numbers"},
		{strings.ReplaceAll(kml, "Point>", "LineString>"), "len(read(f))", "warning: LineString"},
		{"<kml><NetworkLink/></kml>", "read(f)", "error: no placemarks"},
		{"<kml>" + strings.Repeat("<Placemark>", 1000), "read(f)", "error: nested"},
		{"<gpx>" + track + "</gpx>", "read(f)", `[{"ele":7,"lon":6,"lat":5}]`},
		{`<gpx><wpt lat="1" lon="2"/>` + track + "</gpx>", "read(f).lat", "warning: 1 point … [1]"},
		{`<gpx><wpt lat="1"/></gpx>`, "read(f)", "error: not two numbers"},
		{"<?xml version='1.0' encoding='windows-1251'?>" +
			"<gpx><wpt lat='1' lon='2'><name>\xcc\xee\xf1\xf2</name></wpt></gpx>",
			"read(f).name", `["Мост"]`},
	})
}
