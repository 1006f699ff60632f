package parser

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/tropic-lang/tropic/internal/base/source"
)

// Format returns a script in the standard style, in UTF-8 with "\n" line ends. Its errors are of type [*Error].
//
// Only the space between tokens changes, so comments, spellings and line breaks stay as the author wrote them.
func Format(name, src string) (string, error) {
	script, err := Parse(name, src)
	if err != nil {
		return "", err
	}
	file := &source.File{Name: name, Text: script.Text}
	if _, intact := source.Decode(src); !intact {
		// Writing the text out again would lose those bytes of a comment.
		return "", strayCharacter(strings.IndexRune(file.Text, utf8.RuneError), utf8.RuneError).locate(file)
	}
	before := outlineToFormat(file.Text)
	formatted, fits := newPrinter(file, before).print()
	if !fits {
		return "", tooLarge().locate(file)
	}
	if t := firstChange(before, outlineToFormat(formatted)); t != nil {
		return "", faultAt(t.Start, "formatting would change what this means",
			"this is a bug in tropic; please report it").locate(file)
	}
	return formatted, nil
}

// outlineToFormat has a token for each entry of a plain literal too, unless that would pass a limit.
func outlineToFormat(text string) (o *outline) {
	for _, plainDepth := range []int{0, maxPlainDepth} {
		o = newOutline(scanner{text: text}, plainDepth)
		o.layOut()
		if o.fault == nil {
			break
		}
	}
	return o
}

// firstChange returns the first token that the grammar would see differently, or nil.
func firstChange(before, after *outline) *token {
	for i := range before.tokens {
		a, b := &before.tokens[i], after.at(i)
		if a.kind != b.kind || a.text != b.text || a.separator != b.separator && a.kind != endOfText {
			return a
		}
	}
	return nil
}

const indentStep = 2

// printer writes an outline's tokens again, line by line.
type printer struct {
	*outline
	file   *source.File
	colons map[int]colon
	// padding is the extra space before the token with this index, which aligns constraints after their labels.
	padding map[int]int

	lines []printedLine
	// size is the bytes in the lines so far. Alignment can multiply them, so the limit is tested on the way.
	size int
	// code is the unfinished line, which has reached column. Its statement or entry began at margin.
	code           strings.Builder
	column, margin int
	// open has a frame for each enclosure around the next token, innermost last.
	open []frame
	// grid is the array whose own spacing is being kept, if any, and shift how far its rows move to the right.
	grid  *enclosure
	shift int
}

// printedLine is blank if it has neither code nor comment.
type printedLine struct {
	code, comment string
	width         int // of the code
}

// frame is what the printer knows of an enclosure.
type frame struct {
	margin int  // of the line where it opens
	spaced bool // an array in which spaces separate entries
	goal   bool // a minimize block that has not reached its constraints
}

func newPrinter(file *source.File, o *outline) *printer {
	p := &printer{outline: o, file: file, colons: classifyColons(o), open: []frame{{margin: -indentStep}}}
	p.padding = p.labelPadding()
	return p
}

// print reports false once the text is larger than a script may be.
func (p *printer) print() (text string, fits bool) {
	for i := range p.tokens {
		t := &p.tokens[i]
		switch {
		case i == 0 || t.startsLine:
			p.breakLine(i)
		case p.grid != nil:
			p.write(p.gapBefore(i))
		case p.wantsSpace(i):
			p.write(strings.Repeat(" ", 1+p.padding[i]))
		}
		p.write(p.spelling(i))
		p.follow(i)
		if p.size > maxSourceSize {
			return "", false
		}
	}
	return joinLines(p.lines)
}

func (p *printer) spelling(i int) string { return p.file.Text[p.at(i).Start:p.at(i).End] }

// gapBefore returns the spaces and comments before a token.
func (p *printer) gapBefore(i int) string { return p.file.Text[p.at(i-1).End:p.at(i).Start] }

func (p *printer) write(text string) {
	p.code.WriteString(text)
	p.column, p.size = advance(p.column, text), p.size+len(text)
}

// advance returns the column after a text that starts at the given one.
func advance(column int, text string) int {
	const tabStop = 8
	for _, r := range text {
		switch {
		case r == '\n':
			column = 0
		case r == '\t':
			column += tabStop - column%tabStop
		case r < utf8.RuneSelf || !unicode.IsMark(r):
			column++
		}
	}
	return column
}

func (p *printer) innermost() *frame { return &p.open[len(p.open)-1] }

func (p *printer) closes(i int) bool { return i > 0 && p.tokens[i].within.close == i }

// follow notes what a token that has been written opens or closes.
func (p *printer) follow(i int) {
	t := &p.tokens[i]
	switch inner := p.opened(i); {
	case inner != nil:
		f := frame{margin: p.margin, goal: inner.opener == "minimize"}
		if inner.isLiteral() && p.grid == nil {
			shape := p.shapeOf(inner)
			f.spaced = shape.spaced
			if shape.isGrid() {
				p.grid, p.shift = inner, p.shiftOf(inner, shape)
			}
		}
		p.open = append(p.open, f)
	case p.closes(i):
		p.open = p.open[:len(p.open)-1]
		if p.grid == t.within {
			p.grid = nil
		}
	case t.is("to"):
		p.innermost().goal = false
	}
}

// breakLine ends the line, writes the comments before a token, and indents for it.
func (p *printer) breakLine(i int) {
	gap := strings.Split(p.gapBefore(i), "\n")
	if i > 0 {
		p.lines = append(p.lines, printedLine{p.code.String(), strings.TrimSpace(gap[0]), p.column})
		gap = gap[1:]
	}
	margin, commentMargin := p.margins(i)
	for k, line := range gap {
		comment := strings.TrimSpace(line)
		if (comment == "" && k == len(gap)-1) || p.size > maxSourceSize {
			break
		}
		if comment != "" && p.grid != nil {
			commentMargin = max(0, advance(0, line[:strings.IndexByte(line, '#')])+p.shift)
		}
		if comment != "" {
			comment = strings.Repeat(" ", commentMargin) + comment
		}
		p.lines, p.size = append(p.lines, printedLine{comment: comment}), p.size+len(comment)
	}
	p.code.Reset()
	p.column, p.margin = 0, margin
	p.write(strings.Repeat(" ", margin))
}

// margins returns the indents of a token that starts a line, and of the comments above it.
func (p *printer) margins(i int) (margin, comments int) {
	t, f := &p.tokens[i], p.innermost()
	inside := f.margin + indentStep
	switch {
	case p.grid != nil && i != p.grid.close:
		margin = p.sourceColumn(i) + p.shift
	case p.closes(i), t.is("else", "elseif"):
		return f.margin, inside
	case t.is("over", "with", "subject"):
		margin = f.margin
	case t.within.isBlock() && !f.goal && p.at(i-1).continuesLine():
		margin = inside + indentStep
	default:
		margin = inside
	}
	return margin, margin
}

// labelPadding aligns the constraints of labelled lines that follow one another.
func (p *printer) labelPadding() map[int]int {
	var runs [][]int
	last := -1
	for i := range p.tokens {
		t := &p.tokens[i]
		if t.kind != labelToken || !t.startsLine {
			continue
		}
		if last < 0 || t.within != p.tokens[last].within ||
			p.file.Line(t.Start) != p.file.Line(p.tokens[last].Start)+1 {
			runs = append(runs, nil)
		}
		runs[len(runs)-1], last = append(runs[len(runs)-1], i), i
	}
	padding := map[int]int{}
	width := func(label int) int { return advance(0, p.tokens[label].text) }
	for _, labels := range runs {
		widest := width(slices.MaxFunc(labels, func(a, b int) int { return width(a) - width(b) }))
		for _, label := range labels {
			padding[label+2] = widest - width(label)
		}
	}
	return padding
}

// joinLines aligns the comments after neighbouring lines, and keeps one blank line of a run, except at the ends.
func joinLines(lines []printedLine) (joined string, fits bool) {
	const commentGap = 2
	var text strings.Builder
	blank, commentColumn := false, 0
	for i, line := range lines {
		if line.code == "" && line.comment == "" {
			blank, commentColumn = text.Len() > 0, 0
			continue
		}
		if blank {
			text.WriteByte('\n')
			blank = false
		}
		text.WriteString(line.code)
		if line.isAnnotated() {
			if commentColumn == 0 {
				commentColumn = widestAnnotated(lines[i:]) + commentGap
			}
			text.WriteString(strings.Repeat(" ", commentColumn-line.width))
		} else {
			commentColumn = 0
		}
		text.WriteString(line.comment + "\n")
		if text.Len() > maxSourceSize {
			return "", false
		}
	}
	return text.String(), true
}

func (l printedLine) isAnnotated() bool { return l.code != "" && l.comment != "" }

// widestAnnotated measures the lines up to the first without both code and a comment.
func widestAnnotated(lines []printedLine) (widest int) {
	for i := 0; i < len(lines) && lines[i].isAnnotated(); i++ {
		widest = max(widest, lines[i].width)
	}
	return widest
}
