package mdf

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"sync"
)

// maxFormula bounds the length of a formula, and so its nesting and its cost a sample.
const maxFormula = 512

var (
	formulaToken = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?|[a-z]\w*|\*\*|\S`)
	})
	// identityFormula matches the likes of 1*X+0, which must not count as a scale beside words.
	identityFormula = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`(?i)^(1(\.0*)?\*)?x1?([*/]1(\.0*)?)?([+-]0(\.0*)?)?$`)
	})

	functions = map[string]func(float64) float64{
		"abs": math.Abs, "sqrt": math.Sqrt, "exp": math.Exp, "ln": math.Log, "log": math.Log, "log10": math.Log10,
		"sin": math.Sin, "cos": math.Cos, "tan": math.Tan, "sinh": math.Sinh, "cosh": math.Cosh, "tanh": math.Tanh,
		"asin": math.Asin, "acos": math.Acos, "atan": math.Atan, "arcsin": math.Asin, "arccos": math.Acos, "arctan": math.Atan,
	}

	operators = map[string]struct {
		left, right int // how tightly it binds on either side
		apply       func(a, b float64) float64
	}{
		"+":  {1, 2, func(a, b float64) float64 { return a + b }},
		"-":  {1, 2, func(a, b float64) float64 { return a - b }},
		"*":  {3, 4, func(a, b float64) float64 { return a * b }},
		"/":  {3, 4, func(a, b float64) float64 { return a / b }},
		"^":  {6, 6, math.Pow},
		"**": {6, 6, math.Pow},
	}
)

const signBinding = 5

// formula compiles an algebraic conversion in the raw value X, such as "2*X + pow(X, 2)".
func formula(text string) *conversion {
	if len(text) > maxFormula {
		return &conversion{obstacle: fmt.Sprintf("formulas of over %d characters are not read", maxFormula)}
	}
	p := formulaParser{tokens: formulaToken().FindAllString(strings.ToLower(text), -1)}
	f := p.expression(0)
	if p.failed || len(p.tokens) > 0 {
		return &conversion{obstacle: fmt.Sprintf("the formula %.60q is not understood", text)}
	}
	if identityFormula().MatchString(strings.Join(strings.Fields(text), "")) {
		return &conversion{}
	}
	return numeric(f)
}

type formulaParser struct {
	tokens []string
	failed bool
}

func (p *formulaParser) next() (token string) {
	if len(p.tokens) > 0 {
		token, p.tokens = p.tokens[0], p.tokens[1:]
	}
	return token
}

func (p *formulaParser) expect(token string) {
	if p.next() != token {
		p.failed = true
	}
}

func (p *formulaParser) expression(binding int) func(float64) float64 {
	result := p.operand()
	for len(p.tokens) > 0 {
		operator, ok := operators[p.tokens[0]]
		if !ok || operator.left < binding {
			break
		}
		p.next()
		left, right := result, p.expression(operator.right)
		result = func(x float64) float64 { return operator.apply(left(x), right(x)) }
	}
	return result
}

// before parses an expression and the token that closes it.
func (p *formulaParser) before(closer string) func(float64) float64 {
	defer p.expect(closer)
	return p.expression(0)
}

func (p *formulaParser) operand() func(float64) float64 {
	token := p.next()
	switch token {
	case "x", "x1":
		return func(x float64) float64 { return x }
	case "(":
		return p.before(")")
	case "+":
		return p.expression(signBinding)
	case "-":
		operand := p.expression(signBinding)
		return func(x float64) float64 { return -operand(x) }
	case "pow":
		p.expect("(")
		base, exponent := p.before(","), p.before(")")
		return func(x float64) float64 { return math.Pow(base(x), exponent(x)) }
	}
	if function := functions[token]; function != nil {
		p.expect("(")
		argument := p.before(")")
		return func(x float64) float64 { return function(argument(x)) }
	}
	constant, err := strconv.ParseFloat(token, 64)
	p.failed = p.failed || err != nil
	return func(float64) float64 { return constant }
}
