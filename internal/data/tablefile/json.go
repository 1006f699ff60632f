package tablefile

import (
	"encoding/json"
	"errors"
	"io"
	"iter"
	"strings"
)

// node is a piece of valid JSON, and where in the file it starts. Walking the text itself keeps the order of keys,
// the digits of numbers and the line of each record, and builds no tree.
type node struct {
	text string
	at   int
}

// skipped is a target for decoding that checks the syntax and keeps nothing.
type skipped struct{}

func (*skipped) UnmarshalJSON([]byte) error { return nil }

// document checks the text, and returns it as one value. Several, as in JSON Lines, come as an array without brackets.
func (r *reader) document(text string) (top node, several bool, err error) {
	// The decoder's buffer doubles until it holds a whole value.
	if err := r.ledger.Take(2 * len(text)); err != nil {
		return node{}, false, err
	}
	defer r.ledger.Release(2 * len(text))
	source := &meteredReader{Reader: strings.NewReader(text), ledger: r.ledger}
	decoder := json.NewDecoder(source)
	for count := 0; ; count++ {
		start := int(decoder.InputOffset())
		switch err := decoder.Decode(new(skipped)); {
		case source.refusal != nil:
			return node{}, false, source.refusal
		case errors.Is(err, io.EOF) && count == 0:
			return node{}, false, r.errEmpty()
		case errors.Is(err, io.EOF):
			trimmed := strings.TrimLeft(text, " \t\n")
			return node{strings.TrimRight(trimmed, " \t\n"), len(text) - len(trimmed)}, count > 1, nil
		case err != nil:
			return node{}, false, r.errSyntax(text, start, err)
		}
	}
}

// errSyntax reports a mistake in the value that begins at start.
func (r *reader) errSyntax(text string, start int, err error) error {
	at, reason := len(text), "it ends too soon"
	if _, ok := errors.AsType[*json.SyntaxError](err); ok {
		// A decoder's offsets leave out some spaces, and those of Unmarshal do not.
		if exact, ok := errors.AsType[*json.SyntaxError](json.Unmarshal([]byte(text[start:]), new(skipped))); ok {
			at, reason = start+max(int(exact.Offset)-1, 0), exact.Error()
		}
	}
	return r.errAt(1+strings.Count(text[:at], "\n"), "this is not valid JSON: %s", reason).
		Try("JSON has double quotes, and no comments, NaN or trailing commas")
}

func (n node) isObject() bool { return strings.HasPrefix(n.text, "{") }
func (n node) isArray() bool  { return strings.HasPrefix(n.text, "[") }

// values yields the values that follow one another in n. Commas and colons count as spaces.
func (n node) values() iter.Seq[node] {
	return func(yield func(node) bool) {
		for i := 0; i < len(n.text); {
			if isJSONSpace(n.text[i]) {
				i++
				continue
			}
			size := valueSize(n.text[i:])
			if !yield(node{n.text[i : i+size], n.at + i}) {
				return
			}
			i += size
		}
	}
}

func isJSONSpace(c byte) bool { return c <= ' ' || c == ',' || c == ':' }

func valueSize(text string) int {
	depth := 0
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == '"':
			for i++; text[i] != '"'; i++ {
				if text[i] == '\\' {
					i++
				}
			}
		case c == '{' || c == '[':
			depth++
		case c == '}' || c == ']':
			depth--
		case depth > 0 || (i+1 < len(text) && !isJSONSpace(text[i+1]) && !strings.ContainsRune(`"{[`, rune(text[i+1]))):
			continue
		}
		if depth == 0 {
			return i + 1
		}
	}
	return len(text)
}

// inside returns an array or an object without its brackets. Any other value has nothing inside.
func (n node) inside() node {
	if !n.isArray() && !n.isObject() {
		return node{}
	}
	return node{n.text[1 : len(n.text)-1], n.at + 1}
}

// items yields an array's values.
func (n node) items() iter.Seq[node] { return n.inside().values() }

// first returns an array's first value, if it has one.
func (n node) first() (item node) {
	if n.isArray() {
		for item = range n.items() {
			break
		}
	}
	return item
}

// members yields an object's keys and values.
func (n node) members() iter.Seq2[string, node] {
	return func(yield func(string, node) bool) {
		if !n.isObject() {
			return
		}
		var key node
		for part := range n.items() {
			if key.text == "" {
				key = part
				continue
			}
			if !yield(key.str(), part) {
				return
			}
			key = node{}
		}
	}
}

// member returns an object's value for a key, or an empty node.
func (n node) member(key string) node {
	for name, item := range n.members() {
		if name == key {
			return item
		}
	}
	return node{}
}

// str returns a string's contents, or the text of any other value.
func (n node) str() string {
	if !strings.HasPrefix(n.text, `"`) {
		return n.text
	}
	if !strings.Contains(n.text, `\`) {
		return n.text[1 : len(n.text)-1]
	}
	var s string
	_ = json.Unmarshal([]byte(n.text), &s) // the text was checked
	return s
}

// lineCounter turns offsets, which must not go back, into lines.
type lineCounter struct {
	text       string
	at, breaks int
}

func (c *lineCounter) lineOf(n node) int {
	c.breaks, c.at = c.breaks+strings.Count(c.text[c.at:n.at], "\n"), n.at
	return c.breaks + 1
}
