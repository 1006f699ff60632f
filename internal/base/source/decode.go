package source

import (
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// Decode turns the bytes of a script into UTF-8 with "\n" line ends and no byte-order mark. It reads UTF-16 when the
// mark says so. Bytes that are not text become U+FFFD, and intact is then false.
func Decode(raw string) (text string, intact bool) {
	switch {
	case strings.HasPrefix(raw, "\xff\xfe"):
		text, intact = decodeUTF16(raw[2:], 1)
	case strings.HasPrefix(raw, "\xfe\xff"):
		text, intact = decodeUTF16(raw[2:], 0)
	default:
		text, intact = strings.TrimPrefix(raw, "\ufeff"), utf8.ValidString(raw)
		if !intact {
			text = strings.ToValidUTF8(text, string(utf8.RuneError))
		}
	}
	return strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n"), intact
}

// decodeUTF16 reads pairs of bytes, of which the one at index high is the more significant.
func decodeUTF16(raw string, high int) (text string, intact bool) {
	units := make([]uint16, len(raw)/2)
	for i := range units {
		units[i] = uint16(raw[2*i+high])<<8 | uint16(raw[2*i+1-high])
	}
	text = string(utf16.Decode(units))
	if len(raw)%2 == 1 {
		text += string(utf8.RuneError)
	}
	return text, !strings.ContainsRune(text, utf8.RuneError)
}
