package syntax

import (
	"strings"
)

// Parse reads a condition, a guard or a value. An empty text gives nil.
//
// From loosest to tightest, the operators are: comma, or, and, not, the
// comparisons, + and -, * and /, signs.
func Parse(text string) (*Expr, *Error) {
	p := newParser(text)
	if p.next.kind == end {
		return nil, p.err
	}
	e := p.conjunction()
	p.finish()
	if p.err != nil {
		return nil, p.err
	}
	return e, nil
}

// ParseList reads items separated by commas, as in a reset.
func ParseList(text string) ([]*Expr, *Error) {
	return parseItems(text, (*parser).operand)
}

// ParseDefinitions reads "name = value, …". With an error it still returns the
// definitions before it.
func ParseDefinitions(text string) ([]Definition, *Error) {
	return parseItems(text, func(p *parser) Definition {
		if p.next.kind != name {
			p.unexpected("the name of a parameter, as in band = 10")
		}
		defined := p.leaf(Name)
		if !p.accept("=") {
			p.unexpected("= and a value, as in band = 10")
		}
		return Definition{Name: defined, Value: p.sum()}
	})
}

// ParseFormulas is [ParseDefinitions] for named values and measures, whose names
// may stand in backquotes. Example is one such definition, for messages. After an
// error it goes on with the entries that it can tell apart.
func ParseFormulas(text, example string) ([]Definition, *Error) {
	formulas, err := parseItems(text, func(p *parser) Definition {
		if p.next.kind != name && p.next.kind != backquoted {
			p.unexpected("a name, as in " + example)
		}
		defined := p.leaf(Name)
		if !p.accept("=") {
			p.unexpected("= and a value, as in " + example)
		}
		return Definition{Name: defined, Value: p.or()}
	})
	if err == nil || len(text) > MaxLength {
		return formulas, err
	}
	for _, entry := range Entries(text) {
		if n := len(formulas); n == MaxItems || n > 0 && entry.Whole.Start <= formulas[n-1].Name.Start {
			continue
		}
		p := &parser{text: text[:entry.Value.End], next: scan(text[:entry.Value.End], entry.Value.Start)}
		f := Definition{&Expr{Range: scan(text, entry.Whole.Start).Range, Op: Name, Text: entry.Name}, p.or(), true}
		p.finish()
		if p.err != nil {
			f.Value = nil
		}
		formulas = append(formulas, f)
	}
	return formulas, err
}

// NumberAt reads the number that starts at offset, with its sign and unit. It gives
// nil if none does.
func NumberAt(text string, offset int) *Expr {
	if offset > len(text) {
		return nil
	}
	p := &parser{text: text, next: scan(text, offset)}
	if e := p.signed(); e.Op == Number && e.Start == offset {
		return e
	}
	return nil
}

func parseItems[T any](text string, item func(*parser) T) ([]T, *Error) {
	p := newParser(text)
	var items []T
	for p.next.kind != end {
		if len(items) == MaxItems {
			p.fail(p.next.Errorf("a list has at most %d items", MaxItems))
		}
		if next := item(p); p.err == nil {
			items = append(items, next)
		}
		if !p.accept(",") {
			break
		}
	}
	p.finish()
	return items, p.err
}

// parser descends recursively. After its first error it sees only the end of
// the text, so that no rule has to check for one.
type parser struct {
	text     string
	next     token
	consumed int // where the token before next ends
	depth    int
	inLine   bool // the text is a one-line pattern
	err      *Error

	inSentence   bool // the text is a requirement, whose lines end at a comma
	inFormula    bool // it is a formula of signal temporal logic
	equivalences int  // in the formula so far
}

func newParser(text string) *parser {
	p := &parser{text: text}
	p.start()
	return p
}

func (p *parser) start() {
	if len(p.text) > MaxLength {
		p.fail(Range{}.Errorf("this text has %d bytes, and the limit is %d", len(p.text), MaxLength))
	}
	p.advance()
}

func (p *parser) fail(err *Error) {
	if p.err == nil {
		p.err, p.next = err, token{}
	}
}

func (p *parser) advance() token {
	current := p.next
	if p.err == nil {
		p.consumed, p.next = current.End, scan(p.text, current.End)
	}
	if p.inFormula {
		p.next = respell(p.next)
	}
	return current
}

func (p *parser) at(text string) bool { return p.next.is(text) }

func (p *parser) accept(text string) bool {
	found := p.at(text)
	if found {
		p.advance()
	}
	return found
}

// operator consumes the next token if it is one of ops.
func (p *parser) operator(ops ...Op) (Op, bool) {
	for _, op := range ops {
		if p.accept(op.String()) {
			return op, true
		}
	}
	return 0, false
}

// node is an expression from start to the last token consumed.
func (p *parser) node(op Op, start int, args ...*Expr) *Expr {
	return &Expr{Range: Range{start, p.consumed}, Op: op, Args: args}
}

func (p *parser) leaf(op Op) *Expr {
	t := p.advance()
	return &Expr{Range: t.Range, Op: op, Text: t.text}
}

// nested parses with rule one level further down.
func (p *parser) nested(rule func() *Expr) *Expr {
	p.deeper()
	defer func() { p.depth-- }()
	return rule()
}

func (p *parser) deeper() {
	p.depth++
	if p.depth > MaxDepth {
		p.fail(p.next.Errorf("this nests more than %d deep", MaxDepth))
	}
}

func (p *parser) joined(op Op, separator string, rule func() *Expr) *Expr {
	args := []*Expr{rule()}
	for p.accept(separator) {
		args = append(args, rule())
	}
	if len(args) == 1 {
		return args[0]
	}
	return p.node(op, args[0].Start, args...)
}

func (p *parser) conjunction() *Expr { return p.joined(And, ",", p.or) }
func (p *parser) or() *Expr          { return p.joined(Or, "or", p.and) }

func (p *parser) and() *Expr {
	if p.inFormula {
		return p.joined(And, "and", p.untilOrSince)
	}
	return p.joined(And, "and", p.not)
}

func (p *parser) not() *Expr {
	if start := p.next.Start; p.accept("not") {
		return p.node(Not, start, p.nested(p.not))
	}
	if p.inFormula && p.atTemporal() {
		return p.temporal()
	}
	return p.comparison()
}

func (p *parser) comparison() *Expr {
	left := p.sum()
	var links []*Expr
	for {
		op, ok := p.operator(Less, AtMost, Greater, AtLeast, Equal, Unequal)
		if !ok {
			break
		}
		right := p.sum()
		links, left = append(links, p.node(op, left.Start, left, right)), right
	}
	switch len(links) {
	case 0:
		return left
	case 1:
		return links[0]
	}
	return p.node(And, links[0].Start, links...)
}

func (p *parser) sum() *Expr     { return p.arithmetic(p.product, Add, Subtract) }
func (p *parser) product() *Expr { return p.arithmetic(p.signed, Multiply, Divide) }

func (p *parser) arithmetic(rule func() *Expr, ops ...Op) *Expr {
	left := rule()
	for {
		op, ok := p.operator(ops...)
		if !ok {
			return left
		}
		left = p.node(op, left.Start, left, rule())
	}
}

func (p *parser) signed() *Expr {
	start := p.next.Start
	sign, ok := p.operator(Add, Subtract)
	switch {
	case !ok:
		return p.operand()
	case p.next.kind == number:
		e := p.number()
		e.Start, e.Text = start, sign.String()+e.Text
		return e
	case sign == Add:
		return p.node(Group, start, p.nested(p.signed))
	}
	return p.node(Negate, start, p.nested(p.signed))
}

func (p *parser) operand() *Expr {
	start := p.next.Start
	switch {
	case p.next.kind == number:
		return p.number()
	case p.inLine && p.next.isLineWord() && p.startsClause():
	case p.next.kind == name:
		return p.nameOrCall()
	case p.next.kind == backquoted:
		return p.leaf(Channel)
	case p.next.kind == quoted:
		return p.leaf(Words)
	case p.at("true") || p.at("false"):
		return p.leaf(Truth)
	case p.accept("("):
		rule := p.conjunction
		if p.inFormula {
			rule = p.formula
		}
		inner := p.nested(rule)
		p.close(start)
		return p.node(Group, start, inner)
	}
	p.unexpected("a number or a name")
	return &Expr{}
}

func (p *parser) nameOrCall() *Expr {
	e := p.leaf(Name)
	if p.inFormula && p.acceptWords("[", "t", "]") { // Breach writes a channel as x[t]
		return &Expr{Range: Range{e.Start, p.consumed}, Op: Channel, Text: e.Text}
	}
	open := p.next.Start
	if !p.accept("(") {
		return e
	}
	for more := !p.at(")"); more; more = p.accept(",") {
		arg := p.nested(p.or)
		e.Args = append(e.Args, arg)
		if p.accept(":") {
			arg.Key, e.Args = true, append(e.Args, p.nested(p.or))
		}
	}
	p.close(open)
	e.Op, e.Text, e.End = Call, strings.ToLower(e.Text), p.consumed
	if p.inFormula && (e.Text == "rise" || e.Text == "fall") { // RTAMT's names
		e.Text += "s"
	}
	return e
}

func (p *parser) close(open int) {
	if p.next.kind == end {
		p.fail(Range{open, open + 1}.Errorf("this bracket is never closed"))
	}
	if p.inLine && p.next.isLineWord() {
		p.fail(p.next.Errorf("unexpected %s: close the round bracket first; steps are grouped in square ones", p.next.text))
	}
	if !p.accept(")") {
		p.unexpected("an operator or )")
	}
}

func (p *parser) finish() {
	if p.next.kind != end {
		p.unexpected("an operator or a comma")
	}
}

// cures say what to write for the symbols of other languages.
var cures = map[string]string{
	"=": "write == to compare", "=>": "write >=", "=<": "write <=", "<>": "write !=",
	"&&": "write and", "&": "write and", "||": "write or", "|": "write or, or abs(…) for a magnitude", "!": "write not",
	"{": "braces go around the whole text, or are left out", "}": "braces go around the whole text, or are left out",
	"^": "write pow(x, y)", "%": "write mod(x, y)", ";": "write a comma",
	"[": "a name with its unit goes in backquotes, as in `speed [km/h]`",
}

func (p *parser) unexpected(wanted string) {
	p.failIfSlip()
	t := p.next
	switch {
	case t.kind == end:
		p.fail(Range{p.consumed, p.consumed}.Errorf("the text ends too early: expected %s", wanted))
	case t.kind == unclosed:
		p.fail(t.Errorf("the closing %s is missing", t.text))
	case t.kind == symbol && cures[t.text] != "":
		p.fail(t.Errorf("unexpected %s: %s", t.text, cures[t.text]))
	case p.inLine && t.isLineWord():
		p.fail(t.Errorf("unexpected %s: expected %s", t.text, wanted))
	case t.kind == name:
		p.fail(t.Errorf("unexpected %s: expected %s; a name with spaces goes in backquotes", t.text, wanted))
	default:
		p.fail(t.Errorf("unexpected %q: expected %s", t.Of(p.text), wanted))
	}
}
