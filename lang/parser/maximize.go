package parser

import "strings"

// The word maximize is not reserved. It opens a block only where an over follows that no other block claims, and no
// script without such a block has an over like that. From then on its token is a minimize with a flag.

// claims is what may claim the next over inside one pair of brackets.
type claims struct {
	// minimizes counts the minimize blocks that have not reached their over.
	minimizes int
	// words holds the offsets of the maximize words that could open a block.
	words []int
	// inObjective says that the text since the last of those could all be its objective.
	inObjective bool
}

// maximizing returns the offsets at which maximize opens a block. It reads the text once.
func maximizing(s scanner) map[int]bool {
	opens := map[int]bool{}
	if !strings.Contains(s.text, "maximize") {
		return opens
	}
	stack := []claims{{}}
	prev, t := token{}, s.next()
	for t.kind != endOfText && t.kind != invalidToken && len(stack) <= maxNesting+1 {
		next, top := s.next(), &stack[len(stack)-1]
		if t.startsLine && !prev.continuesLine() || t.is(";", ",", "=") {
			top.inObjective = false
		}
		switch {
		case prev.is(".") && (t.kind == keywordToken || t.kind == nameToken), t.kind == keywordToken && next.is(":"):
			t.kind = nameToken // of a field
		case t.is("(", "[", "{"):
			stack = append(stack, claims{})
		case t.is(")", "]", "}") && len(stack) > 1:
			stack = stack[:len(stack)-1]
		case t.is("minimize"):
			top.minimizes++
		case t.named("maximize"):
			top.consider(&t, &next)
		case t.is("over") && top.minimizes > 0:
			top.minimizes--
		case t.is("over") && len(top.words) > 0:
			last := len(top.words) - 1
			opens[top.words[last]], top.words = true, top.words[:last]
		}
		prev, t = t, next
	}
	return opens
}

// consider notes a maximize that has an operand after it. Inside an objective it is a name if it can be one.
func (c *claims) consider(word, next *token) {
	couldBeName := next.startsLine || next.isSign() || next.is("(", "[")
	if (next.startsOperand() || next.isSign()) && (!couldBeName || !c.inObjective) {
		c.words, c.inObjective = append(c.words, word.Start), true
	}
}

// lonelyMaximizeHint marks the fault of a maximize that was read as a name, and seems meant to open a block.
const lonelyMaximizeHint = "write `maximize f(x) over x[2]`, then any constraints after `subject to`, then `end`; " +
	"inside another block's objective, put it in parentheses"

// forMaximize rewords a fault inside a maximize block.
func (d *diagnosis) forMaximize(f *fault) *fault {
	for e := d.within; e.parent != nil; e = e.parent {
		if e.opener != "minimize" {
			continue
		}
		if d.at(e.open).maximizes && !d.t.is("minimize") {
			reword := strings.NewReplacer("`minimize", "`maximize")
			f.message, f.hint = reword.Replace(f.message), reword.Replace(f.hint)
		}
		break
	}
	return f
}
