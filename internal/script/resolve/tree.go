package resolve

import (
	"strings"

	"github.com/tropic-lang/tropic/internal/base/source"
	"github.com/tropic-lang/tropic/lang/parser"
)

// Flatten returns the statements of a body and of its loops and branches, but not of the functions that it defines.
func Flatten(body []parser.Stmt) []parser.Stmt { return appendFlat(nil, body) }

func appendFlat(all, body []parser.Stmt) []parser.Stmt {
	for _, node := range body {
		all = append(all, node)
		switch s := node.(type) {
		case *parser.For:
			all = appendFlat(all, s.Body)
		case *parser.While:
			all = appendFlat(all, s.Body)
		case *parser.If:
			for _, branch := range s.Cases {
				all = appendFlat(all, branch.Body)
			}
			all = appendFlat(all, s.Else)
		}
	}
	return all
}

// assignedIn returns the names that a body assigns, which are variables throughout it.
func assignedIn(body []parser.Stmt) (names []*parser.Name) {
	for _, node := range Flatten(body) {
		switch s := node.(type) {
		case *parser.Assign:
			name, _ := SplitTarget(s.Target)
			names = append(names, name)
		case *parser.Param:
			names = append(names, s.Name)
		case *parser.Function:
			names = append(names, s.Name)
		case *parser.For:
			names = append(names, s.Var)
		}
	}
	return names
}

// SplitTarget returns the variable that an assignment changes, and the indices and fields after it in order.
func SplitTarget(target parser.Expr) (name *parser.Name, path []parser.Expr) {
	switch e := target.(type) {
	case *parser.Index:
		name, path = SplitTarget(e.X)
	case *parser.Field:
		name, path = SplitTarget(e.X)
	case *parser.Name:
		return e, nil
	}
	return name, append(path, target)
}

func namesOf(bindings []parser.Binding) (names []*parser.Name) {
	for _, b := range bindings {
		names = append(names, b.Name)
	}
	return names
}

// Texts returns the names of fields or arguments as text. It is nil if there are none.
func Texts(bindings []parser.Binding) (texts []string) {
	for _, b := range bindings {
		texts = append(texts, b.Name.Text)
	}
	return texts
}

// Growth returns the call in an assignment of the form v = append(v, …) or v = vcat(v, …), and otherwise nil.
func Growth(file *source.File, s *parser.Assign) *parser.Call {
	call, ok := s.Value.(*parser.Call)
	if !ok || s.Op != "" || len(call.Args) < 2 || call.Named != nil {
		return nil
	}
	text := func(node parser.Node) string {
		written := file.Text[node.Extent().Start:node.Extent().End]
		if strings.ContainsAny(written, "\"`") {
			return written // a space may be part of a string
		}
		return strings.ReplaceAll(written, " ", "")
	}
	f, ok := call.Func.(*parser.Name)
	if !ok || f.Text != "append" && f.Text != "vcat" || text(call.Args[0]) != text(s.Target) {
		return nil
	}
	return call
}
