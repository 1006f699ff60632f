package builtin

import (
	"fmt"
	"math"
	"regexp"
	"strings"
	"sync"

	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/script/value"
)

// verbPattern limits widths to three digits, so that one verb cannot ask for much memory.
var verbPattern = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^%([-+# 0]*\d{0,3})(\.\d{0,3})?([a-zA-Z%])`)
})

func format(c *Call) (value.Value, error) {
	template, err := c.Text(0)
	if err != nil {
		return value.Value{}, err
	}
	out, args := value.TextBuilder{Meter: c}, c.Args[1:]
	for at := strings.IndexByte(template, '%'); at >= 0 && out.Err == nil; at = strings.IndexByte(template, '%') {
		out.Write(template[:at])
		match := verbPattern().FindStringSubmatch(template[at:min(at+20, len(template))])
		switch {
		case match == nil:
			return value.Value{}, fault.New("format does not understand the verb at %.10q", template[at:]).
				Try("write a verb such as %%v or %%.2f, or %%%% for a percent sign")
		case match[3] == "%":
			out.Write("%")
		case len(args) == 0:
			return value.Value{}, fault.New("format has no value for %s", match[0]).
				Try("pass a value for each verb, and write %%%% for a percent sign")
		default:
			verb{match[1], match[2], match[3]}.write(&out, args[0])
			args = args[1:]
		}
		template = template[at+len(match[0]):]
	}
	out.Write(template)
	text, err := out.Finish()
	if err == nil && len(args) > 0 {
		err = fault.New("format has %s left over", fault.Count(len(args), "value")).
			Try("add a verb such as %%v for each")
	}
	return value.Text(text), err
}

// verb is %, flags with a width, a precision and a letter.
type verb struct{ flags, precision, letter string }

func (v verb) String() string { return "%" + v.flags + v.precision + v.letter }

func (v verb) isOneOf(letters string) bool { return strings.Contains(letters, v.letter) }

func (v verb) write(out *value.TextBuilder, arg value.Value) {
	isNumeric := v.isOneOf("dbocxXeEfFgG") || (v.letter == "v" && v.precision != "")
	if exact, ok := arg.Obj.(*value.Exact); ok && isNumeric {
		v.writeExact(out, exact)
		return
	}
	array, isArray := arg.Obj.(*value.Array)
	_, isBoolean := arg.Obj.(value.Bool)
	switch {
	case isNumeric && arg.IsNumber():
		v.writeNumber(out, arg.Num)
	case isNumeric && isArray:
		writeEntries(out, array.Shape, func(i int) { v.writeNumber(out, array.Data[i]) })
	case v.isOneOf("vsq") || (v.letter == "t" && isBoolean):
		text, err := value.Plain(out.Meter, arg)
		if err == nil && v.letter == "q" {
			text, err = value.Format(out.Meter, value.Text(text), false)
		}
		if out.Check(err) {
			out.Write(fmt.Sprintf("%"+v.flags+v.precision+"s", text))
		}
	default:
		out.Check(v.errUnfit(arg))
	}
}

func writeEntries(out *value.TextBuilder, shape value.Shape, write func(position int)) {
	if shape.Rank == value.Scalar {
		write(0)
		return
	}
	out.Write("[")
	for i := 0; i < shape.Size() && out.Err == nil; i++ {
		if i > 0 && shape.Rank == value.Matrix && i%shape.Cols == 0 {
			out.Write("; ")
		} else if i > 0 {
			out.Write(", ")
		}
		write(i)
	}
	out.Write("]")
}

// writeExact keeps every digit of a whole number, and takes the float for the verbs that round.
func (v verb) writeExact(out *value.TextBuilder, exact *value.Exact) {
	writeEntries(out, exact.Shape, func(i int) {
		switch x := exact.Entries[i]; {
		case !x.IsFinite() || v.isOneOf("ceEfFgGv"):
			v.writeNumber(out, x.Float())
		case !x.IsInt():
			out.Check(v.errUnfit(exact.At(i)))
		case x.Bytes() > 1<<14:
			out.Check(fault.New("format cannot write so long a number with %s", v).Try("write it with %%v"))
		default:
			out.Write(fmt.Sprintf(v.String(), x.Numerator()))
		}
	})
}

func (v verb) writeNumber(out *value.TextBuilder, x float64) {
	switch {
	case math.IsInf(x, 0):
		out.Write(fmt.Sprintf("%"+strings.TrimLeft(v.flags, "0")+"s", value.FormatNumber(x)))
	case v.isOneOf("eEfFgGv"):
		// Adding 0 turns -0 into 0.
		out.Write(fmt.Sprintf(v.String(), x+0))
	case x == math.Floor(x) && math.Abs(x) < 1<<63:
		out.Write(fmt.Sprintf(v.String(), int64(x)))
	default:
		out.Check(v.errUnfit(value.Number(x)))
	}
}

func (v verb) errUnfit(arg value.Value) error {
	return fault.New("format cannot write %s with %s", arg.Phrase(), v).
		Try("%%v writes anything, %%d a whole number, and %%.2f any number")
}
