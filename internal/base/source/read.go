package source

import "io"

// MaxSize is the most bytes that a script may have.
const MaxSize = 16 << 20

// Read returns a script's bytes. It reads no more than it takes for the parser to refuse the script as too long.
func Read(r io.Reader) (string, error) {
	text, err := io.ReadAll(io.LimitReader(r, MaxSize+1))
	return string(text), err
}
