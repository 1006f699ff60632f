// Package external runs the solvers HiGHS and CBC as programs, and reads what they say.
//
// A program is started without a shell, in a temporary folder of its own. Its arguments and its files hold only fixed
// words and numbers, so no text from a script reaches it.
package external

import (
	"cmp"
	"errors"
	"io/fs"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/solve/lp/lpfile"
	"github.com/tropic-lang/tropic/internal/solve/model"
)

// The files in a run's folder.
const (
	modelFile    = "model.lp"
	optionsFile  = "options.txt"
	solutionFile = "solution.txt"
	valuesFile   = "values.bin"
)

// dialect is how to talk to one program.
type dialect struct {
	// install completes "install it".
	install string
	// command returns the arguments, and the text of the options file.
	command func(seconds, gap float64) (arguments []string, options string)
	read    func(out output, dim int) (*report, error)
}

var dialects = map[string]dialect{"highs": highs, "cbc": cbc}

// output is what a run left: the end of its log, and its files. Only CBC writes values.
type output struct{ log, solution, values string }

// report is an [output] as it was read.
type report struct {
	// status is Optimal if the program finished with a point, which may be only as good as the gap asks.
	status model.Status
	point  []float64
	value  float64
	// bound is NaN if the program gave none.
	bound float64
}

type program struct {
	dialect
	name, path string
}

// Find returns the program on the PATH that has the name, which is highs or cbc.
func Find(name string) (model.Program, error) {
	d, isKnown := dialects[name]
	if !isKnown {
		return nil, fault.New("there is no solver %q", name)
	}
	path, err := exec.LookPath(name)
	if err != nil {
		return nil, fault.New("the program %s is not on the PATH", name).
			Try("install it %s; or leave solver out, to use the one that is built in", d.install).From(err)
	}
	return &program{d, name, path}, nil
}

// Name implements [model.Program].
func (p *program) Name() string { return p.name }

// Run implements [model.Program].
func (p *program) Run(meter budget.Meter, m *model.Model) (*model.Claim, error) {
	rows := 0
	text, err := lpfile.Write(meter, m, lpfile.Style{
		Variable: func(i int) string { return "x" + strconv.Itoa(i) },
		Row: func(model.Ref) string {
			rows++
			return "r" + strconv.Itoa(rows)
		},
	})
	if err != nil {
		return nil, err
	}
	folder, err := os.MkdirTemp("", "tropic-")
	if err != nil {
		return nil, p.errFiles(err)
	}
	defer os.RemoveAll(folder)
	arguments, options := p.command(m.Seconds, m.Gap)
	for name, content := range map[string]string{modelFile: text, optionsFile: options} {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(content), 0o600); err != nil {
			return nil, p.errFiles(err)
		}
	}
	start := time.Now()
	log, failure := execute(meter.Context(), p.path, arguments, folder, m.Seconds)
	isLate := m.Seconds > 0 && time.Since(start).Seconds() >= m.Seconds
	if err := meter.Context().Err(); err != nil {
		return nil, err
	}
	out, err := p.collect(meter, folder, log)
	if err != nil {
		return nil, err
	}
	// The file counts for more than the exit status: HiGHS exits with 1 when it runs out of time.
	found, err := p.read(out, m.Dim)
	switch {
	case err != nil && errors.Is(failure, errOverran):
		found = &report{status: model.Unknown, bound: math.NaN()}
	case err != nil:
		return nil, p.errFailed(cmp.Or(failure, err), log)
	case found.status == model.Infeasible && isLate:
		// CBC says so too when its time runs out before the search starts.
		found.status = model.Unknown
	}
	return found.claim(m.Gap), nil
}

// collect reads the files of a run. One that is missing is empty.
func (p *program) collect(meter budget.Meter, folder, log string) (output, error) {
	out := output{log: log}
	for name, content := range map[string]*string{solutionFile: &out.solution, valuesFile: &out.values} {
		path := filepath.Join(folder, name)
		info, err := os.Stat(path)
		if errors.Is(err, fs.ErrNotExist) {
			continue
		}
		if err != nil {
			return out, p.errFiles(err)
		}
		if err := meter.Reserve(2 * float64(info.Size())); err != nil {
			return out, err
		}
		bytes, err := os.ReadFile(path)
		if err != nil {
			return out, p.errFiles(err)
		}
		*content = string(bytes)
	}
	return out, nil
}

func (p *program) errFiles(cause error) error {
	return fault.New("the temporary files for %s could not be used: %v", p.name, cause).
		Try("free some room in the folder for temporary files, or set TMPDIR to another").From(cause)
}

func (p *program) errFailed(cause error, log string) error {
	const longest = 200
	err := fault.New("%s gave no answer: %v", p.name, cause).
		Try("check that %s runs by itself; or leave solver out, to use the one that is built in", p.name)
	log = strings.TrimSpace(log)
	if last := log[strings.LastIndexByte(log, '\n')+1:]; last != "" {
		err.Message += "; its last words were " + strconv.Quote(last[:min(len(last), longest)])
	}
	return err
}

// claim returns the report with the bound that it implies, given the gap that the program was allowed.
func (r *report) claim(gap float64) *model.Claim {
	claim := &model.Claim{Status: r.status, Point: r.point, Bound: math.Inf(-1)}
	if r.status == model.Optimal {
		// This holds whether the program takes its gap of the value or of the bound.
		claim.Status, claim.Bound = model.Feasible, r.value-gap/(1-gap)*math.Abs(r.value)
	}
	if !math.IsNaN(r.bound) && !math.IsInf(r.bound, 0) {
		claim.Bound = r.bound
	}
	return claim
}
