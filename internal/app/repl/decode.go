package repl

import (
	"bufio"
	"bytes"
	"io"
	"slices"
	"unicode"

	"github.com/chzyer/readline"
)

const (
	ctrlBackslash        = 0x1c
	pasteStart, pasteEnd = "[200~", "[201~"
)

// editingKeys are the control characters with a meaning. Readline would put the others in the line, take Ctrl-Space
// for the end of input, and crash on Ctrl-T in a line of one character.
var editingKeys = []rune{
	readline.CharLineStart, readline.CharBackward, readline.CharInterrupt, readline.CharDelete,
	readline.CharLineEnd, readline.CharForward, readline.CharBell, readline.CharCtrlH, readline.CharTab,
	readline.CharKill, readline.CharCtrlL, readline.CharEnter, readline.CharNext, readline.CharPrev,
	readline.CharBckSearch, readline.CharFwdSearch, readline.CharCtrlU, readline.CharCtrlW, readline.CharCtrlY,
	readline.CharCtrlZ, readline.CharBackspace, ctrlBackslash,
}

// escapes maps what follows the escape character to a key.
var escapes = map[string]rune{
	"[A": readline.CharPrev, "OA": readline.CharPrev,
	"[B": readline.CharNext, "OB": readline.CharNext,
	"[C": readline.CharForward, "OC": readline.CharForward,
	"[D": readline.CharBackward, "OD": readline.CharBackward,
	"[H": readline.CharLineStart, "OH": readline.CharLineStart,
	"[1~": readline.CharLineStart, "[7~": readline.CharLineStart,
	"[F": readline.CharLineEnd, "OF": readline.CharLineEnd, "[4~": readline.CharLineEnd, "[8~": readline.CharLineEnd,
	"b": keyWordLeft, "[1;5D": keyWordLeft, "[1;3D": keyWordLeft,
	"f": keyWordRight, "[1;5C": keyWordRight, "[1;3C": keyWordRight,
	"[3~": keyDelete, "d": keyDeleteWord, "\x7f": readline.CharCtrlW,
}

// listen queues the keys from a terminal until it is gone. Ctrl-Z and Ctrl-\ act at once.
func (k *keyboard) listen(in io.Reader, suspend func() error, quit func()) {
	defer k.close()
	d := decoder{in: bufio.NewReader(in)}
	var burst []key
	for {
		keys := d.keys()
		switch {
		case d.err != nil:
			return
		case slices.Equal(keys, []key{{char: ctrlBackslash}}):
			quit()
		case slices.Equal(keys, []key{{char: readline.CharCtrlZ}}):
			if suspend() != nil {
				return
			}
			burst = append(burst, key{char: keyRedraw})
		default:
			burst = append(burst, keys...)
		}
		if d.in.Buffered() == 0 {
			k.push(burst...)
			burst = burst[:0]
		}
	}
}

// decoder turns a terminal's bytes into keys.
type decoder struct {
	in       *bufio.Reader
	err      error
	previous rune
	// flood says that more arrived at once than anyone types: a paste that the terminal did not mark.
	flood bool
}

// char returns the next character, with any line end as Enter.
func (d *decoder) char() rune {
	const mostTyped = 200
	if d.in.Buffered() == 0 {
		if _, d.err = d.in.Peek(1); d.err != nil {
			return 0
		}
		d.flood = d.in.Buffered() > mostTyped || bytes.ContainsAny(bytes.TrimRight(d.waiting(), "\r\n"), "\r\n")
	}
	previous := d.previous
	d.previous, _, d.err = d.in.ReadRune()
	switch {
	case d.previous != '\n':
		return d.previous
	case previous == '\r':
		return 0
	}
	return readline.CharEnter
}

// waiting returns the bytes that have arrived and not been read.
func (d *decoder) waiting() []byte {
	rest, _ := d.in.Peek(d.in.Buffered()) // cannot fail, as it reads nothing
	return rest
}

// keys returns the next key, a whole paste, or nothing for a key without a meaning.
func (d *decoder) keys() []key {
	char := d.char()
	if char == readline.CharEsc {
		sequence := d.escape()
		if sequence == pasteStart {
			return d.paste()
		}
		if special, ok := escapes[sequence]; ok {
			return []key{{char: special}}
		}
		if len(sequence) != 1 {
			return nil
		}
		char = rune(sequence[0]) // Escape on its own, and then another key
	}
	switch {
	case char == '\t' && d.flood:
		return []key{{char: keyLiteralTab}}
	case char == '\t' && len(bytes.TrimLeft(d.waiting(), "\t")) > 0:
		return []key{{char: keyHastyTab}}
	case isPrintable(char) || slices.Contains(editingKeys, char):
		return []key{{char: char}}
	}
	return nil
}

func isPrintable(char rune) bool { return !unicode.IsControl(char) && !isSpecial(char) }

// escape reads the rest of an escape sequence.
func (d *decoder) escape() string {
	first := d.char()
	for first == readline.CharEsc {
		first = d.char()
	}
	sequence := string(first)
	for more := first == '[' || first == 'O'; more; {
		char := d.char()
		sequence += string(char)
		more = ' ' <= char && char < '@'
	}
	return sequence
}

// paste reads up to the mark that ends a paste. Nothing in it is an editing key, but Ctrl-C gives up on it.
func (d *decoder) paste() []key {
	var keys []key
	for d.err == nil {
		switch char := d.char(); {
		case char == readline.CharEsc:
			if d.escape() == pasteEnd {
				return keys
			}
		case char == readline.CharInterrupt:
			return []key{{char: char}}
		case char == '\t':
			keys = append(keys, key{keyLiteralTab, true})
		case char == readline.CharEnter || isPrintable(char):
			keys = append(keys, key{char, true})
		}
	}
	return nil
}
