package main

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"

	"github.com/tropic-lang/tropic/lang/data"
)

func (s *suite) files() error {
	r, text := rand.New(rand.NewPCG(1, 2)), []byte("name,lat,lon,pop\n")
	for i := range 1_000_000 {
		text = fmt.Appendf(text, "town %d,%.6f,%.6f,%d\n", i, 50+r.Float64(), 4+r.Float64(), r.IntN(100_000))
	}
	path := filepath.Join(s.scratch, "towns.csv")
	if err := os.WriteFile(path, text, 0o600); err != nil {
		return err
	}
	const src = "function work()\n t = read(\"towns.csv\")\n return t.lat[end] + t.lon[end] + t.pop[end]\nend"
	own, got, err := timeScript(5, src, nil, data.Library(os.DirFS(s.scratch)))
	if err != nil {
		return err
	}
	theirs, err := best(5, func() error {
		want, err := readPlainly(path)
		if err == nil && got != want {
			err = fmt.Errorf("tropic reads %v and encoding/csv %v", got, want)
		}
		return err
	})
	atMost("`read` of a million-row CSV", own, "encoding/csv with ParseFloat", theirs, 1.5)
	return err
}

// readPlainly keeps the three numeric columns as a Go program would, and returns the sum of the last row.
func readPlainly(path string) (float64, error) {
	file, err := os.Open(path)
	if err != nil {
		return 0, err
	}
	defer file.Close()
	reader := csv.NewReader(file)
	reader.ReuseRecord = true
	var columns [3][]float64
	for header := true; ; header = false {
		record, err := reader.Read()
		last := len(columns[0]) - 1
		if errors.Is(err, io.EOF) {
			return columns[0][last] + columns[1][last] + columns[2][last], nil
		}
		for i := 0; i < len(columns) && err == nil && !header; i++ {
			var x float64
			x, err = strconv.ParseFloat(record[i+1], 64)
			columns[i] = append(columns[i], x)
		}
		if err != nil {
			return 0, err
		}
	}
}
