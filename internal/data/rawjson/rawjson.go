// Package rawjson walks JSON that is known to be valid. Walking the text itself keeps the order of keys, the digits of
// numbers and the line of each record, and builds no tree.
package rawjson

import (
	"encoding/json"
	"iter"
	"strings"
)

// Node is a piece of valid JSON, and where in the file it starts.
type Node struct {
	Text string
	At   int
}

// IsObject reports whether n is in braces.
func (n Node) IsObject() bool { return strings.HasPrefix(n.Text, "{") }

// IsArray reports whether n is in square brackets.
func (n Node) IsArray() bool { return strings.HasPrefix(n.Text, "[") }

// Values yields the values that follow one another in n. Commas and colons count as spaces.
func (n Node) Values() iter.Seq[Node] {
	return func(yield func(Node) bool) {
		for i := 0; i < len(n.Text); {
			if isSpace(n.Text[i]) {
				i++
				continue
			}
			size := valueSize(n.Text[i:])
			if !yield(Node{n.Text[i : i+size], n.At + i}) {
				return
			}
			i += size
		}
	}
}

func isSpace(c byte) bool { return c <= ' ' || c == ',' || c == ':' }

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
		case depth > 0 || (i+1 < len(text) && !isSpace(text[i+1]) && !strings.ContainsRune(`"{[`, rune(text[i+1]))):
			continue
		}
		if depth == 0 {
			return i + 1
		}
	}
	return len(text)
}

// Inside returns an array or an object without its brackets. Any other value has nothing inside.
func (n Node) Inside() Node {
	if !n.IsArray() && !n.IsObject() {
		return Node{}
	}
	return Node{n.Text[1 : len(n.Text)-1], n.At + 1}
}

// Items yields an array's values.
func (n Node) Items() iter.Seq[Node] { return n.Inside().Values() }

// First returns an array's first value, if it has one.
func (n Node) First() (item Node) {
	if n.IsArray() {
		for item = range n.Items() {
			break
		}
	}
	return item
}

// Members yields an object's keys and values.
func (n Node) Members() iter.Seq2[string, Node] {
	return func(yield func(string, Node) bool) {
		if !n.IsObject() {
			return
		}
		var key Node
		for part := range n.Items() {
			if key.Text == "" {
				key = part
				continue
			}
			if !yield(key.Str(), part) {
				return
			}
			key = Node{}
		}
	}
}

// Member returns an object's value for a key, or an empty node.
func (n Node) Member(key string) Node {
	for name, item := range n.Members() {
		if name == key {
			return item
		}
	}
	return Node{}
}

// Str returns a string's contents, or the text of any other value.
func (n Node) Str() string {
	if !strings.HasPrefix(n.Text, `"`) {
		return n.Text
	}
	if !strings.Contains(n.Text, `\`) {
		return n.Text[1 : len(n.Text)-1]
	}
	var s string
	_ = json.Unmarshal([]byte(n.Text), &s) // the text was checked
	return s
}
