package filesview

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/test"

	"zonescope/app/internal/spec"
	"zonescope/app/internal/workbench"
	"zonescope/engine/signal"
	"zonescope/internal/logset"
	"zonescope/internal/pane/panetest"
)

// comparing shows a run whose u is 3 too high and whose i is 1 too high. Settle waits for all verdicts.
func comparing(t *testing.T) (table *ReferenceTable, window fyne.Window, settle func()) {
	folder, queue := t.TempDir(), make(chan func(), 1000)
	for name, text := range map[string]string{"run.csv": "t,u,i\n0,3,1\n1,3,1\n", "golden.csv": "t,u,i\n0,0,0\n1,0,0\n"} {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	bench := workbench.New(workbench.Host{
		Post: func(f func()) { queue <- f }, Changed: func(workbench.Change) {}, Opened: func(workbench.Opening) {},
		Failed: func(err error) { t.Fatal(err) }, Showing: func() (spec.Panes, spec.View) { return spec.Panes{}, spec.View{} },
	}, folder)
	t.Cleanup(bench.Close)
	o := panetest.Must(workbench.Files(filepath.Join(folder, "run.csv")))
	o.Log.Files.Reference = []logset.File{{Path: filepath.Join(folder, "golden.csv")}}
	bench.Open(o)
	window = panetest.Window(t, func() fyne.CanvasObject {
		table = NewReferenceTable(bench.Reference)
		table.OnPick = func(workbench.Compared) {}
		return table
	}, 460, 400)
	settle = func() {
		for bench.Work() != nil {
			(<-queue)()
		}
		table.Update()
	}
	settle()
	return table, window, settle
}

func TestTheVerdictFollowsTypingAndTheOrderWaitsForEnter(t *testing.T) {
	table, window, settle := comparing(t)
	expect := func(want string) {
		t.Helper()
		settle()
		var got []string
		for _, line := range table.lines {
			got = append(got, strings.TrimSpace(line.Name+" "+verdictOf(line)+" "+marginOf(line)))
		}
		if strings.Join(got, ", ") != want {
			t.Errorf("the lines are %q, want %q", got, want)
		}
	}
	expect("FAIL, u FAIL -3, i FAIL -1")
	panetest.TapText(t, window, "u")
	test.Type(table.fields[0], "5")
	expect("FAIL, u PASS +2, i FAIL -1")
	table.fields[0].TypedKey(&fyne.KeyEvent{Name: fyne.KeyReturn})
	expect("FAIL, i FAIL -1, u PASS +2")

	panetest.TapText(t, window, "All channels")
	test.Type(table.fields[0], "1.5")
	expect("PASS, i PASS +0.5, u PASS +2")
	test.Type(table.fields[2], "soon")
	if text := table.about.Text; !strings.Contains(text, `cannot be "soon"`) || strings.Contains(text, "--") || !table.keep.Disabled() {
		t.Errorf("a faulty time gives %q, and can be kept: %v", text, !table.keep.Disabled())
	}
}

func TestTheExportFormRefusesAnEmptyChoice(t *testing.T) {
	log := panetest.Log(1000, 0)
	var form *ExportForm
	window := panetest.Window(t, func() fyne.CanvasObject {
		form = NewExportForm(log, log.Channels, []string{"v"}, []Stretch{{"In view", panetest.Seconds(2, 3)}})
		return form.CanvasObject
	}, 700, 400)
	panetest.TapText(t, window, "gear")
	form.to.SetText("1 h")
	if names, table, err := form.Choice(); err != nil || !slices.Equal(names, []string{"v", "gear"}) || table.Span != (signal.Span{From: 2 * panetest.Second, To: log.Span.To}) {
		t.Errorf("the choice is %q over %v: %v", names, table.Span, err)
	}
	form.to.SetText("1 s")
	panetest.ExpectText(t, window, "with From before To")
	form.to.SetText("3")
	panetest.TapText(t, window, "None")
	panetest.ExpectText(t, window, "choose at least one channel")
}
