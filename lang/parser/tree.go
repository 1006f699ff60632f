package parser

import "strings"

// Script is a parsed source text.
type Script struct {
	// Text is the source in UTF-8 without a byte-order mark. Spans are offsets into it.
	Text string
	Body []Stmt
}

// Span is a half-open range of bytes in [Script.Text].
type Span struct{ Start, End int }

// Extent returns the span itself, which makes every type that embeds it a [Node].
func (s Span) Extent() Span { return s }

// Node is a statement or an expression.
type Node interface{ Extent() Span }

// Expr is an expression. Parentheses leave no node, but the spans of the nodes around them include them.
type Expr interface {
	Node
	expr()
}

// Stmt is a statement.
type Stmt interface {
	Node
	stmt()
}

// Op is an operator in its usual spelling, whichever one the script used.
type Op string

// The operators. [Sub] and [Add] are also prefixes.
const (
	Or            Op = "or"
	And           Op = "and"
	Not           Op = "not"
	Equal         Op = "=="
	NotEqual      Op = "!="
	Less          Op = "<"
	LessEqual     Op = "<="
	Greater       Op = ">"
	GreaterEqual  Op = ">="
	Approx        Op = "≈"
	In            Op = "in"
	TropicalAdd   Op = "⊕"
	Add           Op = "+"
	Sub           Op = "-"
	TropicalMul   Op = "⊗"
	Residual      Op = `\`
	Mul           Op = "*"
	Div           Op = "/"
	Mod           Op = "%"
	EntrywiseMul  Op = ".*"
	Fraction      Op = "//"
	Power         Op = "^"
	TropicalPower Op = "^⊗"
	Transpose     Op = "'"
	Conjugate     Op = "^-"
	Star          Op = "^*"
	Plus          Op = "^+"

	EachEqual        Op = ".=="
	EachNotEqual     Op = ".!="
	EachLess         Op = ".<"
	EachLessEqual    Op = ".<="
	EachGreater      Op = ".>"
	EachGreaterEqual Op = ".>="
)

// Undotted returns the operator that one with a dot applies to each entry, and whether there was a dot.
func (op Op) Undotted() (Op, bool) {
	plain, dotted := strings.CutPrefix(string(op), ".")
	return Op(plain), dotted
}

type (
	// Number is a numeric literal or ∞. A sign directly before it may be part of it.
	Number struct {
		Span
		Value float64
	}
	// Bool is true or false.
	Bool struct {
		Span
		Value bool
	}
	// String is a string literal with its escapes resolved.
	String struct {
		Span
		Value string
	}
	// Name is an identifier. The constants inf, zero, one, ε, 𝟘 and 𝟙 are names too.
	Name struct {
		Span
		Text string
	}
	// Last is end inside an index.
	Last struct{ Span }
	// All is a lone colon as an index.
	All struct{ Span }
	// Unary is a prefix or postfix operator applied to X.
	Unary struct {
		Span
		Op     Op
		OpSpan Span
		X      Expr
	}
	// Chain is a run of operators of one precedence, applied from the left. It is flat so that a long sum does not
	// make a deep tree. A power has one link, since it groups to the right.
	Chain struct {
		Span
		First Expr
		Links []Link
	}
	// Comparison is a < b <= c: each link compares its operand with the one before. With [In] it has one link.
	Comparison struct {
		Span
		First Expr
		Links []Link
	}
	// Mask is a .< b .<= c: a [Comparison] that is made for each entry.
	Mask struct {
		Span
		First Expr
		Links []Link
	}
	// Range is From:To, or From:Step:To.
	Range struct {
		Span
		From, To Expr
		// Step may be nil.
		Step Expr
	}
	// Choice is Cond ? Then : Else.
	Choice struct {
		Span
		Cond, Then, Else Expr
	}
	// Lambda is (Params...) -> Body, a function without a name.
	Lambda struct {
		Span
		Params []*Name
		Body   Expr
	}
	// Call is Func(Args...). A comprehension without brackets is an ordinary argument.
	Call struct {
		Span
		Func  Expr
		Args  []Expr
		Named []Binding
	}
	// Index is X[Indices...].
	Index struct {
		Span
		X       Expr
		Indices []Expr
	}
	// Field is X.Name.
	Field struct {
		Span
		X    Expr
		Name *Name
	}
	// Array is a literal in square brackets. No row is empty.
	Array struct {
		Span
		Rows [][]Expr
		// Spaces and Semicolons say that those separate entries or rows somewhere, so that vectors may not be stacked.
		Spaces, Semicolons bool
	}
	// Comprehension is [Body for Loops... if Filter], with one or two loops. Filter may be nil.
	Comprehension struct {
		Span
		Body   Expr
		Loops  []Binding
		Filter Expr
	}
	// Record is {name: value, ...}.
	Record struct {
		Span
		Fields []Binding
	}
	// Minimize is a minimize or maximize block. Its Body holds [Constraint], [Assign], [For], [If] and
	// [Branch] statements.
	Minimize struct {
		Span
		Objective Expr
		// Unknowns pairs each name with its length, which is nil for a number or one item, and an [All] for a colon.
		Unknowns []Binding
		// Domains has the rest of each unknown's declaration.
		Domains []Domain
		// Options are the names after with, and their values.
		Options []Binding
		Body    []Stmt
		// Maximize says that the block opens with maximize.
		Maximize bool
	}
)

// Link is an operator with its right operand.
type Link struct {
	Op     Op
	OpSpan Span
	X      Expr
}

// Domain is the columns of an unknown matrix, and the list after in, each of which may be nil.
// It has both only if the list is the name integers or binary.
type Domain struct {
	Columns, Items Expr
	// From says that the list follows from, and not in, so that its items may repeat.
	From bool
}

// Binding pairs a name with an expression.
type Binding struct {
	Name  *Name
	Value Expr
}

type (
	// ExprStmt is an expression on its own.
	ExprStmt struct {
		Span
		X Expr
	}
	// Assign is Target = Value. Target is a [Name], or [Index] and [Field] nodes around one.
	Assign struct {
		Span
		Target, Value Expr
		// Op is the operator of an update such as +=, and empty for a plain =. OpSpan is the whole sign.
		Op     Op
		OpSpan Span
	}
	// Include runs another script.
	Include struct {
		Span
		Path *String
	}
	// Param declares an input. Default is nil when it is required.
	Param struct {
		Span
		Name    *Name
		Default Expr
	}
	// Function defines a function. The short form has one [Return] as its body.
	Function struct {
		Span
		Name   *Name
		Params []*Name
		Body   []Stmt
	}
	// Return leaves a function. Value may be nil.
	Return struct {
		Span
		Value Expr
	}
	// If runs the first case whose condition holds, or else Else.
	If struct {
		Span
		Cases []Case
		Else  []Stmt
	}
	// For is a loop over Items.
	For struct {
		Span
		Var   *Name
		Items Expr
		Body  []Stmt
	}
	// While is a loop with a condition.
	While struct {
		Span
		Cond Expr
		Body []Stmt
	}
	// Branch is break, or continue.
	Branch struct {
		Span
		Continue bool
	}
	// Using chooses the semifield for the rest of the enclosing block.
	Using struct {
		Span
		Semifield *Name
	}
	// Constraint is an expression under subject to. Label may be nil.
	Constraint struct {
		Span
		Label *Name
		X     Expr
	}
)

// Case is the if or an elseif of an [If].
type Case struct {
	Cond Expr
	Body []Stmt
}

func (*Number) expr()        {}
func (*Bool) expr()          {}
func (*String) expr()        {}
func (*Name) expr()          {}
func (*Last) expr()          {}
func (*All) expr()           {}
func (*Unary) expr()         {}
func (*Chain) expr()         {}
func (*Comparison) expr()    {}
func (*Range) expr()         {}
func (*Mask) expr()          {}
func (*Choice) expr()        {}
func (*Lambda) expr()        {}
func (*Call) expr()          {}
func (*Index) expr()         {}
func (*Field) expr()         {}
func (*Array) expr()         {}
func (*Comprehension) expr() {}
func (*Record) expr()        {}
func (*Minimize) expr()      {}

func (*ExprStmt) stmt()   {}
func (*Assign) stmt()     {}
func (*Include) stmt()    {}
func (*Param) stmt()      {}
func (*Function) stmt()   {}
func (*Return) stmt()     {}
func (*If) stmt()         {}
func (*For) stmt()        {}
func (*While) stmt()      {}
func (*Branch) stmt()     {}
func (*Using) stmt()      {}
func (*Constraint) stmt() {}
