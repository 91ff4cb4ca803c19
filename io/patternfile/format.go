package patternfile

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"zonescope/engine/pattern"
	"zonescope/io/patternfile/internal/dot"
)

// Format returns f's text, in UTF-8, with the fewest changes that make it describe p.
// The IDs in p link its states and transitions to f's statements. With other IDs,
// or none, the result is still correct, but keeps less of f's text. States and
// transitions keep their place in the text, so their order may differ from p's.
func (f *File) Format(p *pattern.Pattern) []byte {
	text, err := f.rewrite(p)
	if err != nil { // only a bug gets here; writing the text afresh at least saves the pattern
		text, _ = New().rewrite(p)
	}
	return []byte(text)
}

// rewrite edits the text in steps, and parses it again after each. That way no step has
// to predict how defaults and subgraphs affect the result of the steps before it.
func (d *document) rewrite(p *pattern.Pattern) (string, *dot.Error) {
	t := newTarget(d, p)
	steps := []struct {
		edit   func(*editor)
		rounds int // at most; a step ends when it finds nothing to change
	}{{t.split, dot.MaxDepth}, {t.restructure, 1}, {t.declare, 1}, {t.setAttributes, 1 + max(len(graphFields), len(stateFields))}}
	for _, step := range steps {
		for range step.rounds {
			e := newEditor(d)
			step.edit(e)
			if len(e.edits) == 0 {
				break
			}
			edited, err := read(e.result(), budget{math.MaxInt, math.MaxInt})
			if err != nil {
				return "", err
			}
			d = edited
		}
	}
	return d.text, nil
}

// target is the pattern to be written, and how it corresponds to the original text.
type target struct {
	*pattern.Pattern
	// names gives the new name of each node that stays, by its old one.
	names map[string]string
	// becomes maps each edge of the original text to its transition. A deleted edge has no entry.
	becomes map[edgeKey]*pattern.Transition
}

// edgeKey identifies an edge by its ends and its rank among the edges with those ends.
// Unlike an index, that stays valid when statements are split.
type edgeKey struct {
	from, to string
	nth      int
}

// keysOf returns the key of each transition of p.
func keysOf(p *pattern.Pattern) []edgeKey {
	keys, seen := make([]edgeKey, len(p.Transitions)), map[edgeKey]int{}
	for i, t := range p.Transitions {
		pair := edgeKey{from: p.States[t.From].Name, to: p.States[t.To].Name}
		keys[i] = edgeKey{pair.from, pair.to, seen[pair]}
		seen[pair]++
	}
	return keys
}

func newTarget(d *document, p *pattern.Pattern) *target {
	t := &target{p.Clone(), map[string]string{}, map[edgeKey]*pattern.Transition{}}
	taken := map[string]bool{}
	for i := range t.States {
		state := &t.States[i]
		written := dot.Writable(state.Name)
		state.Name = written
		for n := 2; taken[state.Name]; n++ { // DOT would merge two nodes with the same name
			state.Name = fmt.Sprintf("%s_%d", written, n)
		}
		taken[state.Name] = true
		if state.ID >= 1 && state.ID <= len(d.nodes) {
			if _, claimed := t.names[d.nodes[state.ID-1].name]; !claimed {
				t.names[d.nodes[state.ID-1].name] = state.Name
			}
		}
	}
	// The transitions go into the order that they will have in the text.
	claimed := map[int]bool{}
	for i := range t.Transitions {
		id := &t.Transitions[i].ID
		if *id < 1 || *id > len(d.edges) || claimed[*id] {
			*id = math.MaxInt
		}
		claimed[*id] = true
	}
	slices.SortStableFunc(t.Transitions, func(a, b pattern.Transition) int { return cmp.Compare(a.ID, b.ID) })
	old := keysOf(d.pattern)
	for i, transition := range t.Transitions {
		if transition.ID != math.MaxInt {
			t.becomes[old[transition.ID-1]] = &t.Transitions[i]
		}
	}
	return t
}
