package repl

import (
	"reflect"
	"slices"
	"strings"

	"github.com/tropic-lang/tropic/internal/script/fraction"
	"github.com/tropic-lang/tropic/internal/script/hostvalue"
	"github.com/tropic-lang/tropic/internal/script/value"
	"github.com/tropic-lang/tropic/lang/eval"
	"github.com/tropic-lang/tropic/lang/parser"
)

// transcript is what a session has run.
type transcript struct {
	presets []preset
	entries []entry
	// halfDone holds the first line of each block that failed, and may have assigned variables before it did.
	halfDone []string
}

// preset is a variable given on the command line. Its literal is empty if the value cannot be written exactly.
type preset struct{ name, literal string }

// entry is an input or a loaded script, with the folder at which its paths start.
type entry struct {
	text, folder string
	statements   []statement
}

type statement struct {
	node parser.Stmt
	effects
}

// effects is what only running a statement reveals: whether it showed a value, and whether it used a relative path.
type effects struct{ shown, usedFolder bool }

// addFailed records the statements of an input that came before the one that failed.
func (t *transcript) addFailed(done entry, failed parser.Stmt) {
	switch failed.(type) {
	case *parser.For, *parser.While, *parser.If:
		if len(find[*parser.Assign](failed)) > 0 {
			first, _, _ := strings.Cut(done.text[failed.Extent().Start:failed.Extent().End], "\n")
			t.halfDone = append(t.halfDone, first)
		}
	}
	if n := len(done.statements); n > 0 {
		done.text = done.text[:done.statements[n-1].node.Extent().End]
		t.entries = append(t.entries, done)
	}
}

func presetsOf(session *eval.Session) (presets []preset) {
	for _, name := range session.Names() {
		if v, err := session.Value(name); err == nil {
			presets = append(presets, preset{name, literal(v)})
		}
	}
	return presets
}

// literal writes a simple value at full precision, and returns "" for any other.
func literal(v eval.Value) string {
	held := hostvalue.Carried(v)
	switch obj := held.Obj.(type) {
	case nil:
		return value.ExactNumber(held.Num)
	case *value.Exact:
		return fractions(obj)
	case value.String, value.Bool:
		return v.String()
	case *value.Array:
		var rows [][]float64
		if obj.Rank == value.Vector {
			return exactVector(obj.Data)
		} else if v.Decode(&rows) == nil && len(rows) > 0 {
			return bracketed(rows, exactVector)
		}
	}
	return ""
}

// fractions writes every entry with //, since a whole number by itself would be read as a float.
func fractions(e *value.Exact) string {
	entry := func(x fraction.Number) string {
		if x.IsInt() || !x.IsFinite() {
			return x.String() + "//1"
		}
		return x.String()
	}
	row := func(entries []fraction.Number) string { return bracketed(entries, entry) }
	switch {
	case e.Rank == value.Scalar:
		return entry(e.Entries[0])
	case e.Rank == value.Vector:
		return row(e.Entries)
	case e.Size() == 0:
		return ""
	}
	return bracketed(slices.Collect(slices.Chunk(e.Entries, e.Cols)), row)
}

func exactVector(v []float64) string { return bracketed(v, value.ExactNumber) }

func bracketed[T any](items []T, format func(T) string) string {
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = format(item)
	}
	return "[" + strings.Join(texts, ", ") + "]"
}

// find returns the nodes of one type in a tree. It uses reflection, so it needs no case for each kind of node.
func find[T parser.Node](root parser.Node) (found []T) {
	var visit func(reflect.Value)
	visit = func(v reflect.Value) {
		switch v.Kind() {
		case reflect.Pointer:
			if node, ok := reflect.TypeAssert[T](v); ok && !v.IsNil() {
				found = append(found, node)
			}
			visit(v.Elem())
		case reflect.Interface:
			visit(v.Elem())
		case reflect.Slice:
			for i := range v.Len() {
				visit(v.Index(i))
			}
		case reflect.Struct:
			for i := range v.NumField() {
				visit(v.Field(i))
			}
		}
	}
	visit(reflect.ValueOf(root))
	return found
}
