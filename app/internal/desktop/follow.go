package desktop

import (
	"fmt"
	"strings"

	"zonescope/app/internal/workbench"
	"zonescope/engine/signal"
)

// tail is a view of the end of the log, which moves on as rows are added.
type tail struct {
	// seconds is its length, or 0 for no such view.
	seconds float64
	// shown is the view that it last set. Once the user has moved that, it lets go.
	shown signal.Span
}

// ParseLength reads a time above zero, such as "30", "500 ms" or "2min", as seconds.
func ParseLength(text string) (float64, error) {
	const tick = signal.Nanosecond
	length, err := tick.Parse(strings.TrimSpace(text))
	if err != nil || length <= 0 {
		return 0, fmt.Errorf("%q is not a length of time, such as 30 s, 500 ms or 2 min", text)
	}
	return tick.Seconds(length), nil
}

func (w *window) tailCommands() (commands []command) {
	for _, length := range []struct {
		label   string
		seconds float64
	}{{"1 s", 1}, {"10 s", 10}, {"30 s", 30}, {"1 min", 60}, {"10 min", 600}, {"1 h", 3600}} {
		commands = append(commands, command{
			label: length.label, act: func() { w.showLast(length.seconds) },
			checked: func() bool { return w.following() && w.tail.seconds == length.seconds },
		})
	}
	return append(commands, command{label: "Another length…", act: func() {
		w.askText("Show the last…", "such as 45 s or 2 h", "", "Show", func(text string) {
			if seconds, err := ParseLength(text); err != nil {
				w.showError("The view stays as it is", err)
			} else {
				w.showLast(seconds)
			}
		})
	}})
}

// showLast keeps the last seconds of the log in view.
func (w *window) showLast(seconds float64) {
	w.axis.Remember()
	w.tail.seconds = seconds
	w.moveTail()
}

func (w *window) moveTail() {
	log, tick := w.axis.Bounds(), w.bench.Log().Tick
	length := tick.FromSeconds(min(w.tail.seconds, tick.Seconds(log.Length())))
	w.axis.SetView(signal.Span{From: log.To - length, To: log.To})
	w.tail.shown = w.axis.View()
}

// extendAxis gives the time axis a newer state of the log. The axis keeps a view
// of the end at the end by itself, but not the length of a tail that the log is
// still too short for.
func (w *window) extendAxis(log *workbench.Log, replaced bool) {
	if w.axis.View() != w.tail.shown {
		w.tail = tail{}
	}
	if replaced {
		w.axis.SetLog(log.Log)
	} else {
		w.axis.Grow(log.Log)
	}
	if w.tail.seconds > 0 && w.following() {
		w.moveTail()
	}
}

// awaiting says what a followed log is waited for, or nothing if it is not.
func awaiting(bench *workbench.Workbench) string {
	name := bench.Awaited()
	if name == "" {
		return ""
	}
	if _, trouble := bench.Following(); trouble != nil {
		return fmt.Sprintf("Waiting for rows. So far: %v", trouble)
	}
	return "Waiting for the first rows of " + name
}
