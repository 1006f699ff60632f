package parser

import "fmt"

// Hints and faults that more than one stage gives.
const (
	plainParameters = "a function's parameters must be plain names"

	bracketsHint    = "put the comprehension in brackets, as in `[f(j) for j in 1:m]`"
	conditionalHint = "`if` is a statement; to choose between values, write `c ? a : b`"
	choiceHint      = "write `c ? a : b`, with spaces around both signs"
	includeHint     = "write `include \"lib.trop\"` to run another script"
	definitionHint  = "write `function f(x, y)`, then the body and `end`"
	fieldHint       = "write a field as `r.name`, an entry as `v[1]`, and a call as `f(v)`"
	labelHint       = "a label is one name and a colon, as in `max_reach: x <= 1`; " +
		"in a loop, each pass is numbered for you"
	loopHint     = "write `for i in 1:n`"
	optionsHint  = "write `with labels = names, geo = g` after the unknowns; constraints go after `subject to`"
	paramHint    = "write `param name` or `param name = value`"
	problemHint  = "write `minimize f(x) over x[2]`, then any constraints after `subject to`, then `end`"
	recordHint   = "braces make a record, as in `{name: \"a\", size: 2}`; write a vector or a list as `[1, 2]`"
	unknownsHint = "list the unknowns as in `over x[2], t`, each vector with its length"
)

func reservedWord(offset int, word string) *fault {
	return faultAt(offset, quote(word)+" is a keyword, and cannot be a name",
		"choose another name, such as "+quote(word+"_"))
}

func severalTargets(offset int) *fault {
	return faultAt(offset, "an assignment has only one target", "assign one name at a time, as in `a = v[1]; b = v[2]`")
}

func defaultValue(offset int) *fault {
	return faultAt(offset, "a parameter cannot have a default value",
		"list only the names, and pass the value in each call")
}

// afterPostfix explains the operand x that follows p and its postfix operator directly.
func afterPostfix(offset int, op Op, p, x string) *fault {
	hint := fmt.Sprintf("write `%s%s ⊗ %s` for the tropical product", p, op, x)
	switch op {
	case Conjugate:
		hint += fmt.Sprintf(", or `%s^(-%s)` for a negative power", p, x)
	case Plus:
		hint += fmt.Sprintf(", or `%s^%s` for a power", p, x)
	}
	return faultAt(offset, "an operator is missing after "+quote(string(op)), hint)
}
