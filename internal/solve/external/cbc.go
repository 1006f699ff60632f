package external

import (
	"encoding/binary"
	"math"
	"strconv"
	"strings"

	"github.com/tropic-lang/tropic/internal/solve/model"
)

var cbc = dialect{
	install: "with apt install coinor-cbc or brew install cbc",
	command: cbcCommand,
	read:    readCBC,
}

func cbcCommand(seconds, gap float64) (arguments []string, options string) {
	// Left alone, CBC ignores any gain under 1e-5, and counts processor time.
	arguments = []string{modelFile, "-increment", "1e-9", "-ratioGap", formatNumber(gap)}
	if seconds > 0 {
		arguments = append(arguments, "-timeMode", "elapsed", "-seconds", formatNumber(seconds))
	}
	return append(arguments, "-solve", "-solution", solutionFile, "-saveSolution", valuesFile), ""
}

// readCBC reads CBC's solution file, which may leave out the columns that are 0. The bound is only in the log.
func readCBC(out output, dim int) (*report, error) {
	const boundRounding = 0.0005 // the log has three decimals
	first, columns, _ := strings.Cut(out.solution, "\n")
	status, objective, hasObjective := strings.Cut(first, " - objective value ")
	if !hasObjective || !strings.HasSuffix(out.solution, "\n") {
		return nil, errNoSolution
	}
	found := &report{bound: logged(out.log, "Lower bound:") - boundRounding}
	switch {
	case status == "Optimal", status == "Optimal (within gap tolerance)":
		found.status = model.Optimal
	case status == "Infeasible", status == "Integer infeasible":
		found.status = model.Infeasible
	case status == "Unbounded":
		found.status = model.Unbounded
	case !strings.HasPrefix(status, "Stopped on"):
		return nil, errStatus(status)
	case strings.Contains(status, "no integer solution") || strings.Contains(out.log, "No feasible solution found"):
		found.status = model.Unknown
	default:
		found.status = model.Feasible
	}
	if !found.status.HasValue() {
		return found, nil
	}
	var ok bool
	if found.value, ok = finite(objective); !ok {
		return nil, errLine(first)
	}
	if status == "Optimal" && math.IsNaN(found.bound) && !strings.Contains(out.log, "Exiting as integer gap") {
		found.bound = found.value
	}
	return found, found.readCBCPoint(columns, savedColumns(out.values), dim)
}

// readCBCPoint reads lines with a column's number, name, value and reduced cost, perhaps after a mark of **.
// The text has eight digits, too few for a large whole number, so the saved value takes its place if there is one.
func (r *report) readCBCPoint(lines string, saved []float64, dim int) error {
	r.point = make([]float64, dim)
	for line := range strings.Lines(lines) {
		fields := strings.Fields(strings.TrimLeft(line, "* "))
		if len(fields) == 0 {
			continue
		}
		if len(fields) < 3 {
			return errLine(line)
		}
		number, err := strconv.Atoi(fields[0])
		x, ok := finite(fields[2])
		if err != nil || number < 0 || !ok {
			return errLine(line)
		}
		if number < len(saved) && math.Abs(saved[number]-x) <= 1e-7*math.Abs(x) {
			x = saved[number]
		}
		if i, isCoordinate := coordinate(fields[1], dim); isCoordinate {
			r.point[i] = x
		}
	}
	return nil
}

// savedColumns returns the columns' values from the file that saveSolution writes, or nil. It has the counts of rows
// and columns in 32 bits each, and then in float64s the objective, the rows' values and duals, and the columns'.
func savedColumns(file string) []float64 {
	const header = 16
	if len(file) < header {
		return nil
	}
	data := []byte(file)
	rows, columns := int64(binary.NativeEndian.Uint32(data)), int64(binary.NativeEndian.Uint32(data[4:]))
	if int64(len(data)) != header+16*(rows+columns) {
		return nil
	}
	values := make([]float64, columns)
	if _, err := binary.Decode(data[header+16*rows:], binary.NativeEndian, values); err != nil {
		return nil
	}
	return values
}
