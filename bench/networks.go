package main

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"

	"github.com/tropic-lang/tropic/lang/data"
	"github.com/tropic-lang/tropic/lang/eval"
)

// arc is laid out as the peers read it. Nodes count from 0.
type arc struct{ From, To, Time, Tokens float64 }

// arcsAsMatrix starts a script that has the columns of some arcs, and their matrix A.
const arcsAsMatrix = "using minplus\nparam i\nparam j\nparam time\nparam tokens\nA = sparse(i, j, time, max(i))\n"

// share writes the arcs to a file for the peers, and returns them as a script's parameters too.
func (s *suite) share(arcs []arc) (path string, vars eval.Vars, err error) {
	var i, j, time, tokens []float64
	for _, a := range arcs {
		i, j, time, tokens = append(i, a.From+1), append(j, a.To+1), append(time, a.Time), append(tokens, a.Tokens)
	}
	path, err = s.fileFor("arcs", arcs)
	return path, eval.Vars{"i": i, "j": j, "time": time, "tokens": tokens}, err
}

func (s *suite) networks() error {
	r := rand.New(rand.NewPCG(3, 4))
	if err := s.grid("`A^*[1]`, a grid of a million nodes", 3, func() float64 { return 1 + r.Float64() }); err != nil {
		return err
	}
	length := func() float64 { return math.Pow(1e6, r.Float64()) }
	if err := s.grid("the same, lengths from 1 to a million", 0, length); err != nil {
		return err
	}
	return cmp.Or(s.cycles(r), s.readArcs(r))
}

// besidePeer prints a row for a peer that gave its seconds and its answer, which must be tropic's.
func besidePeer(work string, own, answer float64, peer string, theirs []float64, peerErr error, target float64) error {
	if peerErr != nil {
		unavailable(work, own, peer, peerErr)
		return nil
	}
	if math.Abs(theirs[1]-answer) > 1e-9*math.Abs(answer) {
		return fmt.Errorf("%s: tropic gives %v, and %s %v", work, answer, peer, theirs[1])
	}
	faster(work, own, peer, theirs[0], target)
	return nil
}

func (s *suite) grid(work string, target float64, length func() float64) error {
	const side = 1000
	var arcs []arc
	for i := range side * side {
		for _, j := range []int{i - side, i - 1, i + 1, i + side} {
			if j >= 0 && j < side*side && (j/side == i/side || j%side == i%side) {
				arcs = append(arcs, arc{float64(i), float64(j), length(), 1})
			}
		}
	}
	path, vars, err := s.share(arcs)
	if err != nil {
		return err
	}
	own, farthest, err := timeScript(7, arcsAsMatrix+"work() = A^*[1][end]", vars)
	if err != nil {
		return err
	}
	theirs, err := scipy(2, "dijkstra", path)
	return besidePeer(work, own, farthest, "SciPy's Dijkstra", theirs, err, target)
}

// randomArcs returns a ring through the nodes and four more arcs for each, with whole times and tokens.
func randomArcs(r *rand.Rand, nodes int) []arc {
	arcs := make([]arc, 5*nodes)
	for k := range arcs {
		from, to := k, (k+1)%nodes
		if k >= nodes {
			from, to = r.IntN(nodes), r.IntN(nodes)
		}
		arcs[k] = arc{float64(from), float64(to), float64(1 + r.IntN(10_000)), float64(1 + r.IntN(10))}
	}
	// The peers are quickest when a node's arcs lie together.
	slices.SortStableFunc(arcs, func(a, b arc) int { return cmp.Compare(a.From, b.From) })
	return arcs
}

func (s *suite) cycles(r *rand.Rand) error {
	path, vars, err := s.share(randomArcs(r, 100_000))
	if err != nil {
		return err
	}
	howard := filepath.Join(s.scratch, "howard")
	_, buildErr := figures(0, "g++", "-O2", "-DNDEBUG", "-w", "-o", howard, "peers/howard.cpp", "-llemon")
	for _, job := range []struct{ work, call, peer, mode string }{
		{"`eigenvalue`, 100,000 nodes and 500,000 arcs", "eigenvalue(A)", "LEMON's Howard", "lemon"},
		{"the same", "eigenvalue(A)", "Boost's Howard", "boost-mean"},
		{"`cycleratio` of those arcs", "cycleratio(i, j, time, tokens).value", "Boost's Howard", "boost-ratio"},
	} {
		own, answer, err := timeScript(7, arcsAsMatrix+"work() = "+job.call, vars)
		if err != nil {
			return err
		}
		theirs, err := figures(2, howard, job.mode, path)
		if err := besidePeer(job.work, own, answer, job.peer, theirs, cmp.Or(buildErr, err), 1); err != nil {
			return err
		}
	}
	return nil
}

func (s *suite) readArcs(r *rand.Rand) error {
	const nodes = 200_000
	arcs := randomArcs(r, nodes)
	r.Shuffle(len(arcs), func(i, j int) { arcs[i], arcs[j] = arcs[j], arcs[i] })
	measure := func(name, header, line, call string) (float64, error) {
		text := []byte(header)
		for _, a := range arcs {
			text = fmt.Appendf(text, line, int(a.From)+1, int(a.To)+1, a.Time/100)
		}
		if err := os.WriteFile(filepath.Join(s.scratch, name), text, 0o600); err != nil {
			return 0, err
		}
		script := fmt.Sprintf("work() = rows(%s(%q))", call, name)
		seconds, _, err := timeScript(5, script, nil, data.Library(os.DirFS(s.scratch)))
		return seconds, err
	}
	table, err := measure("arcs.csv", "from,to,time\n", "%d,%d,%g\n", "read")
	marketHead := fmt.Sprintf("%%%%MatrixMarket matrix coordinate real general\n%d %[1]d %d\n", nodes, len(arcs))
	market, marketErr := measure("arcs.mtx", marketHead, "%d %d %g\n", "read_matrix")
	dimacsHead := fmt.Sprintf("p sp %d %d\n", nodes, len(arcs))
	dimacs, dimacsErr := measure("arcs.gr", dimacsHead, "a %d %d %g\n", "read_matrix")
	if err = cmp.Or(err, marketErr, dimacsErr); err != nil {
		return err
	}
	atMost("`read_matrix` of a million arcs, Matrix Market", market, "`read` of them as CSV", table, 1)
	atMost("the same, DIMACS", dimacs, "`read` of them as CSV", table, 1)
	return nil
}
