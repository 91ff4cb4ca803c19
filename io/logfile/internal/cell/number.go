package cell

import (
	"strconv"
	"strings"
)

// Numbers reads the numbers of one column, and counts how they are written.
type Numbers struct {
	// Mark is the decimal mark, '.' or ','. A cell that is a number only with the other mark
	// is read with that one, unless Strict is set. Mark thus decides ambiguous cells such as 1,234.
	Mark   byte
	Strict bool
	// Suffix is a unit that may follow each number.
	Suffix string
	Census Census
}

// Census counts how the numbers of a column are written, as evidence for its decimal
// mark. "Group" means a thousands separator.
type Census struct {
	Hundreds                     int // whole numbers of three digits
	Point, Comma                 int // 1.5 and 1,5
	PointOrGroup, CommaOrGroup   int // 1.234 and 1,234
	PointAndGroup, CommaAndGroup int // 1,234.5 and 1.234,5
}

// Add adds the counts of other.
func (c *Census) Add(other Census) {
	c.Hundreds += other.Hundreds
	c.Point += other.Point
	c.Comma += other.Comma
	c.PointOrGroup += other.PointOrGroup
	c.CommaOrGroup += other.CommaOrGroup
	c.PointAndGroup += other.PointAndGroup
	c.CommaAndGroup += other.CommaAndGroup
}

// Float is the value of a cell, correctly rounded.
func (n *Numbers) Float(text string) (float64, bool) {
	var d decimal
	if d.scan(text, n.Mark) {
		n.count(text, n.Mark, &d)
		if value, ok := d.float(); ok {
			return value, true
		}
	} else {
		plain, ok := n.simplify(text)
		if !ok {
			return 0, false
		}
		text = plain
	}
	value, err := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
	return value, err == nil
}

// Digits returns a cell's number without its unit and thousands separators. What is
// left is a sign, digits, a decimal point or comma, and an exponent.
func (n *Numbers) Digits(text string) (string, bool) {
	var d decimal
	if !d.scan(text, n.Mark) {
		return n.simplify(text)
	}
	n.count(text, n.Mark, &d)
	return text, true
}

// Fixed is a fast path for time columns. It reads an unsigned decimal of up to 18 digits, without
// an exponent, as digits × 10^-places. For any other cell it reports false; use [Numbers.Digits] then.
func (n *Numbers) Fixed(text string) (digits int64, places int, ok bool) {
	var d decimal
	if !d.scan(text, n.Mark) || d.negative || d.whole+d.fraction > 18 || d.exponent != -d.fraction {
		return 0, 0, false
	}
	n.count(text, n.Mark, &d)
	return int64(d.mantissa), d.fraction, true
}

// count adds to the census a number that d has scanned with the given mark.
func (n *Numbers) count(text string, mark byte, d *decimal) {
	// In 1,234 the mark could be a thousands separator. In 0,234, 1,23 and 1234,567 it could not.
	doubtful := d.fraction == 3 && d.whole > 0 && d.whole <= 3 && text[len(text)-4] == mark && text[len(text)-4-d.whole] != '0'
	switch {
	case d.fraction == 0 && d.whole == 3:
		n.Census.Hundreds++
	case d.fraction == 0:
	case doubtful && mark == '.':
		n.Census.PointOrGroup++
	case doubtful:
		n.Census.CommaOrGroup++
	case mark == '.':
		n.Census.Point++
	default:
		n.Census.Comma++
	}
}

// OtherMark is the comma for a point, and the point for a comma.
func OtherMark(mark byte) byte { return '.' + ',' - mark }

// simplify rewrites a number with a unit, thousands marks or the like as Go would write it.
func (n *Numbers) simplify(text string) (string, bool) {
	if n.Suffix != "" {
		text = strings.TrimRight(strings.TrimSuffix(text, n.Suffix), " \u00a0")
	}
	if rest, ok := strings.CutPrefix(text, "−"); ok {
		text = "-" + rest
	}
	if len(text) > 2 && text[1] == ' ' && (text[0] == '+' || text[0] == '-') {
		text = text[:1] + strings.TrimLeft(text[1:], " ")
	}
	if text == "" || !strings.ContainsRune("0123456789+-.,", rune(text[0])) || len(text) > maxNumberText {
		return "", false
	}
	if len(text) > 2 && (text[:2] == "0x" || text[:2] == "0X") {
		value, err := strconv.ParseUint(text[2:], 16, 64)
		return strconv.FormatUint(value, 10), err == nil
	}
	if i := strings.IndexAny(text, "Dd"); i > 0 && strings.IndexAny(text[i:], "+-") == 1 { // Fortran's exponent
		text = text[:i] + "e" + text[i+1:]
	}
	for _, mark := range [...]byte{n.Mark, OtherMark(n.Mark)} {
		var d decimal
		if bare := ungroup(text, mark); d.scan(bare, mark) {
			n.countGrouped(text, mark)
			return strings.Replace(bare, ",", ".", 1), true
		}
		if n.Strict {
			break
		}
	}
	return "", false
}

// countGrouped counts a number that is read with mark, and may have thousands marks.
func (n *Numbers) countGrouped(text string, mark byte) {
	var d decimal
	switch other := OtherMark(mark); {
	case d.scan(text, mark):
		n.count(text, mark, &d)
	case d.scan(text, other):
		n.count(text, other, &d)
	case !strings.ContainsAny(text, ".,"):
	case mark == '.':
		n.Census.PointAndGroup++
	default:
		n.Census.CommaAndGroup++
	}
}

// ungroup drops the thousands marks of text. It returns text as it is unless they
// are all the same, and each stands before three digits.
func ungroup(text string, mark byte) string {
	first := len(text) - len(strings.TrimLeft(text, "+-"))
	end := first + LeadingDigits(text[first:])
	if end == first || end > first+3 || text[first] == '0' {
		return text
	}
	for _, group := range [...]string{",", ".", " ", "'", "’", "\u00a0", "\u202f", "\u2009", "\xa0"} {
		bare, rest := text[:end], text[end:]
		for group[0] != mark && strings.HasPrefix(rest, group) && LeadingDigits(rest[len(group):]) == 3 {
			bare, rest = bare+rest[len(group):][:3], rest[len(group)+3:]
		}
		if len(bare) > end && (rest == "" || rest[0] == mark) {
			return bare + rest
		}
	}
	return text
}

// LeadingDigits is how many decimal digits text starts with.
func LeadingDigits(text string) int {
	n := 0
	for n < len(text) && text[n]-'0' <= 9 {
		n++
	}
	return n
}

// Suffix is what follows the number that text starts with, such as the V of "3.3 V".
func Suffix(text string) string {
	rest := strings.TrimLeft(text, "+-")
	if LeadingDigits(rest) == 0 {
		return ""
	}
	rest = strings.TrimLeft(rest, "0123456789.,")
	if len(rest) > 1 && rest[0]|0x20 == 'e' && LeadingDigits(strings.TrimLeft(rest[1:], "+-")) > 0 {
		rest = strings.TrimLeft(rest[1:], "+-0123456789")
	}
	return strings.TrimLeft(rest, " \u00a0")
}
