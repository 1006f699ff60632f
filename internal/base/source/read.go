package source

import "io"

// MaxSize is the most bytes that a script may have.
const MaxSize = 16 << 20

// Read returns a script's bytes. It stops just past [MaxSize], which is enough for the parser to refuse them.
func Read(r io.Reader) (string, error) {
	text, err := io.ReadAll(io.LimitReader(r, MaxSize+1))
	return string(text), err
}
