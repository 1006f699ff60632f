package lsp

import (
	"maps"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/tropic-lang/tropic/internal/base/source"
	"github.com/tropic-lang/tropic/internal/script/resolve"
	"github.com/tropic-lang/tropic/internal/script/solution"
	"github.com/tropic-lang/tropic/internal/script/symbolic"
	"github.com/tropic-lang/tropic/lang/parser"
)

// keywords includes the words that are not reserved.
func keywords() []string { return append(parser.Keywords(), "from", "include", "maximize", "with") }

// menu gathers the choices for a word. The first with each label stays.
type menu struct {
	replaced textRange
	items    map[string]completionItem
}

func (m menu) add(item completionItem, text string) {
	if _, taken := m.items[item.Label]; !taken {
		item.TextEdit = textEdit{m.replaced, text}
		m.items[item.Label] = item
	}
}

func (m menu) addWords(kind itemKind, words []string) {
	for _, word := range words {
		m.add(completionItem{Label: word, Kind: kind}, word)
	}
}

// completions returns all that fits at the cursor. The editor narrows it down by what has been typed.
func (a *analysis) completions(offset int) []completionItem {
	typed := parser.Span{Start: wordAt(a.file.Text, offset).Start, End: offset}
	word, lead := a.file.Text[typed.Start:offset], a.file.Text[:typed.Start]
	m := menu{rangeOf(a.file, typed), map[string]completionItem{}}
	first, _ := utf8.DecodeRuneInString(word)
	switch {
	case inProse(lead), unicode.IsDigit(first):
	case strings.HasSuffix(lead, `\`) && startsSymbol(`\`+word):
		m.replaced.Start.Character--
		for name, symbol := range source.Symbols {
			m.add(completionItem{Label: name, Kind: textItem, Detail: symbol}, symbol)
		}
	case a.isField(typed):
		owner := wordAt(lead, len(lead)-1)
		if !a.isField(owner) {
			v := a.visibleAt(offset)[lead[owner.Start:owner.End]]
			m.addWords(fieldItem, a.fieldsOf(v))
		}
	case strings.TrimSpace(lead[lineStart(lead, len(lead)):]) == "using":
		m.addWords(constantItem, resolve.SemifieldNames())
	case strings.HasSuffix(strings.TrimRight(lead, " \t"), "with"):
		m.addWords(fieldItem, symbolic.OptionNames)
		fallthrough
	default:
		a.addNames(m, offset, word)
	}
	items := make([]completionItem, 0, len(m.items))
	for _, label := range slices.Sorted(maps.Keys(m.items)) {
		items = append(items, m.items[label])
	}
	return items
}

func startsSymbol(typed string) bool {
	for name := range source.Symbols {
		if strings.HasPrefix(name, typed) {
			return true
		}
	}
	return false
}

func (a *analysis) addNames(m menu, offset int, typed string) {
	for name := range a.visibleAt(offset) {
		m.add(completionItem{Label: name, Kind: variableItem}, name)
	}
	for _, name := range a.server.library.Names() {
		f := a.server.library.Lookup(name)
		m.add(completionItem{Label: name, Kind: functionItem, Detail: f.Signature(), Documentation: f.Help}, name)
	}
	m.addWords(constantItem, resolve.Constants)
	m.addWords(constantItem, resolve.DomainNames())
	m.addWords(keywordItem, keywords())
	for word := range a.skipped {
		if first, _ := utf8.DecodeRuneInString(word); word != typed && !unicode.IsDigit(first) {
			m.add(completionItem{Label: word, Kind: textItem}, word)
		}
	}
}

// fieldsOf returns the fields of a variable that is first assigned a record or a block.
func (a *analysis) fieldsOf(v *resolve.Variable) []string {
	bodies := [][]parser.Stmt{a.script.Body}
	for _, included := range a.names.Includes {
		bodies = append(bodies, included.Body)
	}
	for node := range a.names.Functions {
		if f, ok := node.(*parser.Function); ok {
			bodies = append(bodies, f.Body)
		}
	}
	for _, node := range resolve.Flatten(slices.Concat(bodies...)) {
		s, ok := node.(*parser.Assign)
		if !ok || v == nil || s.Target != parser.Expr(v.Definition) {
			continue
		}
		switch e := s.Value.(type) {
		case *parser.Record:
			return resolve.Texts(e.Fields)
		case *parser.Minimize:
			return slices.Concat(resolve.Texts(e.Unknowns), solution.AllFields())
		}
	}
	return nil
}
