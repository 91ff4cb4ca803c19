package edit

import (
	"math"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/geom"
	"zonescope/internal/pane/panetest"
)

func arrows(p *pattern.Pattern) (names []string) {
	for _, t := range p.Transitions {
		names = append(names, p.States[t.From].Name+">"+p.States[t.To].Name)
	}
	return names
}

func expect[T any](t *testing.T, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestDeleteTakesAStatesTransitionsAlong(t *testing.T) {
	p := panetest.Ringing()
	p.Deciding = "crest"
	next := Delete(p, Selection{States: []int{1}, Transitions: []int{3}})
	expect(t, arrows(next), []string{"fall>trough", "fall>done"})
	expect(t, []string{next.Name, next.Deciding}, []string{"ringing", ""})
	expect(t, len(p.Transitions), 5)
}

func TestRename(t *testing.T) {
	p := panetest.Ringing()
	p.Deciding = "crest"
	for _, name := range []string{"", "fall"} {
		if _, err := Rename(p, 1, name); err == nil {
			t.Errorf("%q was accepted", name)
		}
	}
	next, _ := Rename(p, 1, "top")
	expect(t, next.Deciding, "top")
}

func TestOnlyTheFirstStateStartsByItself(t *testing.T) {
	p := AddState(AddState(&pattern.Pattern{}, pattern.State{}, geom.Pt(1, 2)), pattern.State{}, geom.Point{})
	expect(t, p.States, []pattern.State{{Name: "s1", Initial: true, Placed: true, Pos: pattern.Point{X: 1, Y: 2}}, {Name: "s2", Placed: true}})
}

func TestPasteBringsTransitionsAndParameters(t *testing.T) {
	p := panetest.Ringing()
	p.Params, p.States[2].Label, p.States[2].ID = "depth = 10, other = 1", "v < -depth", 7
	part, ok := Decode(Encode(Copy(p, []int{1, 2})))
	if !ok {
		t.Fatal("the copy cannot be read")
	}
	again, added := Paste(p, part, geom.Pt(10, 0))
	expect(t, added, Selection{States: []int{5, 6}, Transitions: []int{5}})
	expect(t, arrows(again)[5], "crest2>fall2")
	expect(t, again.States[6], pattern.State{Name: "fall2", Label: "v < -depth", Pos: pattern.Point{X: 10}, Placed: true})
	expect(t, again.Params, p.Params)

	elsewhere, _ := Paste(&pattern.Pattern{}, part, geom.Point{})
	expect(t, elsewhere.Params, "depth = 10")
}

func TestDecodeRefusesOtherText(t *testing.T) {
	for _, text := range []string{"", "v > 1", `{"States":[{}]}`, clipboardTag + "{", clipboardTag + "{}"} {
		if _, ok := Decode(text); ok {
			t.Errorf("%q was taken for states", text)
		}
	}
	part, _ := Decode(clipboardTag + `{"States":[{}],"Transitions":[{"To":5},{"From":-1}]}`)
	expect(t, len(part.Transitions), 0)
}

func TestComparison(t *testing.T) {
	p := &pattern.Pattern{Params: "limit = 1"}
	expect(t, Comparison(p, signal.Channel{Name: "Engine Speed"}, 0.1+0.2, ""), "`Engine Speed` > 0.3")
	expect(t, Comparison(p, signal.Channel{Name: "limit"}, math.NaN(), ""), "`limit` > 0")
	expect(t, Comparison(p, signal.Channel{Name: "on", Kind: signal.Flag}, 0.5, ""), "on == 1")
	expect(t, Comparison(p, signal.Channel{Name: "gear", Kind: signal.Text}, 0, "it's"), "gear == 'it''s'")
}

func TestParametersRefuseWhatWouldGarbleTheList(t *testing.T) {
	p := &pattern.Pattern{Params: "a = 1, b = 2 s"}
	for _, value := range []string{"", "1 +", "1, c = 2", "'open"} {
		for _, name := range []string{"a", "b"} {
			if next, err := SetParameter(p, name, value); err == nil {
				t.Errorf("%s = %q gives %q", name, value, next.Params)
			}
		}
	}
	for _, definition := range []string{"", "c", "a = 3", "two words = 1", "= 1", "c ="} {
		if next, err := AddParameter(p, definition); err == nil {
			t.Errorf("%q gives %q", definition, next.Params)
		}
	}
	next, err := AddParameter(p, " c=20 ms")
	if err != nil || !slices.Equal(ParameterNames(next), []string{"a", "b", "c"}) {
		t.Errorf("got %v, %v", next, err)
	}
}
