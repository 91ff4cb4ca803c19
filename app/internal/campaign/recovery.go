package campaign

import (
	"fmt"
	"os"
	"path/filepath"
	"sync"
	"sync/atomic"

	"zonescope/app/internal/batch"
	"zonescope/internal/runner"
	"zonescope/io/atomicfile"
)

// recovery is the file that holds the plan while that is unsaved, for after a crash.
type recovery struct {
	path   string
	latest atomic.Int64 // the number of the last change
	mutex  sync.Mutex   // keeps the writes in order
}

// belongsTo heads the copy, and names the plan's own file.
const belongsTo = "# Unsaved changes to %q\n"

// keepUnsaved brings the file for recovery up to date, in the background. If it
// cannot be written, the workbench has said so: its own copy lies in the same place.
func (c *Campaign) keepUnsaved() {
	change, text := c.recovery.latest.Add(1), c.unsavedText()
	runner.Start("keeping the unsaved plan", func() error { return c.recovery.write(change, text) })
}

// unsavedText is empty if nothing is unsaved.
func (c *Campaign) unsavedText() string {
	if !c.Dirty() {
		return ""
	}
	return fmt.Sprintf(belongsTo, c.path) + c.Plan().Text(filepath.Dir(c.recovery.path))
}

func (r *recovery) write(change int64, text string) error {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	switch {
	case change != r.latest.Load():
		return nil
	case text == "":
		return os.Remove(r.path)
	}
	if err := os.MkdirAll(filepath.Dir(r.path), 0o700); err != nil {
		return err
	}
	return atomicfile.WriteFile(r.path, []byte(text))
}

// Restore takes up the unsaved plan that a crash left in a file, and removes that file.
func (c *Campaign) Restore(abandoned string) error {
	plan, err := batch.LoadPlan(abandoned, batch.Overrides{})
	if err != nil {
		return err
	}
	var path string
	if text, err := os.ReadFile(abandoned); err == nil {
		_, _ = fmt.Sscanf(string(text), belongsTo, &path) // without it, saving asks for a name
	}
	c.UsePlan(plan, path)
	c.saved = ""
	c.edited()
	// The old copy goes only once the new one is there.
	if err := c.recovery.write(c.recovery.latest.Add(1), c.unsavedText()); err != nil {
		return err
	}
	return os.Remove(abandoned)
}
