package table

import (
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode"

	"golang.org/x/text/currency"

	"github.com/tropic-lang/tropic/internal/base/budget"
	"github.com/tropic-lang/tropic/internal/base/fault"
	"github.com/tropic-lang/tropic/internal/script/value"
)

// amount is a number as a report shows it: ($1,200.00), 20% or 4.5 km.
type amount struct {
	// digits is the number without its sign. Its decimal mark is not yet known.
	digits            string
	negative, percent bool
	currency, unit    string
}

// amountPattern is what comes before the number, the number, and what comes after.
var amountPattern = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^([^\d]*?)((?:\d|[.,]\d)(?:[\d.,'’ \x{a0}\x{202f}\x{2009}]*\d)?(?:[eE][+-]?\d+)?)` +
		`([^\d]*[23]?)$`)
})

var unitPattern = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^[\pL°/][\pL°/²³·. ]*[23]?$`) })

// magnitudes are the words that make a number larger, and so cannot be dropped as a unit can.
var magnitudes = []string{
	"k", "K", "M", "B", "MM", "bn", "mn", "mio", "mrd", "tsd",
	"thousand", "million", "billion", "trillion", "lakh", "crore",
}

func isCurrency(word string) bool {
	if letters := strings.TrimFunc(word, isCurrencySign); letters != word {
		return len(letters) <= 3 && strings.Trim(letters, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") == "" &&
			!slices.Contains(magnitudes, letters)
	}
	if _, err := currency.ParseISO(word); err == nil && word == strings.ToUpper(word) {
		return true
	}
	currencies := []string{"kr", "Kr", "Rs", "Rp", "R", "Fr", "zł", "Kč", "Ft", "lei", "руб", "元", "円"}
	return slices.Contains(currencies, strings.TrimSuffix(word, "."))
}

func isCurrencySign(r rune) bool { return unicode.Is(unicode.Sc, r) }

var plainMinus = strings.NewReplacer("−", "-", "–", "-")

// takeSigns removes the signs at the ends of the text around a number, and returns them. Any minus is "-".
func takeSigns(text string) (rest, signs string) {
	rest = strings.TrimFunc(text, func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune("+-−–()", r) })
	before, after, _ := strings.Cut(text, rest)
	return rest, strings.Join(strings.Fields(plainMinus.Replace(before+after)), "")
}

func parseAmount(text string) (a amount, ok bool) {
	text = Trim(text)
	if IsNumber(text) {
		return amount{digits: text}, true
	}
	if len(text) > longestNumber {
		return a, false
	}
	match := amountPattern().FindStringSubmatch(text)
	if match == nil || !IsNumber(match[2]) {
		return a, false
	}
	a.digits = match[2]
	// A dash for no cents, as in 5,-, is not a minus.
	prefix, opening := takeSigns(match[1])
	suffix, closing := takeSigns(strings.TrimPrefix(strings.TrimPrefix(match[3], ",-"), ".-"))
	switch [2]string{opening, closing} {
	case [2]string{"", ""}, [2]string{"+", ""}:
	case [2]string{"-", ""}, [2]string{"", "-"}, [2]string{"(", ")"}:
		a.negative = true
	default:
		return a, false
	}
	paid, per, hasPer := strings.Cut(suffix, "/")
	switch {
	case (prefix == "" && suffix == "%") || (prefix == "%" && suffix == ""):
		a.percent = true
		return a, true
	case prefix != "" && !isCurrency(prefix):
		return a, false
	case prefix == "" && isCurrency(Trim(paid)):
		a.currency = Trim(paid)
		if hasPer {
			a.unit = "/" + per
		}
	default:
		a.currency, a.unit = prefix, suffix
	}
	return a, a.unit == "" || unitPattern().MatchString(a.unit)
}

// IsAmount reports whether the text is a number, perhaps with a currency, a unit, a percent sign or brackets.
func IsAmount(text string) bool {
	_, ok := parseAmount(text)
	return ok
}

// checkUnit refuses a unit that is part of the number's value.
func (a amount) checkUnit(text string) *fault.Error {
	word, _, _ := strings.Cut(strings.ReplaceAll(a.unit, ".", " "), " ")
	if len(word) > 2 {
		word = strings.TrimSuffix(strings.ToLower(word), "s")
	}
	if slices.Contains(magnitudes, word) || (a.currency != "" && (word == "m" || word == "b")) {
		return fault.New("%s has %s, which may multiply the number", Quote(text), Quote(word)).
			Try("write the number out in full")
	}
	if slices.Contains([]string{"°S", "°W", "°N", "°E"}, strings.ReplaceAll(a.unit, " ", "")) {
		return fault.New("%s is a coordinate", Quote(text)).Try("give it to geo as it is")
	}
	return nil
}

func (a amount) value(mark Mark) (float64, bool) {
	x, ok := mark.Parse(a.digits)
	if a.percent {
		// Moving the point, unlike dividing, makes 1.1% the very number that 0.011 is.
		if moved, fits := ParseNumber(value.ExactNumber(x)+"e-2", Point); fits {
			x = moved
		} else {
			x /= 100
		}
	}
	if a.negative {
		x = 0 - x // a plain minus would make (0) print as -0
	}
	return x, ok
}

// Amounts reads a list of texts as numbers. Currency signs and a unit are dropped, if they are the same throughout.
// A decimal mark of 0 is found from the texts. Items that are numbers stay as they are, and place names an item.
func Amounts(
	meter budget.Meter, items []value.Value, decimal Mark, place func(i int) string, warn func(string),
) ([]float64, error) {
	const amountBytes, amountWork = 80, 1000
	ledger := budget.NewLedger(meter)
	if err := ledger.Take(amountBytes * len(items)); err != nil {
		return nil, err
	}
	amounts, numbers := make([]amount, len(items)), make([]float64, len(items))
	var shared sharedUnits
	var tally Tally
	var groups grouping
	for i, item := range items {
		if err := ledger.Spend(amountWork); err != nil {
			return nil, err
		}
		if item.IsNumber() {
			numbers[i] = item.Num
			continue
		}
		var mistake *fault.Error
		if amounts[i], mistake = shared.read(item); mistake != nil {
			mistake.Message = place(i) + ": " + mistake.Message
			return nil, mistake
		}
		tally.Add(amounts[i].digits)
		groups.add(amounts[i].digits)
	}
	mark := Rules{Decimal: decimal}.Mark(&tally, &tally)
	if decimal == 0 && groups.isLikely(mark) {
		warn(groups.warning("number", mark, `give the decimal mark, as in number(x, ",")`))
	}
	for i, a := range amounts {
		if err := ledger.Spend(64); err != nil {
			return nil, err
		}
		if a.digits == "" {
			continue
		}
		var ok bool
		if numbers[i], ok = a.value(mark); !ok {
			return nil, NotANumber(place(i), a.digits, mark).
				Try(`give the decimal mark, as in number(x, decimal = ".") or number(x, decimal = ",")`)
		}
	}
	return numbers, nil
}

// sharedUnits holds the first amount, and the first that has a currency, for the others to be compared with.
type sharedUnits struct {
	unit, unitText         string
	currency, currencyText string
}

func (s *sharedUnits) read(item value.Value) (amount, *fault.Error) {
	cell, isText := item.Obj.(value.String)
	text := Trim(string(cell))
	a, ok := parseAmount(text)
	switch {
	case !isText:
		return a, fault.New("%s is not text or a number", item.Phrase()).
			Try("give text such as \"$5\", or a list of it")
	case text == "":
		return a, fault.New("the text is blank, and a number is needed").
			Try("fill it in, or leave out such rows with where")
	case !ok:
		return a, fault.New("%s is not a number", Quote(text)).Try("mend it, or leave out such rows with where")
	}
	if s.unitText == "" {
		s.unit, s.unitText = a.unit, text
	}
	if s.currency == "" {
		s.currency, s.currencyText = a.currency, text
	}
	switch {
	case a.unit != s.unit:
		return a, fault.New("%s has another unit than %s", Quote(text), Quote(s.unitText)).
			Try("convert them to one unit, or read each kind apart")
	case a.currency != "" && a.currency != s.currency:
		return a, fault.New("%s has another currency than %s", Quote(text), Quote(s.currencyText)).
			Try("convert them to one currency, or read each kind apart")
	}
	return a, a.checkUnit(text)
}
