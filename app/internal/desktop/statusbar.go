package desktop

import (
	"fmt"
	"path/filepath"
	"strings"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
	"golang.org/x/text/language"
	"golang.org/x/text/message"

	"zonescope/app/internal/workbench"
	"zonescope/internal/runner"
)

// statusBar says what is open and found, and what is going on.
type statusBar struct {
	widget.BaseWidget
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

func (w *window) makeStatusBar() fyne.CanvasObject {
	bar := &w.statusBar
	bar.ExtendBaseWidget(bar)
	bar.summary = &widget.Label{Truncation: fyne.TextTruncateEllipsis}
	bar.warnings = flatButton("", theme.NewWarningThemedResource(theme.WarningIcon()), w.showLogDetails)
	bar.note, bar.workName = widget.NewLabel(""), widget.NewLabel("")
	bar.progress = widget.NewProgressBar()
	bar.progress.TextFormatter = func() string { return "" }
	track := container.NewCenter(container.NewGridWrap(fyne.NewSize(140, 8), bar.progress))
	bar.work = container.NewHBox(bar.workName, track, flatButton("Cancel", theme.CancelIcon(), w.bench.Cancel))
	row := container.NewBorder(nil, nil, nil, container.NewHBox(bar.note, bar.work, bar.warnings), bar.summary)
	bar.content = container.NewVBox(widget.NewSeparator(), row)
	return bar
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

func (w *window) showStatus() {
	bar := &w.statusBar
	setText(bar.summary, summarize(w.bench))
	warnings := ""
	if log := w.bench.Log(); log != nil && len(log.Report.Warnings) > 0 {
		warnings = count(len(log.Report.Warnings), "warning")
	}
	if setVisible(bar.warnings, warnings != ""); warnings != bar.warnings.Text {
		bar.warnings.SetText(warnings)
	}

	work, busy := w.bench.Work()
	switch {
	case !busy:
		bar.busySince = time.Time{}
	case bar.busySince.IsZero():
		bar.busySince = time.Now()
		after(blink, w.showStatus)
	}
	if setVisible(bar.work, busy && time.Since(bar.busySince) >= blink); bar.work.Visible() {
		setText(bar.workName, shorten(work.Name, longestNote)+"…")
		bar.progress.SetValue(max(work.Progress, 0))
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
func (w *window) announce(done, path string) {
	bar := &w.statusBar
	bar.note.SetText(shorten(done+" "+filepath.Base(path), longestNote))
	bar.notes++
	mine := bar.notes
	after(8*time.Second, func() {
		if bar.notes == mine {
			bar.note.SetText("")
		}
	})
}

func after(d time.Duration, f func()) { runner.After("waiting", d, func() { fyne.Do(f) }) }

func summarize(bench *workbench.Workbench) string {
	log := bench.Log()
	if waiting := awaiting(bench); waiting != "" {
		return waiting
	} else if log == nil {
		return "No log is open"
	}
	parts := []string{log.Name(), count(log.Report.Rows, "row"), count(len(log.Channels), "channel")}
	if settings := workbench.Overruled(log.Applied().MapPaths(filepath.Base)); len(settings) > 0 {
		parts = append(parts, "read with "+strings.Join(settings, ", "))
	}
	if found := bench.Findings(); found.Basis != nil {
		parts = append(parts, summarizeFindings(found)...)
		if bench.Stale(found.Basis) {
			parts = append(parts, "from before the last edit")
		}
	}
	if n := len(bench.Remarks()); n > 0 {
		parts = append(parts, english.Sprintf("%d marked or noted", n))
	}
	if following, trouble := bench.Following(); trouble != nil {
		parts = append(parts, fmt.Sprintf("following, and waiting: %v", trouble))
	} else if following {
		parts = append(parts, "following")
	}
	return strings.Join(parts, " · ")
}

func summarizeFindings(found workbench.Findings) []string {
	parts := []string{count(len(found.Events), "event")}
	if !found.Complete {
		parts[0] += " so far"
	}
	if found.Untriggered && len(found.Events) == 0 {
		parts = append(parts, "never triggered")
	}
	if len(found.Events) > 0 {
		return append(parts, "best margin "+explainer(found.Basis).Margin(bestOf(found.Events).Best))
	}
	if found.Closest != nil {
		return append(parts, "closest miss "+explainer(found.Basis).Margin(found.Closest))
	}
	return parts
}

var english = message.NewPrinter(language.English)

// count groups the thousands, and puts the noun in the plural as needed.
func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return english.Sprintf("%d %s", n, noun)
}
