package desktop

import (
	"fmt"
	"math"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
	"golang.org/x/text/language"
	"golang.org/x/text/message"

	"zonescope/app/internal/workbench"
	"zonescope/internal/pane/advice"
	"zonescope/internal/pane/control"
	"zonescope/internal/runner"
	"zonescope/internal/wording"
)

// statusBar says what is open and found, and what is going on.
type statusBar struct {
	widget.BaseWidget
	*window
	content fyne.CanvasObject

	summary  *widget.Label
	warnings *widget.Button
	note     *widget.Label // of what has just been done
	notes    int

	work      *fyne.Container
	workName  *widget.Label
	progress  *widget.ProgressBar
	busySince time.Time // zero when idle
}

// Work that takes less than a blink is not worth a flicker.
const blink = 200 * time.Millisecond

func (b *statusBar) build() fyne.CanvasObject {
	b.ExtendBaseWidget(b)
	b.summary = &widget.Label{Truncation: fyne.TextTruncateEllipsis}
	b.warnings = control.FlatButton("", theme.NewWarningThemedResource(theme.WarningIcon()), b.help.showLogDetails)
	b.note, b.workName = widget.NewLabel(""), widget.NewLabel("")
	b.progress = widget.NewProgressBar()
	b.progress.TextFormatter = func() string { return "" }
	track := container.NewCenter(container.NewGridWrap(fyne.NewSize(140, 8), b.progress))
	b.work = container.NewHBox(b.workName, track, control.FlatButton("Cancel", theme.CancelIcon(), b.bench.Cancel))
	row := container.NewBorder(nil, nil, nil, container.NewHBox(b.note, b.work, b.warnings), b.summary)
	b.content = container.NewVBox(widget.NewSeparator(), row)
	return b
}

// CreateRenderer is for Fyne.
func (b *statusBar) CreateRenderer() fyne.WidgetRenderer { return widget.NewSimpleRenderer(b.content) }

// Landmarks tells the window tests of work that is still too young to show.
func (b *statusBar) Landmarks() map[string]fyne.Position {
	if b.busySince.IsZero() {
		return nil
	}
	return map[string]fyne.Position{"busy": {}}
}

func (b *statusBar) refresh() {
	control.SetText(b.summary, advice.Reword(summarize(b.bench, !b.checks.view.Visible())))
	warnings := ""
	if n := len(b.bench.Reader.Warnings()); n > 0 {
		warnings = count(n, "warning")
	}
	control.SetVisible(b.warnings, warnings != "")
	if warnings != b.warnings.Text {
		b.warnings.SetText(warnings)
	}

	work := b.bench.Work()
	busy := work != nil
	switch {
	case !busy:
		b.busySince = time.Time{}
	case b.busySince.IsZero():
		b.busySince = time.Now()
		after(blink, b.refresh)
	}
	control.SetVisible(b.work, busy && time.Since(b.busySince) >= blink)
	if b.work.Visible() {
		control.SetText(b.workName, shorten(work.Name, longestNote)+"…")
		b.progress.SetValue(max(work.Progress(), 0))
	}
}

// longestNote keeps a long file name from widening the window.
const longestNote = 50

// shorten cuts the middle out of a text of more than so many characters.
func shorten(text string, most int) string {
	if runes := []rune(text); len(runes) > most {
		return string(runes[:most/2]) + "…" + string(runes[len(runes)-most/2:])
	}
	return text
}

// announce says for a while what has been done to a file.
func (b *statusBar) announce(done, path string) { b.say(done + " " + filepath.Base(path)) }

func (b *statusBar) say(text string) {
	b.note.SetText(shorten(text, longestNote))
	b.notes++
	mine := b.notes
	after(8*time.Second, func() {
		if b.notes == mine {
			b.note.SetText("")
		}
	})
}

func after(d time.Duration, f func()) { runner.After("waiting", d, func() { fyne.Do(f) }) }

// summarize leaves the findings out while their panes are hidden. One check's PASS would be taken for that of all.
func summarize(bench *workbench.Workbench, withFindings bool) string {
	log := bench.Reader.Log()
	if waiting := awaiting(bench); waiting != "" {
		return waiting
	} else if log == nil {
		return "No log is open"
	}
	parts := []string{log.Name(), count(log.Report.Rows, "row"), count(len(log.Channels), "channel")}
	if settings := workbench.Overruled(log.Applied().MapPaths(filepath.Base)); len(settings) > 0 {
		parts = append(parts, "read with "+strings.Join(settings, ", "))
	}
	if found := bench.Matcher.Findings(); found.Basis != nil && withFindings {
		parts = append(parts, summarizeFindings(found)...)
		if bench.Matcher.Stale(found.Basis) {
			parts = append(parts, "from before the last edit")
		}
	}
	if n := len(bench.Remarks.All()); n > 0 {
		parts = append(parts, english.Sprintf("%d marked or noted", n))
	}
	if trouble := bench.Reader.Trouble(); trouble != nil {
		parts = append(parts, fmt.Sprintf("following, and waiting: %v", trouble))
	} else if bench.Reader.Following() {
		parts = append(parts, "following")
	}
	return strings.Join(parts, " · ")
}

func summarizeFindings(found workbench.Findings) []string {
	if found.Cases != nil {
		verdict, _ := verdictOf(found)
		return []string{count(found.Len(), "case"), verdict}
	}
	parts := []string{count(len(found.Events), "event")}
	if !found.Complete {
		parts[0] += " so far"
	}
	if found.Untriggered && len(found.Events) == 0 {
		parts = append(parts, "never triggered")
	}
	name, nearest := "closest miss ", found.Closest
	if len(found.Events) > 0 {
		name, nearest = "strongest ", bestOf(found.Events).Best
	}
	if nearest != nil && !math.IsInf(nearest.Score, 0) { // a condition such as gear == 'D' has no margin
		parts = append(parts, name+explainer(found.Basis).Margin(nearest))
	}
	return parts
}

// awaiting is the message for a followed log that has no rows yet. Otherwise it is empty.
func awaiting(bench *workbench.Workbench) string {
	name := bench.Reader.Awaited()
	if name == "" {
		return ""
	}
	if trouble := bench.Reader.Trouble(); trouble != nil {
		return "Waiting for rows. So far: " + advice.Reword(trouble.Error())
	}
	return "Waiting for the first rows of " + name
}

var english = message.NewPrinter(language.English)

// count is [present.Count] with the thousands grouped, as in "1,000,000 rows".
func count(n int, noun string) string {
	return strings.Replace(wording.Count(n, noun), strconv.Itoa(n), english.Sprint(n), 1)
}
