package main

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
)

// fileFor writes numbers to a scratch file in the form that the peers read, and returns its path.
func (s *suite) fileFor(name string, numbers any) (string, error) {
	data, err := binary.Append(nil, binary.LittleEndian, numbers)
	if err != nil {
		return "", err
	}
	path := filepath.Join(s.scratch, name)
	return path, os.WriteFile(path, data, 0o600)
}

// figures runs a program and returns the count numbers that it prints.
func figures(count int, program string, args ...string) ([]float64, error) {
	cmd := exec.Command(program, args...)
	cmd.Stderr = os.Stderr
	out, err := cmd.Output()
	if err != nil {
		return nil, err
	}
	return parseFigures(count, string(out))
}

func parseFigures(count int, text string) ([]float64, error) {
	words := strings.Fields(text)
	if len(words) != count {
		return nil, fmt.Errorf("want %d numbers, got %q", count, text)
	}
	numbers := make([]float64, count)
	for i, word := range words {
		var err error
		if numbers[i], err = strconv.ParseFloat(word, 64); err != nil {
			return nil, err
		}
	}
	return numbers, nil
}

// peerInC builds and runs a peer that prints one number.
func (s *suite) peerInC(name, argument string, flags ...string) (float64, error) {
	program := filepath.Join(s.scratch, name)
	_, err := figures(0, "gcc", append([]string{"-O2", "-o", program, "peers/" + name + ".c"}, flags...)...)
	if err != nil {
		return 0, err
	}
	numbers, err := figures(1, program, argument)
	if err != nil {
		return 0, err
	}
	return numbers[0], nil
}

func scipy(count int, args ...string) ([]float64, error) {
	return python(count, "scipy_peers.py", args...)
}

// python runs a peer in the system's Python, where Debian installs SciPy, unless PYTHON names another.
func python(count int, script string, args ...string) ([]float64, error) {
	python := cmp.Or(os.Getenv("PYTHON"), "/usr/bin/python3")
	return figures(count, python, append([]string{"peers/" + script}, args...)...)
}
