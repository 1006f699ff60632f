package parser

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"
)

const minusSign = "−"

// symbol is one way to write an operator or a mark.
type symbol struct {
	spelling string
	kind     kind
	text     string // the usual spelling, or for an invalid symbol what to write instead
}

// ownSymbols lists the language's symbols in their usual spelling.
var ownSymbols = []struct {
	kind      kind
	spellings string
}{
	{markToken, "( ) [ ] { } , ; = ."},
	{updateToken, "+= -= *= /="},
	{infixToken, `-> ? .== .!= .< .<= .> .>= == != < <= > >= ≈ : ⊕ + - ⊗ \ * / % .* // ^ ^⊗`},
	{postfixToken, "' ^- ^* ^+"},
}

var otherSpellings = []symbol{
	{"(+)", infixToken, "⊕"},
	{"(*)", infixToken, "⊗"},
	{"(^)", infixToken, "^⊗"},
	{"≤", infixToken, "<="},
	{"≥", infixToken, ">="},
	{"≠", infixToken, "!="},
	{".≤", infixToken, ".<="},
	{".≥", infixToken, ".>="},
	{".≠", infixToken, ".!="},
	{minusSign, infixToken, "-"},
	{minusSign + "=", updateToken, "-="},
	{"^" + minusSign, postfixToken, "^-"},
}

const (
	commentHint   = "start a comment with `#`"
	quotesHint    = "write strings in straight double quotes, as in `\"text\"`"
	transposeHint = "write the transpose as `x'`"
	functionHint  = "write a function as `x -> x + 1` or `(a, b) -> a + b`"
)

// habit is what other languages or typeset mathematics use, with what to write here.
type habit struct{ spellings, hint string }

var foreignSymbols = []habit{
	{"&& & ∧", "write `and`"},
	{"|| ∨", "write `or`; for a length, write `norm(v)`"},
	{"|", "write `or` between conditions, and `abs(x)` for an absolute value"},
	{"‖ ∥", "for a length, write `norm(v)`"},
	{"! ~ ¬", "write `not`, as in `not done`"},
	{"~=", "write `!=` for not equal, or `≈` for nearly equal"},
	{"<> !== =!", "write `!=`"},
	{"=== ≡", "write `==`"},
	{"=< ⩽ ≦", "write `<=`"},
	{"⩾ ≧", "write `>=`"},
	{"=>", "write `->` for a function, as in `x -> x + 1`, or `>=` to compare"},
	{":= ← ≔", "assign with `=`"},
	{"%= //= ^= ⊕= ⊗=", "write it out, as in `x = x ⊕ y`"},
	{"**", "write `^` for a power, or `^⊗` for a tropical power"},
	{".^", "write `^`, which works on each entry of a vector, or `^⊗` for a tropical power"},
	{"./ ÷ ∕", "write `/`, which works entry by entry"},
	{".+ .-", "leave out the dot: `+` and `-` work entry by entry"},
	{".' ^⊤ ⊤ ᵀ ′", transposeHint},
	{"^(*)", "write `^⊗` or `(^)` for a tropical power, and `^*` for the Kleene star"},
	{"^{", "write `x^(n + 1)` for a power, `x^-` for the conjugate and `x'` for the transpose"},
	{"× · ⋅ ∙ • ∗", "write `*` for the ordinary product, or `⊗` for the tropical one"},
	{"@", "write `⊗` for the tropical matrix product; " + functionHint},
	{"⨁", "write `⊕`, or `tsum` to add many terms"},
	{"⨂ ⊙", "write `⊗`, or `tprod` to multiply many terms"},
	{"∑", "write `sum(f(j) for j in 1:m)`"},
	{"√", "write `sqrt(x)`"},
	{"∈", "write `in`"},
	{"∀", "write a loop: `for j in 1:m`, the constraint, then `end`"},
	{"– — ‐ ‑", "write `-`"},
	{"/*", commentHint},
	{"“ ” „ ‘ « »", quotesHint},
	{"’", quotesHint + "; " + transposeHint},
	{"..", "write a range as `1:n`"},
	{"... …", "to continue a line, end it with an operator or a comma; write a range as `1:n`"},
	{"→ ↦", functionHint},
	{"::", "leave the type out; for every other index, write `v[1:2:end]`"},
	{"$", "write `end` for the last position of an index, and `t.name` for a column"},
}

// symbolsByFirstByte puts longer spellings first, so that the first match is the right one.
var symbolsByFirstByte = sync.OnceValue(func() *[256][]symbol {
	all := slices.Clone(otherSpellings)
	for _, group := range ownSymbols {
		for spelling := range strings.FieldsSeq(group.spellings) {
			all = append(all, symbol{spelling, group.kind, spelling})
		}
	}
	for _, group := range foreignSymbols {
		for spelling := range strings.FieldsSeq(group.spellings) {
			all = append(all, symbol{spelling, invalidToken, group.hint})
		}
	}
	slices.SortFunc(all, func(a, b symbol) int { return len(b.spelling) - len(a.spelling) })
	var index [256][]symbol
	for _, sym := range all {
		index[sym.spelling[0]] = append(index[sym.spelling[0]], sym)
	}
	return &index
})

func strayCharacter(offset int, r rune) *fault {
	switch {
	case r == utf8.RuneError:
		return faultAt(offset, "the text here is not valid UTF-8", "save the script as UTF-8")
	case r == 0:
		return faultAt(offset, "the text holds a zero byte", "save the script as plain text in UTF-8")
	case isInvisible(r):
		return faultAt(offset, fmt.Sprintf("there is an invisible character here, %U", r),
			"delete it, or type the line again")
	case isSuperscript(r):
		return faultAt(offset, "the superscript "+quote(string(r))+" is not part of the language",
			"write `x^2` for a power, `x^-` for the conjugate and `A^+` for the closure")
	default:
		return faultAt(offset, fmt.Sprintf("the character `%c` (%U) is not part of the language", r, r),
			"delete it, or put it in a string or after `#`")
	}
}

func isSuperscript(r rune) bool {
	return strings.ContainsRune("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿᵀ", r)
}

func isInvisible(r rune) bool {
	return unicode.In(r, unicode.Cc, unicode.Cf, unicode.Zl, unicode.Zp, unicode.Variation_Selector,
		unicode.Other_Default_Ignorable_Code_Point)
}
