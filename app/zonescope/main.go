// Zonescope opens a window in which timed patterns are drawn and matched against logs.
package main

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/app"

	"zonescope"
	"zonescope/app/internal/crashlog"
	"zonescope/app/internal/desktop"
	"zonescope/assets"
	"zonescope/internal/runner"
	"zonescope/internal/store"
)

const usage = `Usage: zonescope [LOG] [PATTERN]
       zonescope PROJECT|TABLE [LOG|FOLDER]...
       zonescope --follow LOG [PATTERN]
       bench | zonescope - [PATTERN]

Opens the window, without arguments on what was last open. Files come in any order.
PATTERN is a DOT file, the name of a template, or a line such as 'v > 5 for 2 s'.
A LOG of - is standard input, which is matched as it arrives. A TABLE of
requirements (.csv or .xlsx), a folder or several logs open as checks. A PROJECT is
what the window saves, and zonescope-cli check --plan runs it without a display.

  --follow     keep reading LOG as it grows
  --last TIME  keep the end of the log in view, as in --last 30s
  --help       print this text
  --version    print the version
`

// samplesInMemory is in bytes. It is more than the commands keep, as the window reads the
// same rows again at each edit. The rest of a log waits in a temporary file.
const samplesInMemory = 32 << 20

// garbagePercent is of the live heap. Go's own 100 doubles the memory of a long log. Samples
// hold no pointers, so collecting more often is cheap.
const garbagePercent = 15

func main() {
	var o desktop.Options
	flag.Usage = func() { fmt.Print(usage) }
	version := flag.Bool("version", false, "")
	flag.BoolVar(&o.Follow, "follow", false, "")
	flag.Func("last", "", func(text string) (err error) {
		o.Last, err = desktop.ParseLength(text)
		return err
	})
	for _, operand := range parseFlags(os.Args[1:]) {
		if operand == "-" {
			o.Pipe = os.Stdin
		} else {
			o.Files = append(o.Files, operand)
		}
	}
	if *version {
		fmt.Println("zonescope", zonescope.Version())
		return
	}
	if err := run(o); err != nil {
		fmt.Fprintln(os.Stderr, "zonescope:", err)
		os.Exit(2)
	}
}

// parseFlags also takes flags that follow an operand, as zonescope-cli does, and returns the operands.
func parseFlags(args []string) (operands []string) {
	var literal []string
	if end := slices.Index(args, "--"); end >= 0 {
		args, literal = args[:end], args[end+1:]
	}
	for {
		_ = flag.CommandLine.Parse(args) // it exits on an error
		if flag.NArg() == 0 {
			return append(operands, literal...)
		}
		operands, args = append(operands, flag.Arg(0)), flag.Args()[1:]
	}
}

func run(o desktop.Options) error {
	if err := checkDisplay(); err != nil {
		return withoutDisplay(err, len(o.Files) > 0 || o.Pipe != nil)
	}
	folder, err := os.UserConfigDir()
	if err != nil {
		return fmt.Errorf("there is no folder for preferences: %w", err)
	}
	folder = filepath.Join(folder, "zonescope")
	crashes := crashlog.New(folder, "zonescope "+zonescope.Version())
	runner.SetRecorder(crashes.Record)
	_ = crashes.CaptureFatal() // a folder that cannot be written is reported when there is work to keep in it
	// On X11, GLFW would name the window's class after its title, and docks would not find its desktop entry.
	_ = os.Setenv("RESOURCE_NAME", zonescope.Name())
	store.SetBudget(samplesInMemory)
	debug.SetGCPercent(garbagePercent)
	a := app.NewWithID(zonescope.ID())
	a.SetIcon(fyne.NewStaticResource("icon.png", assets.Icon))
	o.Chooser, o.Folder = newChooser(), folder
	desktop.Run(a, o)
	return nil
}
