package data_test

import (
	"fmt"
	"testing"
)

func TestGeoFindsATablesPlaces(t *testing.T) {
	var scripts []script
	for _, file := range []string{
		"Longitude,Latitude\n-9.25,45.5\n",
		"stop_lat,stop_lng,plate,belongs\n45.5,-9.25,1,2\n",
		"INTPTLAT,INTPTLON\n+45.5,-009.25\n",
		"Lat (°N),Long (°E)\n45.5,-9.25\n",
		"lat_n,lon_e\n45.5,-9.25\n",
		"Breitengrad;Längengrad\n45,5;-9,25\n",
		"lat,lon\n45 30,9 15 W\n",
		"lat,lon\n45.5,-9.25\n45.5,-9.25\n45°30'N,9°15'W\n",
		"lat,lon,location\n45.5,-9.25,\"1 High St\n(45.5, -9.25)\"\n",
		"size,latlon\n3 4,45.5 -9.25\n",
		"name,the_geom\na,POINT Z (-9.25 45.5 3)\n",
	} {
		scripts = append(scripts, script{file, "geo(read(f)).centre", "[45.5,-9.25]"})
	}
	check(t, "a.csv", append(scripts, []script{
		{"", `geo([{lat: 1, lon: 2}]).centre; geo("(1, 2)").centre; to_km(geo(1, 2), "1N", "2E")`, "[1,2] [1,2] [0,0]"},
		{"lat,lon,to_lat,to_lon\n1,2,3,4\n", "geo(read(f))",
			"error: lat and lon, to_lat and to_lon … geo(t.lat, t.lon)"},
		{"lat,lon,goal\n1,2,POINT (3 4)\n", "geo(read(f))", "error: lat and lon, goal"},
		{"a,b\n1,2\n", "geo(read(f))", "error: it has a, b"},
		{"X,Y\n-9.25,45.5\n", "geo(read(f)).centre", "warning: y was taken … [45.5,-9.25]"},
		{"x,y\n3,4\n", "geo(read(f))", "error: geo(t.y, t.x)"},
		{"lat,lon\n1,2\n,3\n", "geo(read(f))", "error: line 3, column lat … blank"},
		{"lat,lon\n1N,2E\n1°75'N,2E\n", "t = read(f); geo(t.lat, t.lon)", "error: line 3, column lat … 75 minutes"},
		{"lat,lon\n1,2\n122,37\n", "geo(read(f))", "error: point 2 (a.csv, line 3) … swapped"},
		{"", `geo("9W", "45N")`, "error: swapped"},
		{"", "geo([1, 2])", "error: geo(t.lat, t.lon)"},
		{"", "geo([])", "error: at least one"},
	}...))
}

func TestGeoWarnsOfDoubtfulPlaces(t *testing.T) {
	town := "lat,lon\n"
	for i := range 20 {
		town += fmt.Sprintf("%.2f,%.2f\n", 6.5+0.02*float64(i%5), 3.3+0.02*float64(i/5))
	}
	const lay = "g = geo(read(f))"
	check(t, "a.csv", []script{
		{town, lay, ""},
		{town + "6.65,3.4\n", lay, ""},
		{town + "0,0\n", lay, "warning: point 21 (a.csv, line 22) is at (0, 0)"},
		{town + "7.5,3.3\n9.5,3.3\n", lay, "warning: point 21 (a.csv, line 22) … point 22 too … mistyped"},
		{town + "3.3,6.5\n", lay, "warning: line 22 … swapped"},
		{town + "6.5,-3.3\n", lay, "warning: line 22 … sign"},
		{town + "7.5,3.3\n", "t = read(f)[11:end]; g = geo(t.lat, t.lon)", "warning: point 11 (a.csv, line 22)"},
		{town, "t = read(f); a = t.lon; g = geo(a, t.lat)", "warning: column lon … swapped"},
		{town, "t = read(f); p = to_km(geo(t), t.lon, t.lat)", "warning: swapped"},
		{town, "t = read(f); g = geo(t.lat, t.lat)", "warning: lat too"},
		{"startLng,startLat\n1,2\n", "t = read(f); g = geo(t.startLng, t.startLat)", "warning: swapped"},
		{"", "g = geo([-17, -17.1, -17, -17.1, -17], [179.9, -179.9, 179.95, -179.95, 180])", ""},
	})
}
