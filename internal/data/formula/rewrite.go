package formula

import (
	"errors"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/expr-lang/expr"
	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/file"

	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/script/value"
)

// operation is a checked step of a formula.
type operation = func(args ...any) (any, error)

func errAt(n ast.Node, cause error) error { return &file.Error{Location: n.Location(), Prev: cause} }

func errUnsupported(n ast.Node) error {
	return errAt(n, fault.New("formulas have no loops, maps, dates or ranges outside in").
		Try("for more than one row's arithmetic, logic and text, use a comprehension over the rows"))
}

// rewrite returns the checked form of n, in which the variables are those that let has bound.
func (f *formula) rewrite(n ast.Node, variables []string) (_ ast.Node, err error) {
	// A chained comparison shares its middle operand, so the tree may be larger than the parser counted.
	if f.nodes++; f.nodes > maxNodes {
		return nil, errAt(n, fault.New("the formula has more than the limit of %d parts", maxNodes).
			Try("split it into several"))
	}
	switch n := n.(type) {
	case *ast.NilNode, *ast.BoolNode, *ast.StringNode, *ast.FloatNode:
		return n, nil
	case *ast.IntegerNode:
		return placed(n, &ast.FloatNode{Value: float64(n.Value)}), nil
	case *ast.IdentifierNode:
		if slices.Contains(variables, n.Value) {
			return placed(n, &ast.IdentifierNode{Value: variableName(n.Value)}), nil
		}
		return f.column(n, n.Value)
	case *ast.ChainNode:
		return f.rewrite(n.Node, variables)
	case *ast.MemberNode:
		if name, ok := n.Property.(*ast.StringNode); ok && n.Node.String() == "$env" {
			return f.column(n, name.Value)
		}
		return f.call(n, f.index, variables, n.Node, n.Property)
	case *ast.SliceNode:
		return f.call(n, f.slice, variables, n.Node, orNumber(n.From, 0), orNumber(n.To, maxLength))
	case *ast.ArrayNode:
		return f.call(n, f.list, variables, n.Nodes...)
	case *ast.UnaryNode:
		return f.call(n, f.unary(n.Operator), variables, n.Node)
	case *ast.BinaryNode:
		return f.binary(n, variables)
	case *ast.ConditionalNode:
		return f.conditional(n, variables)
	case *ast.VariableDeclaratorNode:
		return f.let(n, variables)
	case *ast.BuiltinNode:
		return f.function(n, n.Name, n.Arguments, variables)
	case *ast.CallNode:
		return f.function(n, n.Callee.String(), n.Arguments, variables)
	}
	return nil, errUnsupported(n)
}

// variableName keeps a variable from clashing with expr's own names.
func variableName(name string) string { return "let " + name }

func placed(at, n ast.Node) ast.Node {
	n.SetLocation(at.Location())
	return n
}

func orNumber(n ast.Node, x float64) ast.Node {
	if n == nil {
		return &ast.FloatNode{Value: x}
	}
	return n
}

// call returns a node that applies run to the operands.
func (f *formula) call(at ast.Node, run operation, variables []string, operands ...ast.Node) (_ ast.Node, err error) {
	name := "step " + strconv.Itoa(len(f.config.Functions))
	expr.Function(name, run)(f.config)
	callee := placed(at, &ast.IdentifierNode{Value: name})
	call := &ast.CallNode{Callee: callee, Arguments: make([]ast.Node, len(operands))}
	for i, operand := range operands {
		if call.Arguments[i], err = f.rewrite(operand, variables); err != nil {
			return nil, err
		}
	}
	return placed(at, call), nil
}

func (f *formula) column(at ast.Node, name string) (ast.Node, error) {
	j, err := f.table.Find(name)
	if err != nil && !f.table.IsVoid() {
		mistake, ok := errors.AsType[*fault.Error](err)
		if ok && fault.Nearest(name, f.table.FieldNames()) == "" {
			mistake.Hint += "; text goes in single quotes, and a script's variable gets into a formula with format"
		}
		return nil, errAt(at, err)
	}
	return f.call(at, func(...any) (any, error) { return f.cell(j) }, nil)
}

func (f *formula) cell(j int) (any, error) {
	cell, err := f.table.Cell(f.row, j)
	if err != nil {
		return nil, cellError{err}
	}
	switch obj := cell.Obj.(type) {
	case nil:
		return cell.Num, nil
	case value.String:
		return string(obj), f.ledger.Spend(len(obj))
	case value.Bool:
		return bool(obj), nil
	}
	f.blank = f.table.FieldNames()[j]
	if cell.IsNothing() {
		return nil, nil
	}
	return nil, fault.New("a formula cannot use %s", cell.Phrase()).Try("use a comprehension over the rows")
}

func (f *formula) binary(n *ast.BinaryNode, variables []string) (_ ast.Node, err error) {
	lazy := &ast.BinaryNode{Operator: n.Operator}
	operand := func(side ast.Node) (ast.Node, error) { return f.call(side, f.truth(n.Operator), variables, side) }
	span, _ := n.Right.(*ast.BinaryNode)
	switch n.Operator {
	case "&&", "and", "||", "or":
	case "??":
		operand = func(side ast.Node) (ast.Node, error) { return f.opaque(side, variables) }
	case "..":
		return nil, errUnsupported(n)
	default:
		if n.Operator == "in" && span != nil && span.Operator == ".." {
			return f.call(n, f.inRange, variables, n.Left, span.Left, span.Right)
		}
		return f.call(n, f.operator(n.Operator), variables, n.Left, n.Right)
	}
	if lazy.Left, err = operand(n.Left); err == nil {
		lazy.Right, err = operand(n.Right)
	}
	return placed(n, lazy), err
}

// opaque rewrites n inside a call, which keeps expr's checker from taking a literal's type for the result's.
func (f *formula) opaque(n ast.Node, variables []string) (ast.Node, error) {
	return f.call(n, func(args ...any) (any, error) { return args[0], nil }, variables, n)
}

func (f *formula) conditional(n *ast.ConditionalNode, variables []string) (_ ast.Node, err error) {
	choice := &ast.ConditionalNode{Ternary: true}
	if choice.Cond, err = f.call(n.Cond, f.truth("a condition"), variables, n.Cond); err != nil {
		return nil, err
	}
	if choice.Exp1, err = f.opaque(n.Exp1, variables); err == nil {
		choice.Exp2, err = f.opaque(n.Exp2, variables)
	}
	return placed(n, choice), err
}

func (f *formula) let(n *ast.VariableDeclaratorNode, variables []string) (_ ast.Node, err error) {
	if slices.Contains(variables, n.Name) {
		return nil, errAt(n, fault.New("%s is already a variable", n.Name).Try("choose another name"))
	}
	binding := &ast.VariableDeclaratorNode{Name: variableName(n.Name)}
	if binding.Value, err = f.opaque(n.Value, variables); err == nil {
		binding.Expr, err = f.rewrite(n.Expr, append(variables, n.Name))
	}
	return placed(n, binding), err
}

func (f *formula) function(at ast.Node, name string, args []ast.Node, variables []string) (ast.Node, error) {
	fn, known := functions()[name]
	if !known {
		names := slices.Sorted(maps.Keys(functions()))
		mistake := fault.New("formulas have no function %s", name).Try("they have %s", strings.Join(names, ", "))
		return nil, errAt(at, mistake.Suggest(name, names))
	}
	if !fn.accepts(len(args)) {
		return nil, errAt(at, fault.New("%s cannot take %s", name, fault.Count(len(args), "argument")).
			Try("it takes %s", fn.describe()))
	}
	return f.call(at, func(args ...any) (any, error) { return f.apply(name, fn, args) }, variables, args...)
}
