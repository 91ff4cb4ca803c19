package diagram

import (
	"fmt"
	"testing"

	"zonescope/engine/pattern"
	"zonescope/internal/pane/panetest"
	"zonescope/ui/editor/internal/edit"
)

func checkApart(t *testing.T, p *pattern.Pattern) {
	t.Helper()
	rects := occupied(p)
	if len(rects) != len(p.States) {
		t.Fatalf("%d of %d states are placed", len(rects), len(p.States))
	}
	for i, a := range rects {
		for k, b := range rects[:i] {
			if a.Grow(2 * HeadLength).Touches(b) {
				t.Fatalf("%s crowds %s", p.States[i].Name, p.States[k].Name)
			}
		}
	}
}

func TestLayoutKeepsStatesApartAndTheMeaning(t *testing.T) {
	for _, states := range []int{0, 1, 2, 3, 5, 8, 13, 50, 200} {
		p := panetest.RandomPattern(uint64(states), states)
		arranged := Arrange(p)
		checkApart(t, arranged)
		if !arranged.SameMeaning(p) || !edit.Same(arranged, Arrange(p)) {
			t.Errorf("%d states: the layout changes the meaning, or differs from run to run", states)
		}
	}
}

func TestRingingIsLegibleInASmallPane(t *testing.T) {
	d := New(Arrange(panetest.Ringing()))
	if size := d.Bounds.Size(); min(smallPane.X/size.X, smallPane.Y/size.Y) < 0.85 {
		t.Errorf("it measures %v", size)
	}
	for i, link := range d.Links {
		if step := link.Path.End().Sub(link.Path[0]); step.X != 0 && step.Y != 0 || link.Leader != nil {
			t.Errorf("arrow %d slants, or its guard is far off", i)
		}
	}
}

func TestMissingLeavesPlacedStatesAlone(t *testing.T) {
	whole := Arrange(panetest.RandomPattern(1, 12))
	if PlaceMissing(whole) != whole {
		t.Error("a placed pattern was copied")
	}
	filled := PlaceMissing(edit.Change(whole, func(s *pattern.State) { s.Placed = false }, 2, 3, 4, 9))
	checkApart(t, filled)
	for _, i := range []int{0, 1, 5, 11} {
		if filled.States[i] != whole.States[i] {
			t.Errorf("state %d has moved", i)
		}
	}
}

func TestManyMissingStatesGoUnderTheOthers(t *testing.T) {
	p := panetest.RandomPattern(2, 60)
	p.States[7].Pos, p.States[7].Placed = pattern.Point{X: 200, Y: 300}, true
	filled := PlaceMissing(p)
	checkApart(t, filled)
	if filled.States[7] != p.States[7] || !filled.SameMeaning(p) {
		t.Error("more has changed than the missing positions")
	}
}

func TestMakeRoom(t *testing.T) {
	before := &pattern.Pattern{Transitions: []pattern.Transition{{From: 0, To: 1}}}
	for i := range 9 {
		before.States = append(before.States, pattern.State{Name: "s", Placed: true, Pos: pattern.Point{X: float64(i % 3 * 100), Y: float64(i / 3 * 100)}})
	}
	if !edit.Same(MakeRoom(before, before), before) {
		t.Error("states moved though nothing grew")
	}
	checkApart(t, MakeRoom(edit.Require(before, 4, "abs(speed - set_point) > 10, torque > 100, gear == 3, load < 1, a_long_name > 1"), before))

	guarded, _ := edit.SetText(before, pattern.Guard, 0, "20 ms <= stay <= 2 s")
	if New(guarded).Links[0].Leader == nil || New(MakeRoom(guarded, before)).Links[0].Leader != nil {
		t.Error("the guard should lack room at first, and then have it")
	}
}

func BenchmarkAll(b *testing.B) {
	tangle := func(states, transitions int) *pattern.Pattern {
		p := panetest.RandomPattern(1, states)
		for i := range transitions {
			p.Transitions = append(p.Transitions, pattern.Transition{From: i % states, To: i / states % states, Guard: "c < 1"})
		}
		return p
	}
	for _, p := range []*pattern.Pattern{tangle(5, 0), tangle(50, 0), tangle(2000, 0), tangle(40, 1600), tangle(2, 20000)} {
		b.Run(fmt.Sprint(len(p.States), " states ", len(p.Transitions), " transitions"), func(b *testing.B) {
			for b.Loop() {
				Arrange(p)
			}
		})
	}
}
