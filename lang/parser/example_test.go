package parser_test

import (
	"errors"
	"fmt"

	"github.com/tropic-lang/tropic/lang/parser"
)

func ExampleParse() {
	script, err := parser.Parse("depot.trop", "param cap = 2 * 20\nparam sites\nlen(sites)")
	if err != nil {
		fmt.Println(err)
		return
	}
	for _, stmt := range script.Body {
		switch param, ok := stmt.(*parser.Param); {
		case !ok:
		case param.Default == nil:
			fmt.Println(param.Name.Text, "is required")
		default:
			span := param.Default.Extent()
			fmt.Println(param.Name.Text, "defaults to", script.Text[span.Start:span.End])
		}
	}
	// Output:
	// cap defaults to 2 * 20
	// sites is required
}

func ExampleError() {
	_, err := parser.Parse("loop.trop", "for i = 1:3\n  print(i)\nend")
	if e, ok := errors.AsType[*parser.Error](err); ok {
		fmt.Println(e)
		fmt.Println(e.Hint)
	}
	// Output:
	// loop.trop:1:7: expected `in` after `i`, but found `=`
	// write `for i in 1:n`
}
