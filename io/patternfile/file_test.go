package patternfile

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
)

func TestStoredFormat(t *testing.T) {
	f, err := Load("../../testdata/formats/pattern.dot")
	if err != nil {
		t.Fatal(err)
	}
	want := &pattern.Pattern{
		Name: "every attribute", Description: "A \"quoted\" word,\nand a second line.", Params: "band = 10, within = 150 ms", Deciding: "far off",
		States: []pattern.State{
			{Name: "settled", Initial: true, Label: "abs(`Engine Speed` - target) < band", Placed: true, ID: 1},
			{Name: "far off", Label: "gear == 'D'", Pos: pattern.Point{X: 220.5, Y: 40}, Placed: true, ID: 2},
			{Name: "done", Accepting: true, ID: 3},
		},
		Transitions: []pattern.Transition{{From: 0, To: 1, Guard: "c < 10", Reset: "c", Bend: -25, ID: 1}, {From: 1, To: 2, Guard: "c < within", ID: 2}},
	}
	if diff := cmp.Diff(want, f.Pattern); diff != "" {
		t.Error(diff)
	}
}

// summary writes states as >name(label)! and transitions as from>to(guard).
func summary(p *pattern.Pattern) string {
	var parts []string
	for _, s := range p.States {
		parts = append(parts, map[bool]string{true: ">"}[s.Initial]+s.Name+"("+s.Label+")"+map[bool]string{true: "!"}[s.Accepting])
	}
	for _, t := range p.Transitions {
		parts = append(parts, p.States[t.From].Name+">"+p.States[t.To].Name+"("+t.Guard+")")
	}
	return strings.ReplaceAll(strings.Join(parts, " "), "()", "")
}

func TestReadsAnyDigraph(t *testing.T) {
	for text, want := range map[string]string{
		`digraph G{1 [init=1][match=0] 2 [match=1]; 1->2 [label="$"][guard="{x0 < 1}"];}`:  ">1 2! 1>2(x0 < 1)",
		`DiGraph { a -> b -> c [guard=g] ;; NODE [init=yes] d; a }`:                        "a b c >d a>b(g) b>c(g)",
		`digraph { edge [guard=g]; { edge [guard=h]; node [match=true]; a -> b } b -> c }`: "a! b! c a>b(h) b>c(g)",
		`digraph { a, b -> {c -> d} }`:                                                     "a b c d c>d a>c a>d b>c b>d",
		`digraph { subgraph s { node [init=1] a } b -> subgraph s { c } }`:                 ">a b >c b>a b>c",
		`strict digraph { a -> b [guard=g]; a -> b; a -> b [guard=h]; b -> a }`:            "a b a>b(h) b>a",
		`digraph { "a":p:n -> <a> ["guard"="c" + "<1"]; {b} [init=1] }`:                    "a b a>a(c<1)",
		"# line\ndigraph { // a\n /* b */ é [label=\"v >\\\n 1,\\l`x\\n` < 2\"] }":         "é(v > 1,\n`x\\n` < 2)",
		`digraph { node [label="\N"]; a; b [label=" {v} ", pos="nan,1"] }`:                 "a b(v)",
	} {
		if got := summary(mustParse(t, text).Pattern); got != want {
			t.Errorf("%s\n got %q\nwant %q", text, got, want)
		}
	}
}

func TestReadsWhatWindowsSaves(t *testing.T) {
	const text = "digraph {\r\n  a [label=\"{`°C` > 1}\"];\r\n}"
	for _, e := range []encoding.Encoding{
		unicode.UTF8BOM, charmap.Windows1252, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		unicode.UTF16(unicode.BigEndian, unicode.UseBOM), unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
	} {
		saved, _ := e.NewEncoder().String(text)
		if got := summary(mustParse(t, saved).Pattern); got != "a(`°C` > 1)" {
			t.Errorf("%v: %s", e, got)
		}
	}
}

func TestSyntaxErrors(t *testing.T) {
	many := ""
	for i := range 400 {
		many += fmt.Sprint(" ", i)
	}
	for text, want := range map[string]string{
		"":                                   "1:1: the file ends too early: expected the word digraph",
		"time,v\n0,1\n":                      `1:1: unexpected "time"`,
		"\x89PNG\r\n\x00":                    "1:1: this is not text",
		"graph { a -- b }":                   "1:1: a pattern's transitions have a direction",
		"digraph {\n é -- b }":               "2:4: a transition has a direction",
		"digraph {\r\n a -> ; }":             `2:7: unexpected ";"`,
		"digraph { a":                        "1:12: the file ends too early: expected }",
		"digraph { a [guard=c<1] }":          "1:21: unexpected <: a condition or a guard goes in double quotes",
		"digraph { a [label={v}] }":          "1:20: unexpected \"{\": expected a value; one with spaces, signs or braces goes in double quotes",
		"digraph { a [label=“v”] }":          "1:20: “ is not a quote",
		"digraph { a [x=\"v]\n b [x=\"w\"]}": "1:16: this quote is not closed on its line",
		"digraph { 2nd }":                    "1:11: this starts like a number",
		"digraph { edge -> b }":              "1:11: edge is a keyword",
		"digraph { a [init=2] }":             "1:19: init is 1 or 0",
		"digraph { /* }":                     "1:11: this comment is never closed",
		"digraph{node[label=" + strings.Repeat("v", 1e5) + "]" + many + "}": "1:20: with all their repeats",
		"digraph {} digraph {}":                    "1:12: unexpected \"digraph\": expected the end of the file",
		"digraph" + strings.Repeat("{", 1e5):       "1:58: subgraphs nest more than 50 deep",
		"digraph {{" + many + "}->{" + many + "}}": "1:10: a pattern file has at most 100000 nodes, edges and subgraphs",
		strings.Repeat(" ", 5<<20):                 "1:1: a pattern file has at most 2 MB",
	} {
		if _, err := Parse("p.dot", []byte(text)); err == nil || !strings.HasPrefix(err.Error(), "p.dot:"+want) {
			t.Errorf("%.60q: got %v, want %s", text, err, want)
		}
	}
}

func TestProblemsAreLocatedWithinTexts(t *testing.T) {
	f := mustParse(t, `digraph { params="a = zz"
  é [init=1, label="{gear == \"D\",\n" + " sped > 1}"]
  edge [guard="c < 1,
     d < soon"]
  é -> b }`)
	header := signal.Header{Channels: []signal.Channel{{Name: "gear", Kind: signal.Text}, {Name: "speed"}}}
	_, err := f.Compile(header, pattern.Options{})
	want := `p.dot:1:9: there is no accepting state: mark the state that ends a match (match=1)
p.dot:1:23: unknown parameter zz
p.dot:2:44: unknown channel sped; did you mean speed?
p.dot:4:10: unknown parameter soon; the choice is a`
	if problems, ok := errors.AsType[pattern.Problems](err); !ok || len(problems) != 4 || err.Error() != want {
		t.Errorf("got\n%v", err)
	}
}

func TestWarnsOfSlipsOnly(t *testing.T) {
	f := mustParse(t, `digraph { param="a=1"; label=title; pad=1; page=1
  a [initial=1, guard="c<1", labelloc=t, layer=x, margin=0, id=a, image=a, width=1]
  a -> b [gard="c<1", label=x, Reset=c, group=g] }`)
	want := []string{
		"p.dot:1:11: the attribute param is ignored; did you mean params?",
		"p.dot:2:6: the attribute initial is ignored; did you mean init?",
		"p.dot:2:17: guard is ignored here: it belongs on a transition",
		"p.dot:3:11: the attribute gard is ignored; did you mean guard?",
		"p.dot:3:32: the attribute Reset is ignored; did you mean reset?",
	}
	if diff := cmp.Diff(want, f.Warnings()); diff != "" {
		t.Error(diff)
	}
}

func TestSaveAndLoad(t *testing.T) {
	path, f := filepath.Join(t.TempDir(), "p.dot"), mustParse(t, commented)
	if err := f.Save(path, f.Pattern); err != nil {
		t.Fatal(err)
	}
	if saved, err := os.ReadFile(path); err != nil || string(saved) != commented {
		t.Errorf("%v: saved\n%s", err, saved)
	}
	if err := f.Save(filepath.Join(path, "within a file"), f.Pattern); err == nil {
		t.Error("a save that cannot work reported no error")
	}
}
