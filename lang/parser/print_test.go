package parser

import (
	"fmt"
	"strings"
)

// show writes a node as an S-expression. A chain is in braces, a comparison in angle brackets, and an array is marked
// with _ if spaces separate its entries and ; if semicolons separate its rows.
func show(node Node) string {
	switch n := node.(type) {
	case nil:
		return "nil"
	case *Number:
		return fmt.Sprint(n.Value)
	case *Bool:
		return fmt.Sprint(n.Value)
	case *String:
		return fmt.Sprintf("%q", n.Value)
	case *Name:
		return n.Text
	case *Last:
		return "LAST"
	case *All:
		return "ALL"
	case *Unary:
		return list(string(n.Op), show(n.X))
	case *Chain:
		return "{" + showLinks(n.First, n.Links) + "}"
	case *Comparison:
		return "‹" + showLinks(n.First, n.Links) + "›"
	case *Range:
		if n.Step != nil {
			return list("range", show(n.From), show(n.Step), show(n.To))
		}
		return list("range", show(n.From), show(n.To))
	case *Mask:
		return "‹" + showLinks(n.First, n.Links) + "›"
	case *Choice:
		return list("choose", show(n.Cond), show(n.Then), show(n.Else))
	case *Lambda:
		return list("lambda", showAll(n.Params, " "), show(n.Body))
	case *Call:
		return list("call", show(n.Func), showAll(n.Args, " "), showBindings(n.Named))
	case *Index:
		return list("index", show(n.X), showAll(n.Indices, " "))
	case *Field:
		return list("field", show(n.X), show(n.Name))
	case *Array:
		return showArray(n)
	case *Comprehension:
		return list("each", show(n.Body), showBindings(n.Loops), show(n.Filter))
	case *Record:
		return list("record", showBindings(n.Fields))
	case *Minimize:
		word := map[bool]string{false: "minimize", true: "maximized"}[n.Maximize]
		return list(word, show(n.Objective), showBindings(n.Unknowns)+showOptions(n.Options), showBody(n.Body))
	default:
		return showStmt(node)
	}
}

func showOptions(options []Binding) string {
	if options == nil {
		return ""
	}
	return " " + list("with", showBindings(options))
}

func showStmt(node Node) string {
	switch n := node.(type) {
	case *ExprStmt:
		return show(n.X)
	case *Assign:
		return list("set"+string(n.Op), show(n.Target), show(n.Value))
	case *Include:
		return list("include", show(n.Path))
	case *Param:
		return list("param", show(n.Name), show(n.Default))
	case *Function:
		return list("function", show(n.Name), showAll(n.Params, " "), showBody(n.Body))
	case *Return:
		return list("return", show(n.Value))
	case *If:
		parts := []string{"if"}
		for _, c := range n.Cases {
			parts = append(parts, show(c.Cond), showBody(c.Body))
		}
		return list(append(parts, showBody(n.Else))...)
	case *For:
		return list("for", show(n.Var), show(n.Items), showBody(n.Body))
	case *While:
		return list("while", show(n.Cond), showBody(n.Body))
	case *Branch:
		if n.Continue {
			return "CONTINUE"
		}
		return "BREAK"
	case *Using:
		return list("using", show(n.Semifield))
	case *Constraint:
		if n.Label != nil {
			return list("need", n.Label.Text+":", show(n.X))
		}
		return list("need", show(n.X))
	default:
		return fmt.Sprintf("unknown %T", node)
	}
}

func list(parts ...string) string {
	var filled []string
	for _, part := range parts {
		if part != "" {
			filled = append(filled, part)
		}
	}
	return "(" + strings.Join(filled, " ") + ")"
}

func showAll[N Node](nodes []N, separator string) string {
	parts := make([]string, len(nodes))
	for i, n := range nodes {
		parts[i] = show(n)
	}
	return strings.Join(parts, separator)
}

func showBody(body []Stmt) string { return "«" + showAll(body, "; ") + "»" }

func showLinks(first Expr, links []Link) string {
	parts := []string{show(first)}
	for _, link := range links {
		parts = append(parts, string(link.Op), show(link.X))
	}
	return strings.Join(parts, " ")
}

func showBindings(bindings []Binding) string {
	parts := make([]string, len(bindings))
	for i, b := range bindings {
		parts[i] = b.Name.Text + "=" + show(b.Value)
	}
	return strings.Join(parts, " ")
}

func showArray(a *Array) string {
	rows := make([]string, len(a.Rows))
	for i, row := range a.Rows {
		rows[i] = showAll(row, " ")
	}
	text := "[" + strings.Join(rows, " | ") + "]"
	if a.Spaces {
		text += "_"
	}
	if a.Semicolons {
		text += ";"
	}
	return text
}
