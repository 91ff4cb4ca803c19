package diagram

import (
	"math"
	"strings"
	"testing"

	"zonescope/engine/pattern"
	"zonescope/internal/geom"
	"zonescope/internal/pane/panetest"
)

func TestCaptionsStayClear(t *testing.T) {
	for seed := range uint64(60) {
		d := New(Arrange(panetest.RandomPattern(seed, 2+int(seed%12))))
		for i, link := range d.Links {
			if len(link.Caption.Lines) == 0 {
				continue
			}
			for k, node := range d.Nodes {
				if link.Caption.Touches(node.Box.Rect) {
					t.Errorf("seed %d: guard %d is on state %d", seed, i, k)
				}
			}
			for k, other := range d.Links {
				if other.Path.Crosses(link.Caption.Rect) || k != i && link.Caption.Touches(other.Caption.Rect) {
					t.Errorf("seed %d: guard %d is on transition %d", seed, i, k)
				}
			}
		}
	}
}

func placed(points ...geom.Point) *pattern.Pattern {
	p := &pattern.Pattern{}
	for _, at := range points {
		p.States = append(p.States, pattern.State{Name: "s", Pos: pattern.Point(at), Placed: true})
	}
	return p
}

func TestArrowsNeverLieOnEachOther(t *testing.T) {
	for heading := 0.0; heading < 360; heading += 25 {
		p := placed(geom.Point{}, geom.Heading(heading).Mul(220))
		p.Transitions = []pattern.Transition{{To: 1, Bend: 15}}
		for range 4 {
			p.Transitions = append(p.Transitions, pattern.Transition{To: 1}, pattern.Transition{From: 1}, pattern.Transition{}, pattern.Transition{}, pattern.Transition{})
			links := New(p).Links
			for i, a := range links {
				for k, b := range links[:i] {
					apart := 0.0
					for share := 0.0; share < 1; share += 0.1 {
						at, _ := a.Path.At(share)
						apart = max(apart, b.Path.Distance(at))
					}
					if apart < 12 {
						t.Fatalf("at %g°, arrows %d and %d of %d part by only %.1f", heading, i, k, len(links), apart)
					}
				}
			}
		}
	}
}

func TestArrowsRunFromRimToRimAroundOtherStates(t *testing.T) {
	p := placed(geom.Pt(0, 0), geom.Pt(150, 0), geom.Pt(300, 0))
	p.Transitions = []pattern.Transition{{From: 0, To: 2}, {From: 2, To: 0}, {From: 0, To: 1}, {From: 0, To: 0}}
	d := New(p)
	for i, link := range d.Links {
		from, to := d.Nodes[p.Transitions[i].From].Box, d.Nodes[p.Transitions[i].To].Box
		if off := math.Abs(from.Distance(link.Path[0])) + math.Abs(to.Distance(link.Path.End())); off > 0.1 {
			t.Errorf("arrow %d ends %g off the rims", i, off)
		}
		if i < 2 && link.Path.Crosses(d.Nodes[1].Box.Rect) {
			t.Errorf("arrow %d runs through the state between", i)
		}
	}
}

func TestABentArrowPassesThroughThePointer(t *testing.T) {
	p := placed(geom.Pt(0, 0), geom.Pt(300, 100))
	for _, pointer := range []geom.Point{{X: 150, Y: -40}, {X: 90, Y: 120}, {X: 220, Y: 20}} {
		p.Transitions = []pattern.Transition{{To: 1}}
		p.Transitions[0].Bend = New(p).BendThrough(p.Transitions[0], pointer)
		if off := New(p).Links[0].Path.Distance(pointer); off > 1 {
			t.Errorf("the arrow misses %v by %.1f", pointer, off)
		}
	}
}

func TestStatesHoldTheirText(t *testing.T) {
	for _, label := range []string{"", "v > 1", "a > 1, b > 2 or not (c > 3, d > 4)", strings.Repeat("long_name + ", 5000), "a\n>\t1"} {
		node := NewNode(pattern.State{Name: "a rather long name", Label: label, Accepting: true})
		for _, line := range node.Caption.Lines {
			text := geom.Around(node.Caption.Centre(line), geom.Pt(line.Style.Width(line.Text), line.Style.Size))
			if max(node.Box.Distance(text.Min), node.Box.Distance(text.Max)) > -AcceptingRing {
				t.Errorf("%q sticks out", line.Text)
			}
		}
		if size := node.Box.Size(); size.X > 300 || size.Y > 400 {
			t.Errorf("a state of %v swallows the drawing", size)
		}
	}
}

func TestConditionsBreakWhereTheyReadBest(t *testing.T) {
	var lines []string
	for _, line := range NewNode(pattern.State{Label: "min(a, b) > 1, when(abs(setpoint - delay(setpoint, 1 ns)) <= band) or c < 1"}).Caption.Lines[1:] {
		lines = append(lines, line.Text)
	}
	if got := strings.Join(lines, "|"); got != "min(a, b) > 1,|when(abs(setpoint|- delay(setpoint, 1 ns)) <= band)|or c < 1" {
		t.Errorf("got %s", got)
	}
}

func TestOddPositionsGiveFiniteGeometry(t *testing.T) {
	p := placed(geom.Pt(0, 0), geom.Pt(0, 0), geom.Pt(5, 5), geom.Pt(1e300, -1e300))
	p.Transitions = []pattern.Transition{{To: 1, Guard: "c < 1"}, {To: 2}, {To: 3, Bend: 1e300}, {From: 3, To: 3, Bend: -1e300}}
	if size := New(p).Bounds.Size().Length(); math.IsNaN(size) || math.IsInf(size, 0) {
		t.Errorf("the drawing measures %g", size)
	}
}

func TestALongConditionInBracketsBreaksBetweenItsClauses(t *testing.T) {
	got := wrap("when(abs(jump) <= tolerance, not missing(setpoint))", conditionStyle, conditionWidth, widestCondition)
	if len(got) != 2 || got[0] != "when(abs(jump) <= tolerance," {
		t.Errorf("the lines are %q", got)
	}
}
