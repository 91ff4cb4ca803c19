package windowtest

import (
	"fmt"
	"image"
	"os"
	"regexp"
	"strings"
	"syscall"
	"time"

	"zonescope/app/internal/windowtest/screen"
)

// Screen is what the window shows once it has handled all input so far.
func (a *App) Screen() screen.Screen {
	a.t.Helper()
	process := a.process.Process
	watchdog := time.AfterFunc(patience, func() { _ = process.Signal(syscall.SIGQUIT) }) // which logs where it is stuck
	var seen screen.Screen
	_, err := fmt.Fprintln(a.questions)
	if err == nil {
		err = a.answers.Decode(&seen)
	}
	if !watchdog.Stop() {
		a.t.Fatalf("the window was frozen for %v", patience)
	}
	if err != nil {
		a.t.Fatalf("the program has ended: %v", err)
	}
	return seen
}

// Await waits until the screen meets a condition, which what names.
func (a *App) Await(what string, met func(screen.Screen) bool) screen.Screen {
	a.t.Helper()
	for deadline := time.Now().Add(patience); ; {
		seen := a.Screen()
		if met(seen) {
			return seen
		}
		if time.Now().After(deadline) {
			a.t.Fatalf("waited in vain for %s\nthe window shows: %s\nlandmarks: %v", what, seen.Text(), seen.Landmarks)
		}
	}
}

// AwaitText waits until text is somewhere on the screen.
func (a *App) AwaitText(text string) {
	a.t.Helper()
	a.Await(fmt.Sprintf("%q", text), func(s screen.Screen) bool { return s.Shows(text) })
}

// AwaitMatch waits until the screen's text matches a regular expression, and
// returns the match and its groups.
func (a *App) AwaitMatch(expression string) []string {
	a.t.Helper()
	re := regexp.MustCompile(expression)
	return re.FindStringSubmatch(a.Await(expression, func(s screen.Screen) bool { return re.MatchString(s.Text()) }).Text())
}

// AwaitIdle waits until no background work shows in the status bar.
func (a *App) AwaitIdle() screen.Screen {
	a.t.Helper()
	return a.Await("the end of background work", func(s screen.Screen) bool {
		_, busy := s.Landmarks["busy"]
		return !busy
	})
}

// AwaitFile waits until a file of the home folder exists, and reads it.
func (a *App) AwaitFile(name string) []byte {
	a.t.Helper()
	var content []byte
	a.poll("the file "+name, func() bool {
		var err error
		content, err = os.ReadFile(a.Path(name))
		return err == nil
	})
	return content
}

// Text waits for a label, button, menu item or cell that says exactly this, and
// returns its centre. Of several it takes the frontmost.
func (a *App) Text(text string) image.Point {
	a.t.Helper()
	return a.item(text, func(s screen.Screen) []screen.Item { return s.Texts }).Centre()
}

// Widget waits for a widget of a Go type, such as "widget.Slider".
func (a *App) Widget(typeName string) screen.Item {
	a.t.Helper()
	return a.item(typeName, func(s screen.Screen) []screen.Item { return s.Widgets })
}

func (a *App) item(name string, among func(screen.Screen) []screen.Item) (item screen.Item) {
	a.t.Helper()
	a.Await(fmt.Sprintf("%q", name), func(s screen.Screen) (found bool) {
		item, found = screen.Frontmost(among(s), name)
		return found
	})
	return item
}

// Landmark waits for a point that a pane names in its Landmarks method.
func (a *App) Landmark(name string) (point image.Point) {
	a.t.Helper()
	a.Await("the landmark "+name, func(s screen.Screen) (found bool) {
		point, found = s.Landmarks[name]
		return found
	})
	return point
}

// Screenshot saves the window, or an area of it, as a PNG file. It needs ImageMagick.
func (a *App) Screenshot(path string, area ...image.Rectangle) {
	a.t.Helper()
	a.Screen()
	args := []string{"-silent", "-window", a.window}
	for _, r := range area {
		args = append(args, "-crop", fmt.Sprintf("%dx%d+%d+%d", r.Dx(), r.Dy(), r.Min.X, r.Min.Y), "+repage")
	}
	picture, err := a.command("import", append(args, "-strip", "png:-")...).Output()
	if err != nil {
		a.t.Fatalf("screenshots need ImageMagick's import: %v", err)
	}
	a.must(os.WriteFile(path, picture, 0o644))
}

// windows lists the X ids of the visible windows whose titles match.
func (a *App) windows(title string) []string {
	found, _ := a.command("xdotool", "search", "--onlyvisible", "--name", title).Output() // it fails where there is none
	return strings.Fields(string(found))
}

func (a *App) findWindow(title string) string {
	a.t.Helper()
	a.poll("a window titled "+title, func() bool { return len(a.windows(title)) > 0 })
	return a.windows(title)[0]
}

// poll waits for something that the probe cannot see.
func (a *App) poll(what string, met func() bool) {
	a.t.Helper()
	for deadline := time.Now().Add(patience); !met(); time.Sleep(50 * time.Millisecond) {
		if !a.running() || time.Now().After(deadline) {
			a.t.Fatalf("waited in vain for %s", what)
		}
	}
}
