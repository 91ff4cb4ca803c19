package edit

import (
	"slices"
	"testing"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/io/patternfile"
)

func parse(t *testing.T, body string) *pattern.Pattern {
	t.Helper()
	file, err := patternfile.Parse("test.dot", []byte("digraph {"+body+"}"))
	if err != nil {
		t.Fatal(err)
	}
	return file.Pattern
}

func TestACureLeavesNoProblem(t *testing.T) {
	const ends = `a [init=1]; z [match=1]; `
	check := func(p *pattern.Pattern) pattern.Problems {
		return pattern.Check(p, pattern.CheckOptions{Header: &signal.Header{Channels: []signal.Channel{{Name: "speed"}}}})
	}
	for _, c := range []struct{ broken, label, mended string }{
		{`a [init=1]; b [match=1, label="speed < 1"]; a -> b`, "End after b", `a [init=1]; b [label="speed < 1"]; found [match=1]; a -> b -> found`},
		{`a [init=1, match=1]`, "End after a", `a [init=1]; found [match=1]; a -> found`},
		{`a; z [match=1]; a -> z`, "Start in a", ends + `a -> z`},
		{`a [init=1]; z; a -> z`, "End in z", ends + `a -> z`},
		{`a [init=1, label="speed > 1"]`, "End after a", `a [init=1, label="speed > 1"]; found [match=1]; a -> found`},
		{ends + `a -> z; a -> b`, "Connect b to z", ends + `a -> z; a -> b -> z`},
		{`b; z [match=1]; a [init=1]; b -> z`, "Connect a to b", `b; z [match=1]; a [init=1]; b -> z; a -> b`},
		{ends + `a -> z; b`, "Delete b", ends + `a -> z`},
		{ends + `params="k = 1, d = 2"; a -> z [guard="c < d"]`, "Remove it", ends + `params="d = 2"; a -> z [guard="c < d"]`},
		{ends + `a -> b [reset="d, c"]; b -> z [guard="c < 1"]`, "Remove the reset", ends + `a -> b [reset="c"]; b -> z [guard="c < 1"]`},
		{ends + `deciding="gone"; a -> z`, "Do without one", ends + `a -> z`},
	} {
		p := parse(t, c.broken)
		cure := CureFor(p, check(p)[0])
		if cure.Label != c.label {
			t.Errorf("%s: the cure is %q, want %q", c.broken, cure.Label, c.label)
			continue
		}
		if got := cure.Apply(); !got.SameMeaning(parse(t, c.mended)) || len(check(got)) > 0 {
			t.Errorf("%s: the cure gives %+v, with the problems %v", c.broken, got, check(got))
		}
	}
}

func TestThereIsNoCureWhereTheUserMustChoose(t *testing.T) {
	for _, broken := range []string{
		`a; b; z [match=1]; a -> z; b -> z`,
		`a [init=1]; a -> b; a -> c`,
		`a [init=1]; y [match=1]; z [match=1]; a -> y; a -> z; a -> b`,
		`a [init=1]; z [match=1]; a -> z [guard="c < 1, c > 2"]`,
	} {
		p := parse(t, broken)
		if cure := CureFor(p, pattern.Check(p, pattern.CheckOptions{})[0]); cure.Label != "" {
			t.Errorf("%s: offered %q", broken, cure.Label)
		}
	}
}

func TestAnAcceptingStateWithAConditionLeadsToANewEnd(t *testing.T) {
	const fast, meant = `fast [init=1, label="v > 9"]; `, `braking [label="a < 0"]; found [match=1]; fast -> braking -> found`
	for name, c := range map[string]struct{ before, after, want string }{
		"marked last":  {`braking [label="a < 0"]; fast -> braking`, `braking [match=1, label="a < 0"]; fast -> braking`, meant},
		"typed last":   {`braking [match=1]; fast -> braking`, `braking [match=1, label="a < 0"]; fast -> braking`, meant},
		"marked again": {meant, `braking [match=1, label="a < 0"]; found [match=1]; fast -> braking -> found`, meant},
		"in a cycle":   {`b [label="a < 0"]; fast -> b -> fast`, `b [match=1, label="a < 0"]; fast -> b -> fast`, ""},
		"as it was":    {`b [match=1, label="a < 0"]; fast -> b`, `b [match=1, label="a < 1"]; fast -> b`, ""},
	} {
		got, states := EndAfterConditions(parse(t, fast+c.after), parse(t, fast+c.before))
		want, wantStates := c.want, []int{1}
		if want == "" {
			want, wantStates = c.after, nil
		}
		if !got.SameMeaning(parse(t, fast+want)) || !slices.Equal(states, wantStates) {
			t.Errorf("%s: got %+v for the states %v", name, got, states)
		}
	}
}
