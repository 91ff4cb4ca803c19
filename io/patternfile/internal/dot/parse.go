package dot

import "strings"

// MaxDepth is how deep subgraphs may nest.
const MaxDepth = 50

// Parse reads a text that holds one digraph.
func Parse(text string) (*Graph, *Error) {
	p := &parser{scanner: scanner{text: text}}
	p.advance()
	g := &Graph{}
	if start := p.next.Start; p.accept("strict") {
		g.Strict = Range{start, p.next.Start}
	}
	if p.at("graph") {
		p.fail(p.next.Errorf("a pattern's transitions have a direction: write digraph and ->"))
	}
	p.expect("digraph", "the word digraph, with which a pattern file starts")
	g.Name.Range = Range{p.consumed, p.consumed}
	if p.atID() {
		g.Name = p.id("a name")
	}
	g.Body = p.block()
	if p.next.kind != endOfText {
		p.unexpected("the end of the file, which holds one digraph")
	}
	if p.err != nil {
		return nil, p.err
	}
	g.Comments = p.comments
	return g, nil
}

// parser is a recursive-descent parser. After its first error, next is always the
// end of the text, so the rules need not check for errors.
type parser struct {
	scanner
	next     token
	consumed int // where the token before next ends
	depth    int
	// multiline is the first quoted string of the statement that spans lines. If
	// an error follows, its closing quote was probably left out.
	multiline *token
	err       *Error
}

func (p *parser) fail(err *Error) {
	if p.err != nil {
		return
	}
	if p.multiline != nil {
		err = p.multiline.Errorf("this quote is not closed on its line, and what follows makes no sense (%s)", err.Message)
	}
	p.err, p.next = err, token{}
}

func (p *parser) advance() token {
	current := p.next
	if p.err != nil {
		return current
	}
	if current.kind == quoted && p.multiline == nil && strings.Contains(current.Of(p.text), "\n") {
		p.multiline = &current
	}
	next, err := p.scan()
	p.next, p.consumed = next, current.End
	if err != nil {
		p.fail(err)
	}
	return current
}

func (p *parser) at(text string) bool { return p.next.kind == symbol && p.next.text == text }
func (p *parser) atID() bool          { return p.next.kind != symbol && p.next.kind != endOfText }

func (p *parser) accept(text string) bool {
	found := p.at(text)
	if found {
		p.advance()
	}
	return found
}

func (p *parser) expect(text, wanted string) {
	if !p.accept(text) {
		p.unexpected(wanted)
	}
}

func (p *parser) unexpected(wanted string) {
	if p.next.kind == endOfText {
		p.fail(Range{Start: p.consumed}.Errorf("the file ends too early: expected %s", wanted))
	} else {
		p.fail(p.next.Errorf("unexpected %.20q: expected %s", p.next.Of(p.text), wanted))
	}
}

func (p *parser) id(wanted string) ID {
	if !p.atID() {
		p.unexpected(wanted)
		return ID{}
	}
	inside := func(t token) Range { return Range{t.Start + 1, t.End - 1} }
	first := p.advance()
	if first.kind == word {
		return ID{Range: first.Range, Parts: []Range{first.Range}}
	}
	id := ID{first.Range, []Range{inside(first)}, first.kind == quoted}
	for id.Quoted && p.accept("+") {
		if p.next.kind != quoted {
			p.unexpected("a quoted string after +")
		}
		id.Parts, id.End = append(id.Parts, inside(p.advance())), p.consumed
	}
	return id
}

func (p *parser) block() *Block {
	b := &Block{Range: p.next.Range}
	p.depth++
	if p.depth > MaxDepth {
		p.fail(b.Errorf("subgraphs nest more than %d deep", MaxDepth))
	}
	p.expect("{", "{")
	for p.next.kind != endOfText && !p.at("}") {
		p.multiline = nil
		if !p.accept(";") {
			b.Statements = append(b.Statements, p.statement())
		}
	}
	p.expect("}", "}")
	p.depth--
	b.End = p.consumed
	return b
}

var defaultKinds = map[string]Kind{"graph": GraphAttributes, "node": NodeDefaults, "edge": EdgeDefaults}

func (p *parser) statement() *Statement {
	s := &Statement{Range: p.next.Range, Kind: defaultKinds[p.next.text]}
	if s.Kind == Nodes {
		s.Ends = p.ends()
	} else if keyword := p.advance(); !p.at("[") {
		p.fail(keyword.Errorf("%s is a keyword: as a name it goes in double quotes", keyword.text))
	}
	if s.Simple() && len(s.Ends) == 1 && p.accept("=") {
		s.Attributes = []Attribute{{Name: s.Ends[0].Nodes[0].Name, Value: p.id("a value")}}
		s.Kind, s.Ends = Assignment, nil
	} else {
		p.attributeLists(s)
	}
	p.accept(";")
	s.End = p.consumed
	if s.Kind == Assignment {
		s.Attributes[0].Removal = s.Range
	}
	return s
}

func (p *parser) ends() []End {
	ends := []End{p.end()}
	for p.accept("->") {
		ends = append(ends, p.end())
	}
	if p.at("--") {
		p.fail(p.next.Errorf("a transition has a direction: write ->"))
	}
	return ends
}

func (p *parser) end() End {
	end := End{Range: p.next.Range}
	if named := p.accept("subgraph"); named || p.at("{") {
		if named && p.atID() {
			end.Name = p.id("a name")
		}
		end.Subgraph = p.block()
	} else {
		for more := true; more; more = p.accept(",") {
			end.Nodes = append(end.Nodes, p.node())
		}
	}
	end.End = p.consumed
	return end
}

func (p *parser) node() Node {
	name := p.id("the name of a state")
	for range 2 {
		if p.accept(":") {
			p.id("a port")
		}
	}
	return Node{Range{name.Start, p.consumed}, name}
}

func (p *parser) attributeLists(s *Statement) {
	s.Lists = Range{p.consumed, p.consumed}
	if p.at("[") {
		s.Lists.Start = p.next.Start
	}
	for before := p.consumed; p.accept("["); before = p.consumed {
		list := p.attributes()
		p.expect("]", "an attribute or ]; a value with spaces or signs goes in double quotes")
		if len(list) == 1 && s.Kind == Nodes {
			list[0].Removal = Range{before, p.consumed}
		}
		s.Attributes, s.Lists.End = append(s.Attributes, list...), p.consumed
	}
}

func (p *parser) attributes() (list []Attribute) {
	for p.next.kind == word || p.next.kind == quoted {
		a := Attribute{Name: p.id("an attribute")}
		p.expect("=", "= and a value, as in init=1")
		a.Value = p.id("a value; one with spaces, signs or braces goes in double quotes")
		a.Removal = Range{a.Name.Start, a.Value.End}
		if p.accept(",") || p.accept(";") {
			a.Removal.End = p.next.Start
		} else if len(list) > 0 && p.at("]") {
			a.Removal.Start = list[len(list)-1].Value.End
		}
		list = append(list, a)
	}
	return list
}
