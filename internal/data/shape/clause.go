package shape

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// clause is a part of a coordinate system's definition in WKT: KEYWORD["name", 1, 2, INNER[…]].
// Its methods take nil for a clause that is not there.
type clause struct {
	keyword, name string
	numbers       []float64
	inner         []*clause
}

var clauseToken = regexp.MustCompile(`(?:"[^"]*")+|\w+\s*[\[(]|[\])]|[^\s,"\[\]()]+`)

// parseClauses returns a clause that holds those of the text, or nil if its brackets do not match.
func parseClauses(text string) *clause {
	open := []*clause{{}}
	for _, token := range clauseToken.FindAllString(text, -1) {
		current := open[len(open)-1]
		switch last := token[len(token)-1]; last {
		case '"':
			if current.name == "" {
				current.name = token[1 : len(token)-1]
			}
		case '[', '(':
			inner := &clause{keyword: strings.ToUpper(strings.TrimSpace(token[:len(token)-1]))}
			current.inner = append(current.inner, inner)
			open = append(open, inner)
		case ']', ')':
			if open = open[:len(open)-1]; len(open) == 0 {
				return nil
			}
		default:
			if x, err := strconv.ParseFloat(token, 64); err == nil && !math.IsNaN(x) && !math.IsInf(x, 0) {
				current.numbers = append(current.numbers, x)
			}
		}
	}
	if len(open) > 1 {
		return nil
	}
	return open[0]
}

// child returns the first clause directly inside c that has one of the keywords.
func (c *clause) child(keywords ...string) *clause {
	if c == nil {
		return nil
	}
	for _, inner := range c.inner {
		if slices.Contains(keywords, inner.keyword) {
			return inner
		}
	}
	return nil
}

// find returns the first clause at any depth inside c that has one of the keywords.
func (c *clause) find(keywords ...string) *clause {
	if c == nil {
		return nil
	}
	for _, inner := range c.inner {
		if slices.Contains(keywords, inner.keyword) {
			return inner
		}
		if found := inner.find(keywords...); found != nil {
			return found
		}
	}
	return nil
}

// number returns the clause's number k, counted from 0, or else the fallback.
func (c *clause) number(k int, fallback float64) float64 {
	if c == nil || k >= len(c.numbers) {
		return fallback
	}
	return c.numbers[k]
}

var notAlphanumeric = regexp.MustCompile(`[^a-z0-9]+`)

// key returns the clause's name without the case, spaces and signs in which programs differ.
func (c *clause) key() string {
	if c == nil {
		return ""
	}
	return notAlphanumeric.ReplaceAllString(strings.ToLower(c.name), "")
}
