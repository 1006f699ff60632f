package parser

import "github.com/alecthomas/participle/v2/lexer"

// The grammar. One token decides every choice, so the parser never goes back, and where it stops is where the mistake
// is. What one token cannot decide, such as whether an expression is the target of an assignment, is left to lowering.
// A test keeps docs/grammar.md the same as these tags.

// extent receives the tokens that a production matched.
type extent struct{ Tokens []lexer.Token }

type block struct {
	Statements []*statement `parser:"(Newline | ';')? ( @@ ( (Newline | ';') @@? )* )?"`
}

type statement struct {
	extent
	Simple   *simple      `parser:"  @@"`
	If       *conditional `parser:"| @@"`
	For      *forLoop     `parser:"| @@"`
	While    *whileLoop   `parser:"| @@"`
	Function *definition  `parser:"| @@"`
	Param    *input       `parser:"| @@"`
	Return   bool         `parser:"| @'return'"`
	Result   *expression  `parser:"  @@?"`
	Using    *lexer.Token `parser:"| 'using' @Name"`
	Branch   string       `parser:"| @'break' | @'continue'"`
}

// simple is an expression, an assignment, a short function or a constraint.
type simple struct {
	Label  *lexer.Token `parser:"( @Label ':' )?"`
	Left   *expression  `parser:"@@"`
	Equals *lexer.Token `parser:"( @'='"`
	Right  *expression  `parser:"  @@ )?"`
}

type conditional struct {
	Cases []*guarded `parser:"'if' @@ ( 'elseif' @@ )*"`
	Else  *block     `parser:"( 'else' @@ )? 'end'"`
}

type guarded struct {
	Cond *expression `parser:"@@"`
	Body *block      `parser:"@@"`
}

type forLoop struct {
	Loop *iteration `parser:"'for' @@"`
	Body *block     `parser:"@@ 'end'"`
}

type iteration struct {
	Var   lexer.Token `parser:"@Name 'in'"`
	Items *expression `parser:"@@"`
}

type whileLoop struct {
	Loop *guarded `parser:"'while' @@ 'end'"`
}

type definition struct {
	Name   lexer.Token  `parser:"'function' @Name"`
	Params []*parameter `parser:"'(' ( @@ ( ',' @@ )* )? ')'"`
	Body   *block       `parser:"@@ 'end'"`
}

type parameter struct {
	Name lexer.Token `parser:"@Name"`
}

type input struct {
	Name    lexer.Token `parser:"'param' @Name"`
	Default *expression `parser:"( '=' @@ )?"`
}

// expression is flat: the table in precedence.go groups it.
type expression struct {
	Operands []*operand `parser:"@@ ( Infix @@ )*"`
}

type operand struct {
	extent
	Prefixes []string    `parser:"@Prefix*"`
	Atom     bool        `parser:"( @( Name | Number | String | Plain | Boolean | Last )"`
	Group    *expression `parser:"| '(' @@ ')'"`
	Brackets *brackets   `parser:"| @@"`
	Record   *record     `parser:"| @@"`
	Problem  *problem    `parser:"| @@ )"`
	Suffixes []*suffix   `parser:"@@*"`
}

type suffix struct {
	extent
	Postfix   bool         `parser:"  @Postfix"`
	Field     *lexer.Token `parser:"| '.' @Name"`
	Arguments []*argument  `parser:"| '(' ( @@ ( ',' @@ )* )? ')'"`
	Indices   []*subscript `parser:"| '[' @@ ( ',' @@ )* ']'"`
}

type argument struct {
	Left      *expression `parser:"@@"`
	Right     *expression `parser:"( '=' @@"`
	Generator *generator  `parser:"| @@ )?"`
}

type subscript struct {
	All *lexer.Token `parser:"  @':'"`
	X   *expression  `parser:"| @@"`
}

// brackets is an array or a comprehension.
type brackets struct {
	First     *expression `parser:"'[' ( @@"`
	Generator *generator  `parser:"( @@"`
	Rest      []*entry    `parser:"| @@+ )? )? ']'"`
}

type entry struct {
	X *expression `parser:"( ',' | Space | ';' | Newline ) @@"`
}

type generator struct {
	extent
	Loops  []*iteration `parser:"'for' @@ ( ',' @@ )?"`
	Filter *expression  `parser:"( 'if' @@ )?"`
}

type record struct {
	Members []*member `parser:"'{' ( @@ ( ',' @@ )* )? '}'"`
}

type member struct {
	Name  lexer.Token `parser:"@Name ':'"`
	Value *expression `parser:"@@"`
}

type problem struct {
	Objective *expression `parser:"'minimize' @@ Newline?"`
	Unknowns  []*unknown  `parser:"'over' @@ ( ',' @@ )* ( Newline | ';' )?"`
	Body      *block      `parser:"( 'subject' 'to' @@ )? 'end'"`
}

type unknown struct {
	Name   lexer.Token `parser:"@Name"`
	Length *expression `parser:"( '[' @@ ']' )?"`
}
