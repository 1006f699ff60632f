// Package source maps byte offsets in a script to the lines and columns that people see.
package source

import (
	"slices"
	"strings"
	"sync"
	"unicode/utf8"
)

// File is a script's name and its text in UTF-8. It is safe for concurrent use.
type File struct {
	Name, Text string

	index      sync.Once
	lineStarts []int
}

// Line returns the line that holds the byte offset, counting from 1.
func (f *File) Line(offset int) int {
	f.index.Do(func() {
		f.lineStarts = []int{0}
		for i := range len(f.Text) {
			if f.Text[i] == '\n' {
				f.lineStarts = append(f.lineStarts, i+1)
			}
		}
	})
	line, _ := slices.BinarySearch(f.lineStarts, offset+1)
	return line
}

// Position returns the line and column of a byte offset, both from 1. Columns count characters.
func (f *File) Position(offset int) (line, column int) {
	offset = min(offset, len(f.Text))
	line = f.Line(offset)
	return line, 1 + utf8.RuneCountInString(f.Text[f.lineStarts[line-1]:offset])
}

// LineText returns the line that holds the byte offset, without its line end.
func (f *File) LineText(offset int) string {
	line := f.Line(offset)
	text, _, _ := strings.Cut(f.Text[f.lineStarts[line-1]:], "\n")
	return strings.TrimSuffix(text, "\r")
}
