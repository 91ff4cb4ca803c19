// Package windowtest runs the real program on a display of its own, works it
// with the real pointer and keyboard, and reads what it shows.
//
// The tests need Xvfb and xdotool, and run under the build tag windowtest:
//
//	go test -tags windowtest ./app/internal/windowtest
//
// Nothing here sleeps to let the program catch up. An action returns once the
// program has handled it, and a lookup waits until what it asks for is there.
package windowtest

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// patience is how long any one thing may take. Only failing tests wait so long.
const patience = 60 * time.Second

// program is the path of the binary that Main built.
var program string

// Main builds the program and runs the tests. It returns their exit status.
func Main(m *testing.M) int {
	folder, err := os.MkdirTemp("", "zonescope-windowtest")
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		return 1
	}
	defer func() { _ = os.RemoveAll(folder) }()
	program = filepath.Join(folder, "zonescope")
	if output, err := exec.Command("go", "build", "-tags", "windowtest", "-o", program, "zonescope/app/zonescope").CombinedOutput(); err != nil {
		fmt.Fprintf(os.Stderr, "building the program: %v\n%s", err, output)
		return 1
	}
	return m.Run()
}

// App is the program, on a display and with a home folder of its own. Whatever
// goes wrong in one of its methods ends the test.
type App struct {
	// Home is the home and working folder, which lasts across restarts.
	Home string
	// Input is the program's standard input.
	Input io.WriteCloser

	t       testing.TB
	display string
	window  string // the X id of the main window

	process   *exec.Cmd
	exited    chan struct{}
	questions io.Writer
	answers   *json.Decoder
}

// New prepares a display and an empty home folder. The program is not yet running.
func New(t testing.TB) *App {
	t.Helper()
	a := &App{Home: t.TempDir(), t: t, display: startDisplay(t)}
	t.Cleanup(a.finish)
	return a
}

// Start is [New] and [App.Start].
func Start(t testing.TB, args ...string) *App {
	t.Helper()
	a := New(t)
	a.Start(args...)
	return a
}

func startDisplay(t testing.TB) string {
	t.Helper()
	server := exec.Command("Xvfb", "-displayfd", "1", "-screen", "0", "1600x1000x24", "-dpi", "96", "-nolisten", "tcp", "-noreset")
	output, err := server.StdoutPipe()
	if err == nil {
		err = server.Start()
	}
	if err != nil {
		t.Fatalf("the window tests need Xvfb: %v", err)
	}
	t.Cleanup(func() {
		_ = server.Process.Signal(os.Interrupt) // so that it removes its socket
		_ = server.Wait()
	})
	number, err := bufio.NewReader(output).ReadString('\n')
	if err != nil {
		t.Fatalf("Xvfb did not start: %v", err)
	}
	return ":" + strings.TrimSpace(number)
}

// Path is the place of a file in the home folder.
func (a *App) Path(name string) string { return filepath.Join(a.Home, name) }

// Start runs the program and waits for its window.
func (a *App) Start(args ...string) {
	a.t.Helper()
	process := a.command(program, args...)
	log, err := os.OpenFile(a.Path("stderr.txt"), os.O_CREATE|os.O_APPEND|os.O_WRONLY, 0o600)
	a.must(err)
	defer func() { _ = log.Close() }()
	process.Stderr = log
	a.Input, err = process.StdinPipe()
	a.must(err)
	asked, questions := a.pipe()
	answers, answered := a.pipe()
	process.ExtraFiles, a.questions = []*os.File{asked, answered}, questions
	a.must(process.Start())
	a.must(errors.Join(asked.Close(), answered.Close())) // so that the answers end when the program does

	exited := make(chan struct{})
	a.process, a.exited, a.answers = process, exited, json.NewDecoder(answers)
	go func() {
		_ = process.Wait() // the status is read from ProcessState
		close(exited)
	}()
	a.window = a.findWindow("Zonescope$")
	a.xdotool("windowmove", a.window, 0, 0, "windowfocus", "--sync", a.window)
	a.Screen()
}

func (a *App) pipe() (reader, writer *os.File) {
	a.t.Helper()
	reader, writer, err := os.Pipe()
	a.must(err)
	a.t.Cleanup(func() { _, _ = reader.Close(), writer.Close() })
	return reader, writer
}

// Quit leaves the program by its shortcut and expects it to end without asking.
func (a *App) Quit() {
	a.t.Helper()
	a.xdotool("key", "ctrl+q")
	a.AwaitExit()
}

// AwaitExit waits for the program to end well.
func (a *App) AwaitExit() {
	a.t.Helper()
	select {
	case <-a.exited:
	case <-time.After(patience):
		a.t.Fatalf("the program did not end; it shows: %s", a.Screen().Text())
	}
	if !a.process.ProcessState.Success() {
		a.t.Fatalf("the program ended with %v", a.process.ProcessState)
	}
}

// Kill ends the program as a crash would.
func (a *App) Kill() {
	_ = a.process.Process.Kill() // it may have ended already
	<-a.exited
}

func (a *App) running() bool {
	select {
	case <-a.exited:
		return false
	default:
		return true
	}
}

// finish ends the program and judges what it logged.
func (a *App) finish() {
	if a.process == nil {
		return
	}
	if a.t.Failed() && a.running() {
		picture := filepath.Join(os.TempDir(), "zonescope-"+strings.ReplaceAll(a.t.Name(), "/", "-")+".png")
		if a.command("import", "-window", "root", picture).Run() == nil {
			a.t.Logf("the screen is saved in %s", picture)
		}
	}
	a.Kill()
	log, err := os.ReadFile(a.Path("stderr.txt"))
	a.must(err)
	crashes, _ := os.ReadFile(a.Path(".config/zonescope/crash.log")) // there may be none
	log = append(log, crashes...)
	for _, fault := range []string{"Error in Fyne call thread", "panic:", "fatal error:", "did not stop when it was cancelled"} {
		if strings.Contains(string(log), fault) {
			a.t.Errorf("the program logged %q", fault)
		}
	}
	if a.t.Failed() {
		a.t.Logf("the program's standard error:\n%s", log)
	}
}

// command prepares a program that sees nothing of the user's own desktop.
func (a *App) command(name string, args ...string) *exec.Cmd {
	command := exec.Command(name, args...)
	command.Dir = a.Home
	command.Env = []string{
		"PATH=" + os.Getenv("PATH"), "HOME=" + a.Home, "DISPLAY=" + a.display, "LANG=C.UTF-8", "LANGUAGE=en_GB",
		"FYNE_SCALE=1", "FYNE_DISABLE_DPI_DETECTION=1", "LIBGL_ALWAYS_SOFTWARE=1", "MESA_SHADER_CACHE_DISABLE=true",
		"DBUS_SESSION_BUS_ADDRESS=disabled:", "NO_AT_BRIDGE=1", "GSETTINGS_BACKEND=memory", "GIO_USE_VFS=local",
	}
	return command
}

func (a *App) must(err error) {
	a.t.Helper()
	if err != nil {
		a.t.Fatal(err)
	}
}
