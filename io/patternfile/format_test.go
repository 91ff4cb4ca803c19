package patternfile

import (
	"cmp"
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"testing"

	gocmp "github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"zonescope/engine/pattern"
)

const commented = `// The speed strays.
digraph overshoot {
  rankdir=LR;
  params="band = 10";
  settled [init=1, label="{v < 35}", color=red]; // calm
  astray  [label="{v > 35}", pos="220,-40"];
  done    [match=1];

  /* the two steps */
  settled -> astray [guard="{c < 10}", reset="{c}"];
  astray -> done    [guard="{c < 150}"][weight=2];
}
`

func mustParse(t rapid.TB, text string) *File {
	t.Helper()
	f, err := Parse("p.dot", []byte(text))
	if err != nil {
		t.Fatalf("%v in\n%s", err, text)
	}
	return f
}

func TestFormatChangesOnlyWhatChanged(t *testing.T) {
	for _, test := range []struct {
		name    string
		edit    func(p *pattern.Pattern)
		changes []string // old and new in turn
	}{
		{"nothing", func(*pattern.Pattern) {}, nil},
		{"label", func(p *pattern.Pattern) { p.States[0].Label = "v < 30" }, []string{"v < 35", "v < 30"}},
		{"move", func(p *pattern.Pattern) { p.States[1].Pos = pattern.Point{X: 1.5, Y: 0} }, []string{"220,-40", "1.5,0"}},
		{"place", func(p *pattern.Pattern) { p.States[2].Pos.Y, p.States[2].Placed = 7, true }, []string{"match=1]", `match=1, pos="0,-7"]`}},
		{"bend", func(p *pattern.Pattern) { p.Transitions[1].Bend = -20 }, []string{"weight=2", "weight=2, bend=-20"}},
		{"rename", func(p *pattern.Pattern) { p.States[1].Name = "far off" }, []string{"astray", `"far off"`}},
		{"unmark", func(p *pattern.Pattern) { p.States[0].Initial = false }, []string{"init=1, ", ""}},
		{"no reset", func(p *pattern.Pattern) { p.Transitions[0].Reset = "" }, []string{`, reset="{c}"`, ""}},
		{"no attributes", func(p *pattern.Pattern) { p.Transitions[0].Reset, p.Transitions[0].Guard = "", "" },
			[]string{` [guard="{c < 10}", reset="{c}"]`, ""}},
		{"no parameters", func(p *pattern.Pattern) { p.Params = "" }, []string{"  params=\"band = 10\";\n", ""}},
		{"describe", func(p *pattern.Pattern) { p.Description = `a "b"` }, []string{"  rankdir", "  description=\"a \\\"b\\\"\";\n  rankdir"}},
		{"reconnect", func(p *pattern.Pattern) { p.Transitions[1].From = 0 }, []string{"astray -> done", "settled -> done"}},
		{"delete", func(p *pattern.Pattern) { p.States, p.Transitions = p.States[:2], p.Transitions[:1] },
			[]string{"  done    [match=1];\n", "", "  astray -> done    [guard=\"{c < 150}\"][weight=2];\n", ""}},
		{"add", func(p *pattern.Pattern) {
			p.States = append(p.States, pattern.State{Name: "node", Label: "v > 1"})
			p.Transitions = append(p.Transitions, pattern.Transition{From: 3, To: 3, Reset: "c"})
		}, []string{"[match=1];\n", "[match=1];\n  \"node\" [label=\"{v > 1}\"];\n", "2];\n", "2];\n  \"node\" -> \"node\" [reset=\"{c}\"];\n"}},
	} {
		for _, newline := range []string{"\n", "\r\n"} {
			f := mustParse(t, strings.ReplaceAll(commented, "\n", newline))
			p := f.Pattern.Clone()
			test.edit(p)
			want := strings.ReplaceAll(strings.NewReplacer(test.changes...).Replace(commented), "\n", newline)
			if diff := gocmp.Diff(want, string(f.Format(p))); diff != "" {
				t.Errorf("%s:\n%s", test.name, diff)
			}
		}
	}
}

func TestFormatSplitsAChain(t *testing.T) {
	f := mustParse(t, "digraph {\n\ta -> b /* on */ -> c [guard=\"c < 1\", color=red]\n}\n")
	p := f.Pattern.Clone()
	p.Transitions[1].Guard = "c < 2"
	want := "digraph {\n\t/* on */\n  a -> b [guard=\"c < 1\", color=red];\n\tb -> c [guard=\"{c < 2}\", color=red];\n}\n"
	if diff := gocmp.Diff(want, string(f.Format(p))); diff != "" {
		t.Error(diff)
	}
}

// sources use all that DOT has. Each comment holds "kept".
var sources = []string{
	emptyText,
	"digraph{}",
	commented,
	`digraph{a->b->c->a[guard="c<1"/*kept*/]b[init=1]"c"[match=true]a"d"e}`,
	`strict digraph "s" { a -> b [guard="c<1"]; a -> b [reset=c]; b -> {a c} -> a; /* kept */ }`,
	"digraph { node [init=1, label=\"v>1\"]; a; edge [guard=\"c<2\"] a -> b # kept\n node [init=0] c, d [match=1] c, a -> d, b }",
	`digraph { subgraph cluster_0 { node [match=1]; params="x=1"; a -> b } c -> subgraph cluster_0 { d } -> { e -> {f g} } [bend=3] }`,
	"digraph { graph [description=\"one\" + \"two\", params=\"{a=1}\"] a:n -> b:p:s [ guard = \"c<1\" // kept\n ; reset=<c> , ] a [] a -> {} description=x }",
	`digraph { a [label="x>1"][label="x>2"] a [label="x>3", pos="1,2!"] a -> a -> a; {rank=same; a b} }`,
}

var awkward = rapid.OneOf(
	rapid.SampledFrom([]string{"", "a", "b", "c", "node", "Graph", "1", "-1.5", "2nd", `\`, `\\`, `"`, `a\"`, `\N`, `\n`, "a\\\nb", "{", "{a}", " {a} ", "}{",
		"<b>", "->", "// x", "/*", "#", "%s", "é", "\u00a0", "\r\n", "`a\\n`", strings.Repeat(`é"\`, 5000)}),
	rapid.StringOfN(rapid.RuneFrom([]rune("ab1 \n\r\t\\\"{}<>`,;=[]nN-.µ\uFEFF")), 0, 8, -1),
)

var coordinate = rapid.Float64Range(-1e6, 1e6)

// randomEdit makes one of the changes that an editor can.
func randomEdit(t *rapid.T, p *pattern.Pattern) {
	text, choice := awkward.Draw(t, "text"), rapid.IntRange(0, 14).Draw(t, "edit")
	free := !slices.ContainsFunc(p.States, func(s pattern.State) bool { return s.Name == text })
	if choice == 0 {
		*rapid.SampledFrom([]*string{&p.Name, &p.Description, &p.Params, &p.Deciding}).Draw(t, "field") = text
		return
	}
	if choice <= 2 || len(p.States) == 0 {
		if free {
			p.States = append(p.States, pattern.State{Name: text})
		}
		return
	}
	anyState := rapid.IntRange(0, len(p.States)-1)
	i := anyState.Draw(t, "state")
	switch state := &p.States[i]; {
	case choice == 3 && free:
		state.Name = text
	case choice == 4:
		state.Label = text
	case choice == 5:
		state.Initial, state.Accepting = rapid.Bool().Draw(t, "initial"), rapid.Bool().Draw(t, "accepting")
	case choice == 6 && state.Placed && rapid.Bool().Draw(t, "unplace"):
		state.Pos, state.Placed = pattern.Point{}, false
	case choice == 6:
		state.Pos, state.Placed = pattern.Point{X: coordinate.Draw(t, "x"), Y: coordinate.Draw(t, "y")}, true
	case choice == 7:
		deleteState(p, i)
	case choice <= 9 || len(p.Transitions) == 0:
		p.Transitions = append(p.Transitions, pattern.Transition{From: i, To: anyState.Draw(t, "to"), ID: rapid.IntRange(0, 1).Draw(t, "copy")})
	default:
		editTransition(t, p, choice, text, i)
	}
}

func editTransition(t *rapid.T, p *pattern.Pattern, choice int, text string, state int) {
	i := rapid.IntRange(0, len(p.Transitions)-1).Draw(t, "transition")
	switch transition := &p.Transitions[i]; choice {
	case 10:
		transition.Guard = text
	case 11:
		transition.Reset, transition.Bend = text, coordinate.Draw(t, "bend")
	case 12:
		transition.From = state
	case 13:
		transition.To = state
	default:
		p.Transitions = slices.Delete(p.Transitions, i, i+1)
	}
}

func deleteState(p *pattern.Pattern, i int) {
	p.States = slices.Delete(p.States, i, i+1)
	p.Transitions = slices.DeleteFunc(p.Transitions, func(t pattern.Transition) bool { return t.From == i || t.To == i })
	for k := range p.Transitions {
		for _, end := range []*int{&p.Transitions[k].From, &p.Transitions[k].To} {
			if *end > i {
				*end--
			}
		}
	}
}

// meaning lists all that p says, in an order that does not depend on p's.
func meaning(p *pattern.Pattern) []string {
	lines := []string{fmt.Sprintf("%q %q %q %q", p.Name, p.Description, p.Params, p.Deciding)}
	for _, s := range p.States {
		lines = append(lines, fmt.Sprintf("state %q %q %v %v %v %v,%v", s.Name, s.Label, s.Initial, s.Accepting, s.Placed, s.Pos.X+0, s.Pos.Y+0))
	}
	for _, t := range p.Transitions {
		lines = append(lines, fmt.Sprintf("%q -> %q %q %q %v", p.States[t.From].Name, p.States[t.To].Name, t.Guard, t.Reset, t.Bend+0))
	}
	slices.SortFunc(lines, cmp.Compare)
	return lines
}

// checkSaves fails unless f, rewritten to say p, does.
func checkSaves(t rapid.TB, f *File, p *pattern.Pattern) string {
	t.Helper()
	text, err := f.rewrite(p)
	if err != nil {
		t.Fatalf("cannot rewrite: %v", err)
	}
	if diff := gocmp.Diff(meaning(p), meaning(mustParse(t, text).Pattern)); diff != "" {
		t.Fatalf("%s\nfrom\n%s", diff, text)
	}
	return text
}

var editedFile = rapid.Custom(func(t *rapid.T) string {
	source := rapid.SampledFrom(sources).Draw(t, "source")
	f := mustParse(t, source)
	p := f.Pattern.Clone()
	for range rapid.IntRange(0, 12).Draw(t, "edits") {
		randomEdit(t, p)
	}
	text := checkSaves(t, f, p)
	if strings.Count(text, "kept") < strings.Count(source, "kept") {
		t.Fatalf("a comment is lost:\n%s", text)
	}
	if again := string(f.Format(f.Pattern)); again != source {
		t.Fatalf("saved unchanged, the file became\n%s", again)
	}
	return text
})

func TestEditedPatternsRoundTrip(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		for range 4 {
			editedFile.Draw(t, "file")
		}
	})
}

func TestNewFileKeepsTheOrder(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := &pattern.Pattern{}
		for range 30 {
			randomEdit(t, p)
		}
		for i := range p.States {
			p.States[i].ID = i + 1
		}
		for i := range p.Transitions {
			p.Transitions[i].ID = i + 1
		}
		if diff := gocmp.Diff(p.Clone().States, mustParse(t, string(New().Format(p))).Pattern.States); diff != "" && len(p.States) > 0 {
			t.Fatal(diff)
		}
		if got := mustParse(t, string(New().Format(p))).Pattern; !slices.Equal(got.Transitions, p.Transitions) {
			t.Fatal(gocmp.Diff(p.Transitions, got.Transitions))
		}
	})
}

func TestStatesOfOneNameStayTwo(t *testing.T) {
	p := &pattern.Pattern{States: []pattern.State{{Name: "a", Label: "v > 1"}, {Name: "a", Label: "v > 2"}}}
	want := "digraph {\n  a [label=\"{v > 1}\"];\n  a_2 [label=\"{v > 2}\"];\n}\n"
	if got := string(New().Format(p)); got != want {
		t.Errorf("got\n%s", got)
	}
}

// Graphviz's gc reads graphs as dot does, and counts their nodes and edges.
func TestGraphvizReadsWhatWeWrite(t *testing.T) {
	if _, err := exec.LookPath("gc"); err != nil {
		t.Skip("Graphviz is not installed")
	}
	for seed := range 100 {
		text := editedFile.Example(seed)
		command := exec.CommandContext(t.Context(), "gc", "-n", "-e")
		command.Stdin = strings.NewReader(text)
		out, err := command.CombinedOutput()
		var nodes, edges int
		_, _ = fmt.Sscan(string(out), &nodes, &edges)
		p := mustParse(t, text).Pattern
		if err != nil || nodes != len(p.States) || edges != len(p.Transitions) || strings.Contains(string(out), "Error") {
			t.Errorf("%v: Graphviz says %.200s of %d states and %d transitions in\n%.2000s", err, out, len(p.States), len(p.Transitions), text)
		}
	}
}

func FuzzParseAndFormat(f *testing.F) {
	for i, source := range sources {
		f.Add([]byte(source), i)
	}
	f.Fuzz(func(t *testing.T, src []byte, seed int) {
		file, err := Parse("p.dot", src)
		if err != nil {
			return
		}
		if text := string(file.Format(file.Pattern)); text != file.text {
			t.Fatalf("saved unchanged, the file became\n%s", text)
		}
		for _, problem := range pattern.Check(file.Pattern, pattern.CheckOptions{Semiring: pattern.Tropical}) {
			file.Locate(problem)
		}
		file.Warnings()
		checkSaves(t, file, rapid.Custom(func(t *rapid.T) *pattern.Pattern {
			p := file.Pattern.Clone()
			for range 3 {
				randomEdit(t, p)
			}
			return p
		}).Example(seed))
	})
}
