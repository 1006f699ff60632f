package main

import (
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"github.com/tropic-lang/tropic/internal/data/osm/osmtest"
	"github.com/tropic-lang/tropic/lang/data"
	"github.com/tropic-lang/tropic/lang/eval"
)

// citySide is the number of streets each way. Every node is a junction, so a search has no bends to pass over.
const citySide = 1000

func (s *suite) roads() error {
	r := rand.New(rand.NewPCG(5, 6))
	if err := os.WriteFile(filepath.Join(s.scratch, "city.osm.pbf"), city(r), 0o600); err != nil {
		return err
	}
	if err := s.readRoads(); err != nil {
		return err
	}
	return s.travel(r)
}

func (s *suite) readRoads() error {
	command, err := s.command()
	if err != nil {
		return err
	}
	cmd := exec.Command(command, "-e", `print(rows(read_roads("city.osm.pbf").latlon))`)
	cmd.Dir, cmd.Stderr = s.scratch, os.Stderr
	start := time.Now()
	nodes, err := cmd.Output()
	if err != nil {
		return err
	}
	seconds, memory := time.Since(start).Seconds(), peakMemory(cmd.ProcessState)
	if strings.TrimSpace(string(nodes)) != fmt.Sprint(citySide*citySide) {
		return fmt.Errorf("read_roads finds %s nodes", nodes)
	}
	row("`read_roads` of a million nodes, .osm.pbf", duration(seconds), "", fmt.Sprintf("%.0f MB", memory/1e6),
		verdict("under 10 s and 500 MB", seconds < 10 && memory < 500e6))
	return nil
}

// travel puts the places at nodes, so that SciPy can give the same matrix from the same arcs.
func (s *suite) travel(r *rand.Rand) error {
	const sites, places = 200, 10_000
	const setUp = "using minplus\nparam nodes\nroads = read_roads(\"city.osm.pbf\")\nP = roads.latlon[nodes]\n"
	nodes := make([]float64, sites+places)
	for k := range nodes {
		nodes[k] = float64(1 + r.IntN(citySide*citySide))
	}
	vars, library := eval.Vars{"nodes": nodes}, data.Library(os.DirFS(s.scratch))
	work := fmt.Sprintf("work() = sum(travel(roads, P[1:%d], P[%d:end]))", sites, sites+1)
	own, total, err := timeScript(1, setUp+work, vars, library)
	if err != nil {
		return err
	}
	const title = "`travel` on it, 200 sites by 10,000 places"
	row(title, duration(own), "", "", verdict("under 30 s", own < 30))

	result, err := runScript(setUp+"e = entries(roads.minutes)\narcs = vcat(e.row, e.col, e.value)", vars, library)
	if err != nil {
		return err
	}
	var arcs []float64
	if err := result.Decode("arcs", &arcs); err != nil {
		return err
	}
	path, err := s.fileFor("travel", append(nodes, arcs...))
	if err != nil {
		return err
	}
	theirs, err := scipy(2, "travel", path)
	return besidePeer("the same", own, total, "SciPy's Dijkstra", theirs, err, 3)
}

// city returns a PBF extract of a crooked grid of streets. They are cut into ways of ten blocks, of several kinds,
// and a tenth of those inside the grid are one-way. As many nodes again belong to no road.
func city(r *rand.Rand) []byte {
	const perBlock, perWay, spacing = 8000, 10, 9000 // the last in units of 1e-7 degrees
	id := func(row, col int) int64 { return int64(2 * (1 + row*citySide + col)) }
	type message = osmtest.Message
	file := osmtest.Block("OSMHeader", message{}.Texts(4, "OsmSchema-V0.6", "DenseNodes"))
	table := message{}.Texts(1, "", "highway", "oneway", "yes").
		Texts(1, "primary", "secondary", "tertiary", "residential", "service")
	addGroup := func(group message) {
		file = append(file, osmtest.Block("OSMData", message{}.Bytes(1, table).Bytes(2, group))...)
	}
	for first := 0; first < 2*citySide*citySide; first += perBlock {
		var ids, lats, lons []int64
		for k := first; k < first+perBlock; k++ {
			row, col := k/2/citySide, k/2%citySide
			ids = append(ids, id(row, col)+int64(k%2))
			lats = append(lats, int64(50e7+spacing*row+r.IntN(spacing/2)))
			lons = append(lons, int64(5e7+spacing*col+r.IntN(spacing/2)))
		}
		addGroup(message{}.Bytes(2, message{}.Deltas(1, ids...).Deltas(8, lats...).Deltas(9, lons...)))
	}
	for street := range citySide {
		var group message
		for piece := range 2 * citySide / perWay {
			var ids []int64
			for k := piece / 2 * perWay; k <= min((piece/2+1)*perWay, citySide-1); k++ {
				ids = append(ids, [2]int64{id(street, k), id(k, street)}[piece%2])
			}
			keys, values := []byte{1}, []byte{byte(4 + r.IntN(5))}
			if r.IntN(10) == 0 && street > 0 && street < citySide-1 {
				keys, values = append(keys, 2), append(values, 3)
			}
			way := message{}.Number(1, 1+street*citySide+piece).Bytes(2, keys).Bytes(3, values).Deltas(8, ids...)
			group = group.Bytes(3, way)
		}
		addGroup(group)
	}
	return file
}
