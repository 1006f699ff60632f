package parser

import "slices"

// maxPlainDepth admits a matrix written as nested rows. It also bounds how often a failed attempt rereads any text.
const maxPlainDepth = 2

// plainArray reads the rest of a literal whose bracket opened at start, if every entry is a number, name or string,
// perhaps with a sign, or such a literal up to the given depth. For anything else it returns nil.
//
// It is a shortcut that must give the same tree as the grammar. Pasted data has this form, and can be millions of
// entries long.
func (s *scanner) plainArray(start, depth int) *Array {
	if depth == 0 {
		return nil
	}
	var b arrayBuilder
	separator := noToken
	for t := s.next(); ; {
		if t.is("]") {
			return b.finish(Span{start, t.End})
		}
		entry := s.plainEntry(t, depth)
		if entry == nil {
			return nil
		}
		b.add(separator, entry)
		switch t = s.next(); {
		case t.is(";"):
			separator, t = semicolonToken, s.next()
		case t.is(",") && !t.startsLine:
			separator, t = noToken, s.next()
		case t.startsLine:
			separator = newlineToken
		case t.spaced || t.is("]"):
			separator = spaceToken
		default:
			return nil
		}
	}
}

func (s *scanner) plainEntry(t token, depth int) Expr {
	switch {
	case t.isSign():
		if operand := s.next(); !operand.spaced {
			if x := plainAtom(&operand); x != nil {
				return prefixed(&t, x, operand.End)
			}
		}
	case t.is("["):
		if array := s.plainArray(t.Start, depth-1); array != nil {
			return array
		}
	default:
		return plainAtom(&t)
	}
	return nil
}

func plainAtom(t *token) Expr {
	if !t.isAtom() {
		return nil
	}
	x, f := atom(t)
	if f != nil {
		return nil
	}
	return x
}

// arrayBuilder gathers the entries of a literal into rows that share one slice.
type arrayBuilder struct {
	array     Array
	entries   []Expr
	rowStarts []int32
}

// add appends an entry, given what separates it from the one before: noToken stands for a comma.
func (b *arrayBuilder) add(separator kind, entry Expr) {
	semicolon := separator == semicolonToken
	if len(b.entries) == 0 || semicolon || separator == newlineToken {
		b.rowStarts = appendDoubling(b.rowStarts, int32(len(b.entries)))
	}
	b.array.Semicolons = b.array.Semicolons || semicolon
	b.array.Spaces = b.array.Spaces || separator == spaceToken
	b.entries = appendDoubling(b.entries, entry)
}

func (b *arrayBuilder) finish(span Span) *Array {
	array := b.array
	array.Span, array.Rows = span, make([][]Expr, len(b.rowStarts))
	end := len(b.entries)
	for i := len(b.rowStarts) - 1; i >= 0; i-- {
		start := int(b.rowStarts[i])
		array.Rows[i], end = b.entries[start:end:end], start
	}
	return &array
}

// appendDoubling is append for slices that may reach millions of elements, which append would copy five times over.
func appendDoubling[T any](s []T, v T) []T {
	if len(s) == cap(s) {
		s = slices.Grow(s, len(s))
	}
	return append(s, v)
}
