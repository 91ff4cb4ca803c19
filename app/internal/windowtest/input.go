package windowtest

import (
	"fmt"
	"image"
	"time"
)

// Mouse buttons, as X numbers them.
const (
	left      = 1
	right     = 3
	wheelUp   = 4
	wheelDown = 5
)

// Hover moves the pointer.
func (a *App) Hover(p image.Point) {
	a.t.Helper()
	a.act("mousemove", p.X, p.Y)
}

// Click presses and releases the left button at a point.
func (a *App) Click(p image.Point) {
	a.t.Helper()
	a.Hover(p)
	a.act("click", left)
}

// ClickText clicks what [App.Text] finds.
func (a *App) ClickText(text string) {
	a.t.Helper()
	a.Click(a.Text(text))
}

// DoubleClick clicks twice in quick succession.
func (a *App) DoubleClick(p image.Point) {
	a.t.Helper()
	a.Hover(p)
	a.act("click", "--repeat", 2, "--delay", 1, left)
}

// RightClick opens the context menu at a point.
func (a *App) RightClick(p image.Point) {
	a.t.Helper()
	a.Hover(p)
	a.act("click", right)
}

// Wheel turns the wheel at a point, away from the user for positive notches.
func (a *App) Wheel(p image.Point, notches int) {
	a.t.Helper()
	button := wheelUp
	if notches < 0 {
		button, notches = wheelDown, -notches
	}
	a.Hover(p)
	a.act("click", "--repeat", notches, "--delay", 1, button)
}

// Drag moves the pointer in several steps with the left button held.
func (a *App) Drag(from, to image.Point) {
	a.t.Helper()
	const steps = 4
	a.Hover(from)
	a.act("mousedown", left)
	for step := 1; step <= steps; step++ {
		a.Hover(from.Add(to.Sub(from).Mul(step).Div(steps)))
	}
	a.act("mouseup", left)
}

// Holding performs actions while a key such as "shift" is down.
func (a *App) Holding(key string, actions func()) {
	a.t.Helper()
	a.act("keydown", key)
	actions()
	a.act("keyup", key)
}

// Key presses keys in turn, named as xdotool names them: "Return", "ctrl+s".
func (a *App) Key(keys ...string) {
	a.t.Helper()
	for _, key := range keys {
		a.act("key", key)
	}
}

// Type types text.
func (a *App) Type(text string) {
	a.t.Helper()
	a.act("type", "--", text)
}

// Resize gives the window a size.
func (a *App) Resize(size image.Point) {
	a.t.Helper()
	a.act("windowsize", "--sync", a.window, size.X, size.Y)
}

// Menu clicks through the menu bar: Menu("File", "Export", "Events as CSV…").
func (a *App) Menu(labels ...string) {
	a.t.Helper()
	for _, label := range labels {
		a.ClickText(label)
	}
}

// ChooseFile answers the system's file dialog, which an action has just opened.
func (a *App) ChooseFile(path string) {
	a.t.Helper()
	a.ChooseLastFile(path)
	a.act("windowfocus", "--sync", a.window)
}

// ChooseLastFile is [App.ChooseFile] where the program may end once it has the answer.
func (a *App) ChooseLastFile(path string) {
	a.t.Helper()
	const titles = "^(Open|Save|Export|Find|Add|Use|Continue|Compare) "
	dialog := a.findWindow(titles)
	a.xdotool("windowfocus", "--sync", dialog)
	const retypeAfter = 5 * time.Second
	var typed, pressed time.Time
	a.poll("the file dialog to close", func() bool {
		switch {
		case len(a.windows(titles)) == 0:
			return true
		case time.Since(typed) > retypeAfter:
			// Ctrl+L shows the field for a path, or selects its stem where it shows already.
			// On a busy machine, GTK drops the keys that come before the field is there.
			a.xdotool("key", "ctrl+l", "sleep", 0.3, "key", "ctrl+a", "type", "--", path)
			typed = time.Now()
		case time.Since(pressed) > time.Second: // GTK ignores Return until it has looked at the folder
			a.xdotool("key", "Return")
			pressed = time.Now()
		}
		return false
	})
}

// act sends input and waits until the window has handled it.
func (a *App) act(args ...any) {
	a.t.Helper()
	a.xdotool(args...)
	a.Screen()
}

func (a *App) xdotool(args ...any) {
	a.t.Helper()
	words := make([]string, len(args))
	for i, arg := range args {
		words[i] = fmt.Sprint(arg)
	}
	if output, err := a.command("xdotool", words...).CombinedOutput(); err != nil {
		a.t.Fatalf("xdotool %v: %v\n%s", words, err, output)
	}
}
