package patternfile

import (
	"maps"
	"slices"

	"zonescope/engine/pattern"
	"zonescope/io/patternfile/internal/dot"
)

// document is a DOT text, with its nodes and edges resolved by Graphviz's rules.
// Node i is the pattern's state i, and edge i its transition i.
type document struct {
	text     string
	graph    *dot.Graph
	settings settings // of the whole graph
	nodes    []*node
	edges    []*edge
	byName   map[string]int
	pattern  *pattern.Pattern
}

// settings are the attributes in force for a graph, a node or an edge.
type settings map[string]*setting

// setting is an attribute with the statement that contains it.
type setting struct {
	dot.Attribute
	in *dot.Statement
	// overrides means that it hides an earlier setting, which would apply if this one were removed.
	overrides bool
}

type node struct {
	name     string
	start    int            // of its first mention
	first    *dot.Statement // that mentions it
	last     *dot.Statement // the last node statement that names it; nil if it appears only in edges
	settings settings
}

type edge struct {
	from, to   int
	statements []*dot.Statement // several only in a strict graph
	settings   settings
}

// scope is a graph or a subgraph.
type scope struct {
	parent       *scope
	nodeDefaults settings
	edgeDefaults settings
	members      map[int]bool
	subgraphs    map[string]*scope
}

func newScope(parent *scope) *scope {
	return &scope{parent, settings{}, settings{}, map[int]bool{}, map[string]*scope{}}
}

// defaults gathers one kind of defaults from the graph down to s.
func (s *scope) defaults(kind func(*scope) settings) settings {
	if s == nil {
		return settings{}
	}
	gathered := s.parent.defaults(kind)
	maps.Copy(gathered, kind(s))
	return gathered
}

// budget limits how far a text can expand: a short one can make many edges through subgraphs, and repeat a default in each.
type budget struct{ elements, valueBytes int }

// reader goes through a graph's statements in order.
type reader struct {
	*document
	left    budget
	between map[[2]int]*edge // in a strict graph
	err     *dot.Error
}

func read(text string, limits budget) (*document, *dot.Error) {
	graph, err := dot.Parse(text)
	if err != nil {
		return nil, err
	}
	d := &document{text: text, graph: graph, settings: settings{}, byName: map[string]int{}}
	r := reader{document: d, left: limits, between: map[[2]int]*edge{}}
	r.block(graph.Body, newScope(nil))
	d.pattern = r.interpret()
	return d, r.err
}

func (d *document) strict() bool { return d.graph.Strict != dot.Range{} }

func (r *reader) block(b *dot.Block, in *scope) {
	for _, s := range b.Statements {
		switch {
		case r.err != nil:
			return
		case s.Kind == dot.Nodes:
			r.nodesAndEdges(s, in)
		case s.Kind == dot.NodeDefaults:
			in.nodeDefaults.apply(r.written(s, isKeyOf(stateFields)))
		case s.Kind == dot.EdgeDefaults:
			in.edgeDefaults.apply(r.written(s, isKeyOf(transitionFields)))
		case in.parent == nil:
			r.settings.apply(r.written(s, func(string) bool { return true }))
		}
	}
}

// written returns the attributes of a statement whose keys are wanted.
func (d *document) written(s *dot.Statement, wanted func(key string) bool) settings {
	written := settings{}
	for _, a := range s.Attributes {
		if key := a.Name.Value(d.text); wanted(key) {
			written[key] = &setting{a, s, written[key] != nil}
		}
	}
	return written
}

func (s settings) apply(later settings) {
	for key, next := range later {
		s[key] = &setting{next.Attribute, next.in, next.overrides || s[key] != nil}
	}
}

func (r *reader) nodesAndEdges(s *dot.Statement, in *scope) {
	ends := make([]map[int]bool, len(s.Ends))
	for i, end := range s.Ends {
		ends[i] = r.end(s, end, in)
		if r.err != nil {
			return
		}
	}
	if len(ends) == 1 && s.Ends[0].Subgraph == nil {
		written := r.written(s, isKeyOf(stateFields))
		for i := range ends[0] {
			r.nodes[i].settings.apply(written)
			r.nodes[i].last = s
		}
	}
	written := r.written(s, isKeyOf(transitionFields))
	for i := 1; i < len(ends); i++ {
		if count := len(ends[i-1]) * len(ends[i]); count > 0 && r.spend(count, s) {
			r.join(ends[i-1], ends[i], s, written, in)
		}
	}
}

// spend takes elements from the budget, and reports whether it had enough.
func (r *reader) spend(elements int, s *dot.Statement) bool {
	r.left.elements -= elements
	if r.left.elements < 0 {
		r.err = s.Errorf("a pattern file has at most %d nodes, edges and subgraphs", maxElements)
	}
	return r.err == nil
}

// end is the set of nodes that one end of a statement stands for.
func (r *reader) end(s *dot.Statement, end dot.End, in *scope) map[int]bool {
	if end.Subgraph == nil {
		members := map[int]bool{}
		for _, mention := range end.Nodes {
			members[r.mention(mention, s, in)] = true
		}
		return members
	}
	name := end.Name.Value(r.text)
	inner := in.subgraphs[name] // a subgraph with an earlier one's name continues it
	if inner == nil || name == "" {
		r.spend(1, s)
		inner = newScope(in)
		in.subgraphs[name] = inner
	}
	r.block(end.Subgraph, inner)
	return inner.members
}

func (r *reader) mention(mention dot.Node, s *dot.Statement, in *scope) int {
	name := mention.Name.Value(r.text)
	i, known := r.byName[name]
	if !known {
		r.spend(1, s)
		i = len(r.nodes)
		r.byName[name] = i
		r.nodes = append(r.nodes, &node{name: name, start: mention.Start, first: s, settings: in.defaults(func(s *scope) settings { return s.nodeDefaults })})
	}
	for ; in != nil && !in.members[i]; in = in.parent {
		in.members[i] = true
	}
	return i
}

func (r *reader) join(tails, heads map[int]bool, s *dot.Statement, written settings, in *scope) {
	sortedHeads := slices.Sorted(maps.Keys(heads))
	for _, from := range slices.Sorted(maps.Keys(tails)) {
		for _, to := range sortedHeads {
			e := r.between[[2]int{from, to}]
			if e == nil || !r.strict() {
				e = &edge{from: from, to: to, settings: in.defaults(func(s *scope) settings { return s.edgeDefaults })}
				r.edges, r.between[[2]int{from, to}] = append(r.edges, e), e
			}
			e.statements = append(e.statements, s)
			e.settings.apply(written)
		}
	}
}
