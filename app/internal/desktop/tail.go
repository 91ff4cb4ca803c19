package desktop

import (
	"fmt"
	"strings"

	"zonescope/app/internal/workbench"
	"zonescope/engine/signal"
)

// tail is a view of the end of the log, which moves on as rows are added.
type tail struct {
	*window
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

func (t *tail) commands() (commands []command) {
	for _, length := range []struct {
		label   string
		seconds float64
	}{{"1 s", 1}, {"10 s", 10}, {"30 s", 30}, {"1 min", 60}, {"10 min", 600}, {"1 h", 3600}} {
		commands = append(commands, command{
			label: length.label, act: func() { t.showLast(length.seconds) },
			checked: func() bool { return t.bench.Reader.Following() && t.seconds == length.seconds },
		})
	}
	return append(commands, command{label: "Another length…", act: func() {
		t.dialogs.askText("Show the last…", "such as 45 s or 2 h", "", "Show", func(text string) {
			if seconds, err := ParseLength(text); err != nil {
				t.dialogs.showError("The view stays as it is", err)
			} else {
				t.showLast(seconds)
			}
		})
	}})
}

// showLast keeps the last seconds of the log in view.
func (t *tail) showLast(seconds float64) {
	t.axis.Remember()
	t.seconds = seconds
	t.move()
}

func (t *tail) move() {
	log, tick := t.axis.Bounds(), t.bench.Reader.Log().Tick
	length := tick.FromSeconds(min(t.seconds, tick.Seconds(log.Length())))
	t.axis.SetView(signal.Span{From: log.To - length, To: log.To})
	t.shown = t.axis.View()
}

// extendAxis gives the time axis a newer state of the log. The axis keeps a view
// of the end at the end by itself, but not the length of a tail that the log is
// still too short for.
func (t *tail) extendAxis(log *workbench.Snapshot, replaced bool) {
	if t.axis.View() != t.shown {
		t.seconds = 0
	}
	if replaced {
		t.axis.SetLog(log.Log)
	} else {
		t.axis.Grow(log.Log)
	}
	if t.seconds > 0 && t.bench.Reader.Following() {
		t.move()
	}
}
