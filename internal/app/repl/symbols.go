package repl

import (
	"maps"
	"slices"
	"strings"

	"github.com/tropic-lang/tropic/internal/base/source"
)

// completeSymbol completes a word that starts with a backslash.
func completeSymbol(word string) completion {
	found := completion{word: word}
	for _, name := range slices.Sorted(maps.Keys(source.Symbols)) {
		if strings.HasPrefix(name, word) {
			found.choices = append(found.choices, choice{name, name + " " + source.Symbols[name]})
		}
	}
	// In order, a whole name comes before the longer ones that start with it.
	if len(found.choices) == 1 || source.Symbols[word] != "" {
		found.choices = []choice{{text: source.Symbols[found.choices[0].text]}}
	}
	return found
}

// spelledOutSymbol finds an operator's name that was typed without the Tab that turns it into the symbol.
func spelledOutSymbol(input string) (name, symbol string) {
	for _, name := range []string{`\oplus`, `\otimes`, `\epsilon`} {
		if strings.Contains(input, name) {
			return name, source.Symbols[name]
		}
	}
	return "", ""
}
