package model

import (
	"slices"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"zonescope/engine/pattern"
	"zonescope/internal/geom"
	"zonescope/ui/editor/internal/edit"
)

// hand works a canvas that shows the drawing one to one: round states of radius
// 24, a and b with an arrow between them, and c.
type hand struct {
	*Controller
	edits []*pattern.Pattern
	now   time.Time
}

var a, b, c, empty = geom.Pt(100, 100), geom.Pt(300, 100), geom.Pt(200, 250), geom.Pt(452, 347)

func newHand() *hand {
	h := &hand{now: time.Unix(1, 0)}
	h.Controller = NewController(New(func(next *pattern.Pattern, _ bool) { h.edits = append(h.edits, next) }))
	p := &pattern.Pattern{}
	for _, at := range []geom.Point{a, b, c} {
		p = edit.AddState(p, pattern.State{}, at)
	}
	h.model.Open(edit.Connect(p, 0, 1))
	h.size = geom.Pt(600, 400)
	return h
}

func (h *hand) hold(button Button, keys Pointer, points ...geom.Point) Pointer {
	keys.At, h.now = points[0], h.now.Add(100*time.Millisecond)
	h.Press(keys, button, h.now)
	for i, to := range points[1:] {
		for step := 1.0; step <= 8; step++ {
			keys.At = points[i].Toward(to, step/8)
			h.Move(keys)
		}
	}
	return keys
}

// stroke is a click at one point, or a drag through several.
func (h *hand) stroke(points ...geom.Point) { h.Release(h.hold(Primary, Pointer{}, points...)) }

func expect[T any](t *testing.T, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestDragsThatChangeTransitions(t *testing.T) {
	below := geom.Pt(0, 24)
	head, middle := b.Sub(geom.Pt(29, 0)), a.Midpoint(b)
	for name, test := range map[string]struct {
		strokes [][]geom.Point
		want    []pattern.Transition
	}{
		"rim to state":    {[][]geom.Point{{a.Add(below), c}}, []pattern.Transition{{To: 1}, {To: 2}}},
		"rim to itself":   {[][]geom.Point{{c.Add(below), empty, c}}, []pattern.Transition{{To: 1}, {From: 2, To: 2}}},
		"rim to nowhere":  {[][]geom.Point{{b.Add(below), c, empty}}, []pattern.Transition{{To: 1}, {From: 1, To: 3}}},
		"head to state":   {[][]geom.Point{{head, c}}, []pattern.Transition{{To: 2}}},
		"head to nowhere": {[][]geom.Point{{head, empty}}, []pattern.Transition{{To: 3}}},
		"tail to state":   {[][]geom.Point{{middle}, {a.Add(geom.Pt(24, 0)), c}}, []pattern.Transition{{From: 2, To: 1}}},
		"bend":            {[][]geom.Point{{middle, geom.Pt(200, 40)}}, []pattern.Transition{{To: 1, Bend: 60}}},
	} {
		t.Run(name, func(t *testing.T) {
			h := newHand()
			for _, stroke := range test.strokes {
				h.stroke(stroke...)
			}
			if len(h.edits) != 1 {
				t.Fatalf("%d edits, want one", len(h.edits))
			}
			expect(t, h.edits[0].Transitions, test.want)
			expect(t, len(h.edits[0].States), max(3, test.want[len(test.want)-1].To+1))
		})
	}
}

func TestWhatChangesNothingIsNoEdit(t *testing.T) {
	h := newHand()
	h.stroke(a, empty, a)
	h.stroke(a.Midpoint(b), c, a.Midpoint(b).Add(geom.Pt(0, 2)))
	h.stroke(c.Add(geom.Pt(0, 24)), c.Add(geom.Pt(6, 26)))
	h.stroke(c, c.Add(geom.Pt(2, 2)))
	h.hold(Primary, Pointer{}, a, empty)
	h.Abandon()
	h.Release(Pointer{At: empty})
	expect(t, len(h.edits), 0)
	expect(t, geom.Point(h.model.Pattern().States[0].Pos), a)
}

func TestMovesSnapToTheGridAndToOtherStates(t *testing.T) {
	h := newHand()
	position := func(state int) geom.Point { return geom.Point(h.model.Pattern().States[state].Pos) }
	h.stroke(c, empty)
	expect(t, position(2), geom.Pt(450, 350))
	h.Release(h.hold(Primary, Pointer{Free: true}, position(2), geom.Pt(453, 203)))
	expect(t, position(2), geom.Pt(453, 203))
	h.stroke(b, geom.Pt(448, 101))
	expect(t, position(1), geom.Pt(453, 100))
}

func TestSelecting(t *testing.T) {
	h := newHand()
	h.stroke(geom.Pt(20, 20), geom.Pt(290, 140))
	expect(t, h.model.Selection(), edit.Selection{States: []int{0, 1}, Transitions: []int{0}})
	for _, at := range []geom.Point{c, a} {
		h.Release(h.hold(Primary, Pointer{Extend: true}, at))
	}
	expect(t, h.model.Selection().States, []int{1, 2})

	h.stroke(c, c.Add(geom.Pt(50, 50)))
	expect(t, geom.Point(h.edits[0].States[1].Pos), b.Add(geom.Pt(50, 50)))
	expect(t, geom.Point(h.edits[0].States[0].Pos), a)
	h.stroke(empty)
	expect(t, h.model.Selection().Count(), 0)
}

func TestDoubleClicks(t *testing.T) {
	h := newHand()
	var written []pattern.Place
	h.OnWrite = func(part pattern.Part, index int) { written = append(written, pattern.Place{Part: part, Index: index}) }
	for _, at := range []geom.Point{empty, b, a.Midpoint(b)} {
		h.stroke(at)
		h.stroke(at)
	}
	h.stroke(c)
	h.now = h.now.Add(time.Second)
	h.stroke(c)
	expect(t, written, []pattern.Place{{Part: pattern.StateLabel, Index: 1}, {Part: pattern.Guard}})
	expect(t, h.model.Pattern().States[3].Pos, pattern.Point{X: 450, Y: 350})
}

func TestZoomAndPan(t *testing.T) {
	h := newHand()
	h.ZoomAt(b, 2)
	expect(t, []geom.Point{h.Screen(b), h.Screen(a)}, []geom.Point{b, {X: -100, Y: 100}})
	h.Release(h.hold(Secondary, Pointer{}, b, b.Add(geom.Pt(40, 80))))
	expect(t, h.Screen(b), geom.Pt(340, 180))

	bounds := h.model.Diagram().Bounds
	h.Follow(bounds)
	if h.Viewport().Covers(bounds) {
		t.Error("a view that the user chose was taken away")
	}
	h.Fit(bounds)
	if !h.Viewport().Covers(bounds) {
		t.Error("Fit leaves something out")
	}
	h.Follow(bounds.Grow(500))
	if !h.Viewport().Covers(bounds.Grow(500)) {
		t.Error("a fitted view does not follow the drawing")
	}
	expect(t, len(h.edits), 0)
}

func TestDrops(t *testing.T) {
	h := newHand()
	landed := []bool{h.Drop(pattern.State{Accepting: true}, b), h.Drop(pattern.State{Label: "v > 1"}, empty), h.Drop(pattern.State{}, geom.Pt(-5, 50))}
	h.Drop(pattern.State{Label: "w > 2"}, empty)
	states := h.model.Pattern().States
	if !slices.Equal(landed, []bool{true, true, false}) || len(states) != 4 || !states[1].Accepting || states[3].Label != "v > 1, w > 2" {
		t.Errorf("landed %v, with the states %+v", landed, states)
	}
}
