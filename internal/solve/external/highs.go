package external

import (
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/tropic-lang/tropic/internal/solve/model"
)

var highs = dialect{
	install: "with brew install highs or apt install highs, or from highs.dev",
	command: highsCommand,
	read:    readHiGHS,
}

func highsCommand(seconds, gap float64) (arguments []string, options string) {
	arguments = []string{"--model_file", modelFile, "--options_file", optionsFile, "--solution_file", solutionFile}
	if seconds > 0 {
		arguments = append(arguments, "--time_limit", formatNumber(seconds))
	}
	// Left alone, HiGHS calls a point optimal once it is within 0.01% or 1e-6 of the bound.
	return arguments, "mip_rel_gap = " + formatNumber(gap) + "\nmip_abs_gap = 0\n"
}

// readHiGHS reads a solution file in HiGHS's default style. The bound is only in the log.
func readHiGHS(out output, dim int) (*report, error) {
	var lines []string
	for line := range strings.Lines(out.solution) {
		if trimmed := strings.TrimSpace(line); trimmed != "" && strings.HasSuffix(line, "\n") {
			lines = append(lines, trimmed)
		}
	}
	if len(lines) < 4 || lines[0] != "Model status" || lines[2] != "# Primal solution values" {
		return nil, errNoSolution
	}
	found := &report{bound: logged(out.log, "Dual bound")}
	switch status, hasPoint := lines[1], lines[3] == "Feasible"; {
	case status == "Optimal":
		found.status = model.Optimal
	case status == "Infeasible":
		found.status = model.Infeasible
	case status == "Unbounded", status == "Primal infeasible or unbounded":
		found.status = model.Unbounded
	case !strings.HasSuffix(status, "limit reached") && !strings.HasPrefix(status, "Interrupted"):
		return nil, errStatus(status)
	case hasPoint:
		found.status = model.Feasible
	default:
		found.status = model.Unknown
	}
	if !found.status.HasValue() {
		return found, nil
	}
	return found, found.readHiGHSPoint(lines[4:], dim)
}

// readHiGHSPoint reads the objective's line, the number of columns, and a line for each.
func (r *report) readHiGHSPoint(lines []string, dim int) error {
	if len(lines) < 2 {
		return errNoSolution
	}
	var ok bool
	if r.value, ok = finite(strings.TrimPrefix(lines[0], "Objective")); !ok {
		return errLine(lines[0])
	}
	columns, err := strconv.Atoi(strings.TrimPrefix(lines[1], "# Columns "))
	if err != nil || columns < 0 {
		return errLine(lines[1])
	}
	if columns > len(lines)-2 {
		return errNoSolution
	}
	r.point = slices.Repeat([]float64{math.NaN()}, dim)
	for _, line := range lines[2 : 2+columns] {
		column, number, _ := strings.Cut(line, " ")
		x, ok := finite(number)
		if !ok {
			return errLine(line)
		}
		if i, isCoordinate := coordinate(column, dim); isCoordinate {
			r.point[i] = x
		}
	}
	if slices.ContainsFunc(r.point, math.IsNaN) {
		return errors.New("its solution file lacks some of the unknowns")
	}
	return nil
}
