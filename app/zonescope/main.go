// Zonescope opens a window in which timed patterns are drawn and matched against logs.
package main

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/app"

	"zonescope"
	"zonescope/app/internal/desktop"
	"zonescope/assets"
	"zonescope/internal/runner"
)

const usage = `Usage: zonescope [LOG] [PATTERN]
       zonescope WORKSPACE [LOG]

Opens the window, without arguments on a demo. The files may come in any order.
PATTERN is a DOT file or the name of a template. zonescope-cli does the same
analyses without a display.

  --help     print this text
  --version  print the version
`

func main() {
	flag.Usage = func() { fmt.Print(usage) }
	version := flag.Bool("version", false, "")
	flag.Parse()
	if *version {
		fmt.Println("zonescope", zonescope.Version())
		return
	}
	if err := run(flag.Args()); err != nil {
		fmt.Fprintln(os.Stderr, "zonescope:", err)
		os.Exit(2)
	}
}

func run(files []string) error {
	if err := checkDisplay(); err != nil {
		return withoutDisplay(err, files)
	}
	folder, err := os.UserConfigDir()
	if err != nil {
		return fmt.Errorf("there is no folder for preferences: %w", err)
	}
	folder = filepath.Join(folder, "zonescope")
	runner.LogTo(folder, "zonescope "+zonescope.Version())
	_ = runner.LogFatal() // a folder that cannot be written is reported when there is work to keep in it
	// On X11, GLFW would name the window's class after its title, and docks would not find its desktop entry.
	_ = os.Setenv("RESOURCE_NAME", zonescope.Name())
	a := app.NewWithID(zonescope.ID())
	a.SetIcon(fyne.NewStaticResource("icon.png", assets.Icon))
	desktop.Run(a, desktop.Options{Files: files, Chooser: newChooser(), Folder: folder})
	return nil
}
