package main

import (
	"errors"
	"fmt"
	"runtime"

	"github.com/sqweek/dialog"

	"zonescope/app/internal/desktop"
	"zonescope/internal/runner"
)

// chooser shows the system's file dialogs. They block, and GTK wants them all on
// one thread, so they have a thread to themselves.
type chooser chan func()

func newChooser() chooser {
	calls := make(chooser)
	runner.Start("serving file dialogs", func() error {
		runtime.LockOSThread()
		for call := range calls {
			call()
		}
		return nil
	})
	return calls
}

func (c chooser) Open(q desktop.FileQuestion) (string, error) {
	if q.WantsFolder {
		return c.show(q.Title, dialog.Directory().Title(q.Title).SetStartDir(q.Folder).Browse)
	}
	return c.show(q.Title, builder(q).Load)
}

func (c chooser) Save(q desktop.FileQuestion) (string, error) {
	return c.show(q.Title, builder(q).Save)
}

func builder(q desktop.FileQuestion) *dialog.FileBuilder {
	b := dialog.File().Title(q.Title).SetStartDir(q.Folder).SetStartFile(q.Name)
	if len(q.Extensions) > 0 {
		addFilters(b, q)
	}
	return b
}

func (c chooser) show(title string, ask func() (string, error)) (path string, err error) {
	done := make(chan struct{})
	c <- func() {
		defer close(done)
		err = runner.Do("showing a file dialog", func() (err error) {
			prepareDialog(title)
			path, err = ask()
			flushDialogs()
			return err
		})
	}
	<-done
	if fault, ok := errors.AsType[*runner.Fault](err); ok { // the library panics when GTK did not start
		return "", fmt.Errorf("%v; drop the file on the window instead", fault.Value)
	}
	if errors.Is(err, dialog.ErrCancelled) {
		return "", nil
	}
	return path, err
}
