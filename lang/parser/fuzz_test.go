package parser

import (
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"github.com/tropic-lang/tropic/internal/base/source"
)

func FuzzParse(f *testing.F) {
	for _, test := range treeTests {
		f.Add(test.src)
	}
	for _, m := range readMistakes(f) {
		f.Add(m.src)
	}
	f.Fuzz(checkParse)
}

// TestMutatedScripts changes valid scripts a token at a time, which reaches deeper into the grammar than random bytes.
func TestMutatedScripts(t *testing.T) {
	others := strings.Fields(`( ) [ ] { } , ; = . : + - * ^ ^- ' <= % x to with maximize ? -> += .< include 1 "s" [1]`)
	words := append(Keywords(), others...)
	words = append(words, "\n", "\n", " ", "", "")
	random := rand.New(rand.NewPCG(1, 2))
	for range 3000 {
		pieces := splitTokens(treeTests[random.IntN(len(treeTests))].src)
		for range 1 + random.IntN(2) {
			i, word := random.IntN(len(pieces)), words[random.IntN(len(words))]
			pieces[i] = []string{word, " " + word + " ", pieces[i] + word, pieces[i] + " " + word}[random.IntN(4)]
		}
		checkParse(t, strings.Join(pieces, ""))
	}
}

// splitTokens keeps the space before each token with it.
func splitTokens(src string) []string {
	text, _ := source.Decode(src)
	var pieces []string
	for s, end := (scanner{text: text}), 0; ; {
		t := s.next()
		pieces, end = append(pieces, text[end:t.End]), t.End
		if t.kind == endOfText || t.kind == invalidToken {
			return pieces
		}
	}
}

// checkParse checks what must hold for any input.
func checkParse(t *testing.T, src string) {
	text, intact := source.Decode(src)
	file := &source.File{Name: "test.trop", Text: text}
	parseWith := func(plainDepth, formSize int) ([]Stmt, *fault) {
		return read(file, scanner{text: text, damaged: !intact}, plainDepth, formSize)
	}
	if e := parseError(t, src); e != nil {
		checkError(t, text, e)
		if _, f := parseWith(maxPlainDepth, 0); f == nil || *f.locate(file) != *e {
			t.Fatalf("%q: got %v, but without folding %+v", src, e, f)
		}
		if _, f := parseWith(0, 0); f == nil {
			t.Fatalf("%q: got %v, but the grammar alone accepts it", src, e)
		}
		return
	}
	script, _ := Parse("test.trop", src)
	checkSpans(t, script.Text, reflect.ValueOf(script.Body), Span{0, len(script.Text)})
	// The shortcut for plain literals does not count their signs as nesting.
	if body, f := parseWith(0, 0); f != nil && f.limit != Nesting || f == nil && !reflect.DeepEqual(body, script.Body) {
		t.Fatalf("%q: got %s, but the grammar alone gives %s, %+v", src, showBody(script.Body), showBody(body), f)
	}
}

func checkError(t *testing.T, text string, e *Error) {
	for _, words := range []string{e.Message, e.Hint} {
		first, _ := utf8.DecodeRuneInString(words)
		if words == "" || unicode.IsUpper(first) || strings.HasSuffix(words, ".") || strings.Contains(words, "\n") ||
			!utf8.ValidString(words) || strings.Contains(words, "``") && !strings.Contains(text, "`") {
			t.Fatalf("%q: badly worded: %q", text, words)
		}
	}
	if len(text) > maxSourceSize {
		return
	}
	lines := strings.Split(text, "\n")
	if e.Line < 1 || e.Line > len(lines) || e.Source != lines[e.Line-1] ||
		e.Column < 1 || e.Column > utf8.RuneCountInString(e.Source)+1 {
		t.Fatalf("%q: %v is not in the text, or its line is not %q", text, e, e.Source)
	}
}

// checkSpans checks that every span under v holds whole characters and lies inside the one around it.
func checkSpans(t *testing.T, text string, v reflect.Value, outer Span) {
	switch v.Kind() {
	case reflect.Pointer, reflect.Interface:
		if !v.IsNil() {
			checkSpans(t, text, v.Elem(), outer)
		}
	case reflect.Slice:
		for i := range v.Len() {
			checkSpans(t, text, v.Index(i), outer)
		}
	case reflect.Struct:
		if node, ok := v.Interface().(Node); ok {
			span := node.Extent()
			if span.Start < outer.Start || span.Start >= span.End || span.End > outer.End ||
				!utf8.ValidString(text[span.Start:span.End]) {
				t.Fatalf("%q: %T has the span %v inside %v", text, node, span, outer)
			}
			if name, ok := node.(Name); ok && name.Text != text[span.Start:span.End] {
				t.Fatalf("%q: the name %s has the span %v", text, name.Text, span)
			}
			outer = span
		}
		for i := range v.NumField() {
			checkSpans(t, text, v.Field(i), outer)
		}
	default:
	}
}
