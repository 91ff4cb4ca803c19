package patternfile

import "zonescope/engine/pattern"

// prose is the value of a setting, which may be nil, as [dot.ID.Prose] gives it.
func (d *document) prose(s *setting) (string, []int) {
	if s == nil {
		return "", nil
	}
	return s.Value.Prose(d.text)
}

// interpret makes the pattern that the nodes and edges describe.
func (r *reader) interpret() *pattern.Pattern {
	p := &pattern.Pattern{Name: r.graph.Name.Value(r.text)}
	readFields(r, graphFields, r.settings, p)
	for i, n := range r.nodes {
		p.States = append(p.States, pattern.State{Name: n.name, ID: i + 1})
		readFields(r, stateFields, n.settings, &p.States[i])
	}
	for i, e := range r.edges {
		p.Transitions = append(p.Transitions, pattern.Transition{From: e.from, To: e.to, ID: i + 1})
		readFields(r, transitionFields, e.settings, &p.Transitions[i])
	}
	return p
}

func readFields[T any](r *reader, fields []field[T], from settings, into *T) {
	for _, f := range fields {
		s := from[f.key]
		if s == nil || r.err != nil {
			continue
		}
		value, _ := r.prose(s)
		r.left.valueBytes -= s.Value.End - s.Value.Start
		if r.left.valueBytes < 0 {
			r.err = s.Value.Errorf("with all their repeats, the attributes come to more than %d MB", maxValueBytes>>20)
		} else if !f.read(into, value) {
			r.err = s.Value.Errorf("%s is 1 or 0, not %.20q", f.key, value)
		}
	}
}
