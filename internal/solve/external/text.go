package external

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// This file has what the readers share.

var errNoSolution = errors.New("it wrote no solution file, or only a part of one")

func errStatus(status string) error { return fmt.Errorf("its status is %.60q", status) }

func errLine(line string) error { return fmt.Errorf("its solution file has the line %.60q", line) }

func formatNumber(x float64) string { return strconv.FormatFloat(x, 'g', -1, 64) }

// finite parses a number, and reports whether it is a finite one.
func finite(text string) (float64, bool) {
	x, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	return x, err == nil && !math.IsNaN(x-x)
}

// coordinate returns the one that a column of the file stands for, unless the column is one of the file's own.
func coordinate(column string, dim int) (int, bool) {
	digits, isCoordinate := strings.CutPrefix(column, "x")
	i, err := strconv.Atoi(digits)
	return i, isCoordinate && err == nil && 0 <= i && i < dim
}

// logged returns the number after the last line of a log that starts with the heading, or NaN.
func logged(log, heading string) float64 {
	last := math.NaN()
	for line := range strings.Lines(log) {
		if rest, found := strings.CutPrefix(strings.TrimSpace(line), heading); found {
			if x, ok := finite(rest); ok {
				last = x
			}
		}
	}
	return last
}
