package table

import (
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Mark is a decimal mark. The other one may then separate thousands.
type Mark rune

// The marks.
const (
	Point Mark = '.'
	Comma Mark = ','
)

// longestNumber is more bytes than any float64 needs without an exponent.
const longestNumber = 400

// Trim removes spaces around a cell, the invisible ones too.
func Trim(s string) string {
	if s == "" || (s[0] > ' ' && s[0] < utf8.RuneSelf && s[len(s)-1] > ' ' && s[len(s)-1] < utf8.RuneSelf) {
		return s
	}
	return strings.TrimFunc(s, func(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' || r == '\ufeff' })
}

// reading says under which decimal marks a cell is a number.
type reading uint8

const (
	notNumber  reading = iota
	either             // 12: the same under both
	pointOnly          // 1.5, or 1,234,567
	commaOnly          // 1,5
	dotted             // 1.234.567: it needs the comma, but so would an address or a version
	pointDoubt         // 1.234
	commaDoubt         // 1,234
	identifier         // 007, or more digits than a number keeps
	readings
)

// IsNumber reports whether the text is a number under some mark.
func IsNumber(text string) bool { return classify(text) != notNumber }

func classify(text string) reading {
	_, r := scan(Trim(text))
	return r
}

// scan classifies trimmed text, and returns its value under the point if it has one.
func scan(s string) (float64, reading) {
	if x, r := scanPlain(s); r != notNumber {
		return x, r
	}
	asPoint, fitsPoint := ParseNumber(s, Point)
	asComma, fitsComma := ParseNumber(s, Comma)
	switch {
	case !fitsPoint && !fitsComma:
		return math.NaN(), notNumber
	case isIdentifierLike(s, asPoint):
		return asPoint, identifier
	case !fitsComma:
		return asPoint, pointOnly
	case !fitsPoint && strings.Contains(s, ","):
		return math.NaN(), commaOnly
	case !fitsPoint:
		return math.NaN(), dotted
	case asPoint == asComma:
		return asPoint, either
	case strings.Contains(s, ","):
		return asPoint, commaDoubt
	}
	return asPoint, pointDoubt
}

// scanPlain is the quick way for a sign, digits and one point. It gives notNumber for all else.
func scanPlain(s string) (float64, reading) {
	const exactDigits = 15
	digits := strings.TrimPrefix(s, "-")
	if len(digits) > exactDigits+1 {
		return scanLong(s, digits)
	}
	mantissa, point := uint64(0), -1
	for i := range len(digits) {
		if d := digits[i] - '0'; d <= 9 {
			mantissa = 10*mantissa + uint64(d)
		} else if digits[i] == '.' && point < 0 {
			point = i
		} else {
			return 0, notNumber
		}
	}
	if digits == "" || digits == "." || hasLeadingZero(digits) || (point < 0 && len(digits) > exactDigits) {
		return 0, notNumber
	}
	x, r := float64(mantissa), either
	if point >= 0 {
		decimals := len(digits) - point - 1
		r = pointOnly
		if decimals == 3 && point >= 1 && point <= 3 && digits[0] != '0' {
			r = pointDoubt
		}
		x /= math.Pow10(decimals) // both are exact, so the quotient is correctly rounded
	}
	if len(digits) < len(s) {
		x = -x
	}
	return x, r
}

// scanLong is [scanPlain] for a decimal with too many digits to divide exactly.
func scanLong(s, digits string) (float64, reading) {
	if isDigit(digits[0]) && (digits[0] != '0' || digits[1] == '.') &&
		strings.Contains(digits, ".") && !strings.Contains(digits, "_") {
		if x, err := strconv.ParseFloat(s, 64); err == nil {
			return x, pointOnly
		}
	}
	return 0, notNumber
}

func isDigit(c byte) bool { return c-'0' <= 9 }

func hasLeadingZero(s string) bool { return len(s) > 1 && s[0] == '0' && isDigit(s[1]) }

// isIdentifierLike reports whether reading s as the number x would lose some of its digits.
func isIdentifierLike(s string, x float64) bool {
	return hasLeadingZero(s) || (x >= 1<<53 && strings.Trim(s, "0123456789") == "" &&
		s != strconv.FormatFloat(x, 'f', -1, 64) && s != strconv.FormatFloat(x, 'f', 0, 64))
}

// ParseNumber reads trimmed text as people write numbers: with thousands in groups, an exponent, or as an infinity.
func ParseNumber(s string, mark Mark) (float64, bool) {
	if s == "" || len(s) > longestNumber {
		return 0, false
	}
	sign := 1
	switch first, size := utf8.DecodeRuneInString(s); first {
	case '-', '−', '–':
		sign, s = -1, s[size:]
	case '+':
		s = s[size:]
	}
	if s == "" || (!isDigit(s[0]) && Mark(s[0]) != mark) {
		return math.Inf(sign), s == "∞" || strings.EqualFold(s, "inf") || strings.EqualFold(s, "infinity")
	}
	var buffer [32]byte
	plain, rest, ok := appendWhole(buffer[:0], s, mark)
	if rest != "" && Mark(rest[0]) == mark {
		plain, rest = append(plain, '.'), rest[1:]
	}
	if !ok || strings.Trim(rest, "0123456789eE+-") != "" {
		return 0, false
	}
	x, err := strconv.ParseFloat(string(append(plain, rest...)), 64)
	return float64(sign) * x, err == nil
}

// appendWhole appends the digits before the decimal mark, and reports whether any groups among them are well formed.
func appendWhole(plain []byte, s string, mark Mark) (_ []byte, rest string, ok bool) {
	var separator rune
	for groups := 0; ; groups++ {
		n := 0
		for n < len(s) && isDigit(s[n]) {
			n++
		}
		plain, s = append(plain, s[:n]...), s[n:]
		next, size := utf8.DecodeRuneInString(s)
		if Mark(next) == mark || !strings.ContainsRune(".,' ’\u00a0\u202f\u2009", next) {
			return plain, s, groups == 0 || n == 3
		}
		if groups == 0 {
			separator, ok = next, n >= 1 && n <= 3 && plain[0] != '0'
		} else {
			ok = next == separator && (n == 3 || (n == 2 && next == ',')) // 12,34,567 is the Indian way
		}
		s = s[size:]
		if !ok {
			return plain, s, false
		}
	}
}
