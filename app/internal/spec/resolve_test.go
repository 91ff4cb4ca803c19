package spec

import (
	"path/filepath"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"zonescope/engine/signal"
)

const highText = `digraph high { params="limit = 2"; a [init=1, label="signal > limit"]; b [match=1]; a -> b }`

// sources each have the parameter limit, and read the channel signal.
func sources(t *testing.T) []Source {
	return []Source{{Path: write(t, filepath.Join(t.TempDir(), "high.dot"), highText)}, {Template: "peak"}, {Line: "signal > limit for 1 s"}}
}

func resolve(t *testing.T, c Check) *Resolved {
	t.Helper()
	r, err := c.Resolve()
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestAnEditKeepsTheSourceIfSettingsCanSayIt(t *testing.T) {
	for _, source := range sources(t) {
		check := Check{Source: source, Settings: Settings{Set: map[string]string{"limit": "8"}, Bind: map[string]string{"signal": "v", "gone": "w"}}}
		opened := resolve(t, check)
		p := opened.Applied().WithParameter("limit", "10").WithMeasure("mine", "min(signal)")
		tuned := check.WithDrawing(p, string(opened.File.Format(p)))
		want := Check{Source: source, Settings: Settings{
			Set: map[string]string{"limit": "10"}, Bind: map[string]string{"signal": "v"}, Measures: []string{"mine = min(signal)"},
		}}
		if diff := cmp.Diff(want, tuned); diff != "" || resolve(t, tuned).SameSearch(opened) {
			t.Errorf("%v with another limit: %s", source, diff)
		}
		if same := check.WithDrawing(opened.Applied(), opened.Text()); !resolve(t, same).SameSearch(opened) {
			t.Errorf("%v differs from itself once it is open", source)
		}

		p.Transitions[0].Guard = "c >= 0.5"
		redrawn := check.WithDrawing(p, string(opened.File.Format(p)))
		if redrawn.Digraph == "" || redrawn.Line != "" || redrawn.Path != source.Path || !resolve(t, redrawn).Applied().SameMeaning(p) {
			t.Errorf("%v with another guard is %+v", source, redrawn)
		}
	}
}

func TestAParameterMayServeOnlyAMeasure(t *testing.T) {
	header := signal.Header{Channels: []signal.Channel{{Name: "signal"}}}
	set, measures := map[string]string{"limit": "8", "gain": "3", "window": "2 s"}, []string{"scaled = gain * max(mean(signal, window))"}
	for _, source := range sources(t) {
		for _, c := range []struct{ own, over Settings }{
			{own: Settings{Set: set, Measures: measures}},
			{over: Settings{Set: merged(set, map[string]string{"foreign": "1"}), Measures: measures}},
			{own: Settings{Measures: measures}, over: Settings{Set: set}},
		} {
			r, err := Check{Source: source, Settings: c.own}.ResolveWith(c.over)
			if err != nil {
				t.Fatal(err)
			}
			if _, err := r.Compile(header); err != nil || !cmp.Equal(r.Set, set) {
				t.Errorf("%v with %+v sets %v (%v)", source, c, r.Set, err)
			}
		}
	}
}

func TestAProjectKeepsWhatTheUserWrote(t *testing.T) {
	path := filepath.Join(t.TempDir(), "work.toml")
	for _, source := range append(sources(t), Source{Digraph: highText}) {
		want := Check{Source: source, Settings: Settings{
			Set: map[string]string{"limit": "8"}, Bind: map[string]string{"signal": "v"}, Threshold: new(-1.0), Events: "shortest", Measures: []string{"n = duration()"},
		}}
		if err := (&Plan{Window: &Window{Check: want.Stored()}}).Save(path); err != nil {
			t.Fatal(err)
		}
		back, err := LoadProject(path)
		if err != nil {
			t.Fatal(err)
		}
		if diff := cmp.Diff(want, back.OpenCheck(), cmpopts.EquateEmpty()); diff != "" {
			t.Error(diff)
		}
	}
}
