package parser

import (
	"math/rand/v2"
	"strings"
	"testing"
)

// operatorTable is the manual's table, loosest first.
var operatorTable = []struct{ shape, operators string }{
	{"chain", "or"},
	{"chain", "and"},
	{"prefix", "not"},
	{"comparison", "== != < <= > >= ≈ .== .!= .< .<= .> .>= in"},
	{"range", ":"},
	{"chain", "⊕"},
	{"chain", "+ -"},
	{"chain", `⊗ \`},
	{"chain", "* / % .*"},
	{"chain", "//"},
	{"prefix", "- +"},
	{"power", "^ ^⊗"},
	{"postfix", "' ^- ^* ^+"},
}

// randomExpr returns a tree as show writes it, and its source for a place that needs at least the given row of the
// table, with parentheses only where the table calls for them.
func randomExpr(random *rand.Rand, depth, least int) (tree, src string) {
	if depth == 0 {
		return "x", "x"
	}
	row := random.IntN(len(operatorTable))
	operators := strings.Fields(operatorTable[row].operators)
	op := operators[random.IntN(len(operators))]
	operand := func(least int) (tree, src string) { return randomExpr(random, random.IntN(depth), least) }
	switch shape := operatorTable[row].shape; shape {
	case "prefix":
		x, xSrc := operand(row)
		tree, src = list(op, x), op+" "+xSrc
	case "postfix":
		x, xSrc := operand(row)
		tree, src = list(op, x), xSrc+op
	default:
		right := row + 1
		if shape == "power" {
			right = row - 1
		}
		x, xSrc := operand(row + 1)
		y, ySrc := operand(right)
		tree, src = "{"+x+" "+op+" "+y+"}", xSrc+" "+op+" "+ySrc
		switch shape {
		case "comparison":
			tree = "‹" + x + " " + op + " " + y + "›"
		case "range":
			tree = list("range", x, y)
		}
	}
	if row < least {
		src = "(" + src + ")"
	}
	return tree, src
}

func TestPrecedenceFollowsTheTable(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 2000 {
		want, src := randomExpr(random, 8, 0)
		script, err := Parse("test.trop", src)
		if err != nil {
			t.Fatalf("%s: %v", src, err)
		}
		if got := show(script.Body[0]); got != want {
			t.Fatalf("%s:\n got %s\nwant %s", src, got, want)
		}
	}
}
