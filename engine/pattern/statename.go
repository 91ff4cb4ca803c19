package pattern

import (
	"strings"
	"unicode"

	"zonescope/internal/lang"
	"zonescope/internal/lang/syntax"
)

// stateName says what a condition is about, as "speed_high" does for speed > 88.
func stateName(e *syntax.Expr) string {
	subject, quality := describeCondition(e, false)
	const longest = 20 // characters of each part
	var parts []string
	for _, part := range []string{subject, quality} {
		words := strings.FieldsFunc(part, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
		if letters := []rune(strings.Join(words, "_")); len(letters) > 0 {
			parts = append(parts, strings.TrimRight(string(letters[:min(len(letters), longest)]), "_"))
		}
	}
	if name := strings.Join(parts, "_"); syntax.IsName(name) {
		return name
	}
	return strings.Join(append([]string{"state"}, parts...), "_")
}

func describeCondition(e *syntax.Expr, negated bool) (subject, quality string) {
	e = e.Bare()
	switch {
	case e.Op == syntax.Not:
		return describeCondition(e.Args[0], !negated)
	case e.Op == syntax.And && e.Args[0].Op.Compares() && e.Args[1].Op.Compares() && e.Args[0].Args[1] == e.Args[1].Args[0]:
		return firstName(e.Args[0].Args[1]), map[bool]string{false: "between", true: "outside"}[negated]
	case e.Op == syntax.Or && !negated || e.Op == syntax.And && negated:
		return describeAlternatives(e, negated)
	case e.Op == syntax.And || e.Op == syntax.Or || e.Op == syntax.Call && e.Text == "when" && len(e.Args) > 0:
		return describeCondition(e.Args[0], negated)
	case e.Op == syntax.Call && negated:
		return firstName(e), "not_" + e.Text
	case e.Op == syntax.Name || e.Op == syntax.Channel: // a condition that is still being typed
		return firstName(e), ""
	case !e.Op.Compares():
		return firstName(e), e.Text
	}
	side, op, other := e.Args[0].Bare(), e.Op, e.Args[1].Bare()
	if side.Op == syntax.Number || side.Op == syntax.Words {
		side, op, other = other, op.Mirror(), side
	}
	if negated {
		op = op.Opposite()
	}
	subject = firstName(side)
	if side.Op == syntax.Call && side.Text != "abs" {
		subject += "_" + side.Text
	}
	if side.Op == syntax.Negate || (side.Op == syntax.Subtract || side.Op == syntax.Divide) && firstName(side.Args[0]) == "" {
		op = op.Mirror() // 10 - v is high where v is low
	}
	return subject, map[syntax.Op]string{
		syntax.Less: "low", syntax.AtMost: "low", syntax.Greater: "high", syntax.AtLeast: "high",
		syntax.Equal: "is_" + strings.ReplaceAll(other.Text, "-", "minus_"), syntax.Unequal: "not_" + other.Text,
	}[op]
}

// describeAlternatives names a condition of which either part is enough. The name of one part
// would be wrong wherever the other holds.
func describeAlternatives(e *syntax.Expr, negated bool) (subject, quality string) {
	subject, quality = describeCondition(e.Args[0], negated)
	otherSubject, otherQuality := describeCondition(e.Args[1], negated)
	switch both := quality + " " + otherQuality; {
	case subject != otherSubject:
		return subject, "or_" + otherSubject
	case quality == otherQuality:
		return subject, quality
	case both == "low high" || both == "high low":
		return subject, "outside"
	}
	return subject, "either"
}

func firstName(e *syntax.Expr) (name string) {
	e.Walk(func(part *syntax.Expr) {
		if name == "" && (part.Op == syntax.Name || part.Op == syntax.Channel) {
			name, _ = lang.SplitUnit(part.Text)
		}
	})
	return name
}
