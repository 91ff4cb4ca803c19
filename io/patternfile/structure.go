package patternfile

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"zonescope/engine/pattern"
	"zonescope/io/patternfile/internal/dot"
)

// needsParallels reports whether a strict graph would merge some of t's transitions.
func (t *target) needsParallels() bool {
	return slices.ContainsFunc(keysOf(t.Pattern), func(key edgeKey) bool { return key.nth > 0 })
}

// keepsEnds reports whether a transition, which may be nil, joins the same nodes as the edge that it came from.
func (t *target) keepsEnds(key edgeKey, transition *pattern.Transition) bool {
	from, fromStays := t.names[key.from]
	to, toStays := t.names[key.to]
	return transition != nil && fromStays && toStays && from == t.States[transition.From].Name && to == t.States[transition.To].Name
}

// split replaces a statement about several nodes or edges with one statement for each,
// if any of them is going to change.
func (t *target) split(e *editor) {
	edges, changed := map[*dot.Statement][]*edge{}, map[*dot.Statement]bool{}
	dropsStrict, rewired := e.strict() && t.needsParallels(), false
	for i, key := range keysOf(e.pattern) {
		transition := t.becomes[key]
		moves := dropsStrict || !t.keepsEnds(key, transition)
		rewired = rewired || moves
		for _, s := range e.edges[i].statements {
			edges[s] = append(edges[s], e.edges[i])
			changed[s] = changed[s] || moves || differ(transitionFields, &e.pattern.Transitions[i], transition)
		}
	}
	e.graph.Body.Walk(func(s *dot.Statement) bool {
		if s.Kind != dot.Nodes || s.Simple() || len(s.Ends) == 1 && s.Ends[0].Subgraph != nil {
			return true
		}
		if changed[s] || t.losesNode(e, s) || rewired && slices.ContainsFunc(s.Ends, dependsOnEdges) {
			e.replace(s.Range, e.keptComments(e.betweenParts(s)...)+strings.Join(e.expand(s, edges[s]), e.lineBreak(s)))
			return false
		}
		return true
	})
}

// dependsOnEdges reports whether changing some edge might change which nodes end stands for.
func dependsOnEdges(end dot.End) bool {
	return end.Subgraph != nil && (len(end.Name.Parts) > 0 ||
		slices.ContainsFunc(end.Subgraph.Statements, func(s *dot.Statement) bool { return !s.Simple() || len(s.Ends) > 1 }))
}

func (t *target) losesNode(e *editor, s *dot.Statement) bool {
	return slices.ContainsFunc(s.Ends, func(end dot.End) bool {
		return slices.ContainsFunc(end.Nodes, func(n dot.Node) bool {
			_, stays := t.names[n.Name.Value(e.text)]
			return !stays
		})
	})
}

// betweenParts lists the ranges of s that expand does not copy. Their comments must be kept.
func (d *document) betweenParts(s *dot.Statement) (gaps []dot.Range) {
	at := s.Start
	for _, end := range s.Ends {
		if end.Subgraph != nil {
			gaps, at = append(gaps, dot.Range{Start: at, End: end.Start}), end.End
		}
	}
	return append(gaps, dot.Range{Start: at, End: s.Lists.Start}, dot.Range{Start: s.Lists.End, End: s.End})
}

// expand rewrites s as statements about one node or edge each.
func (d *document) expand(s *dot.Statement, edges []*edge) (statements []string) {
	ending := strings.TrimSuffix(" "+s.Lists.Of(d.text), " ") + ";"
	chain := !slices.ContainsFunc(s.Ends, func(end dot.End) bool { return len(end.Nodes) != 1 })
	withPort := map[string]string{}
	for _, end := range s.Ends {
		if end.Subgraph != nil {
			statements = append(statements, end.Of(d.text))
		}
		for _, n := range end.Nodes {
			withPort[n.Name.Value(d.text)] = n.Of(d.text)
			if len(s.Ends) == 1 {
				statements = append(statements, n.Of(d.text)+ending)
			} else if !chain {
				statements = append(statements, n.Name.Of(d.text)+";")
			}
		}
	}
	written := func(node int) string { return cmp.Or(withPort[d.nodes[node].name], dot.Name(d.nodes[node].name)) }
	for _, e := range edges {
		statements = append(statements, written(e.from)+" -> "+written(e.to)+ending)
	}
	return statements
}

// restructure renames and deletes nodes, and reconnects and deletes edges.
func (t *target) restructure(e *editor) {
	dropsStrict := e.strict() && t.needsParallels()
	if dropsStrict {
		e.replace(e.graph.Strict, "")
	}
	becomes := map[*dot.Statement]*pattern.Transition{}
	for i, key := range keysOf(e.pattern) {
		for n, s := range e.edges[i].statements {
			if n == 0 || !dropsStrict { // the repeats would become edges of their own
				becomes[s] = t.becomes[key]
			}
		}
	}
	e.graph.Body.Walk(func(s *dot.Statement) bool {
		switch transition := becomes[s]; {
		case !s.Simple() || len(s.Ends) == 1 && !t.losesNode(e, s):
			for _, end := range s.Ends {
				for _, n := range end.Nodes {
					e.rename(n, t.names[n.Name.Value(e.text)])
				}
			}
		case transition == nil:
			t.drop(e, s)
		default:
			e.rename(s.Ends[0].Nodes[0], t.States[transition.From].Name)
			e.rename(s.Ends[1].Nodes[0], t.States[transition.To].Name)
		}
		return true
	})
}

func (e *editor) rename(n dot.Node, name string) {
	if n.Name.Value(e.text) != name {
		e.replace(n.Name.Range, dot.Name(name))
	}
}

// drop deletes a simple statement. If it introduced a node that stays and has no
// statement of its own, that node's name takes its place.
func (t *target) drop(e *editor, s *dot.Statement) {
	var left []string
	for _, end := range s.Ends {
		n := e.nodes[e.byName[end.Nodes[0].Name.Value(e.text)]]
		if name, stays := t.names[n.name]; stays && n.first == s && n.last == nil {
			left = append(left, dot.Name(name)+";")
		}
	}
	if len(left) == 0 {
		e.remove(s.Range)
	} else {
		e.replace(s.Range, e.keptComments(s.Range)+strings.Join(slices.Compact(left), e.lineBreak(s)))
	}
}

// declare adds a bare statement for each state and transition that needs one.
func (t *target) declare(e *editor) {
	var nodes, edges []string
	for i, state := range t.States {
		at, exists := e.byName[state.Name]
		if !exists || differ(stateFields, &e.pattern.States[at], &t.States[i]) && (e.nodes[at].last == nil || !e.nodes[at].last.Simple()) {
			nodes = append(nodes, dot.Name(state.Name)+";")
		}
	}
	for _, transition := range t.Transitions {
		if transition.ID == math.MaxInt {
			edges = append(edges, dot.Name(t.States[transition.From].Name)+" -> "+dot.Name(t.States[transition.To].Name)+";")
		}
	}
	e.addStatements(e.afterNodes(), nodes)
	e.addStatements(len(e.graph.Body.Statements), edges)
}

// afterNodes counts the graph's statements up to the last that introduces or
// describes a node. Without nodes, that is all of them.
func (d *document) afterNodes() int {
	statements, latest := d.graph.Body.Statements, -1
	for _, n := range d.nodes {
		latest = max(latest, cmp.Or(n.last, n.first).Start)
	}
	if i := slices.IndexFunc(statements, func(s *dot.Statement) bool { return s.End > latest }); latest >= 0 {
		return i + 1
	}
	return len(statements)
}
