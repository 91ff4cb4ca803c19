package workbench

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"zonescope/app/internal/job"
	"zonescope/app/internal/spec"
	"zonescope/engine/pattern"
	"zonescope/internal/export"
	"zonescope/internal/logpath"
	"zonescope/io/atomicfile"
)

// Export writes a file in the background, and calls done once it is whole. Only a
// later export to the same file cancels it. It never replaces a file of the open log, or of one of the project.
func (w *Workbench) Export(path string, write func(context.Context, io.Writer) error, done func()) {
	name, logs := filepath.Base(path), []spec.Log{cmp.Or(w.Reader.Log(), &Snapshot{}).Source}
	for _, log := range w.Project.logs {
		logs = append(logs, log.Log)
	}
	job.Try(w.jobs, job.Task{Name: "Writing " + name, Key: path}, func(j *job.Job) (none, error) {
		for _, log := range logs {
			if slices.ContainsFunc(log.Files.Paths(log.Path), func(own string) bool { return sameFile(own, path) }) {
				return none{}, errors.New("it is a file of the open log, or of one that is checked: choose another name")
			}
		}
		return none{}, atomicfile.Write(path, func(out io.Writer) error { return write(j, out) })
	}, func(none) { done() }, func(err error) { w.host.Failed(fmt.Errorf("%s was not written: %w", name, err)) })
}

// Export writes channels and expressions of the open log to a file, in the background, as the
// command export does. Of the table it takes the stretch and the options.
func (c *Channels) Export(path string, names []string, table export.Table, done func()) {
	log, d := c.w.Reader.Log(), c.w.Editor.Draft()
	p, options := d.Pattern, d.Options()
	table.Log = log.Log
	if table.Fill { // a value is not repeated through a hole
		table.Log = log.File.Recorded
	}
	columnOf := func(ctx context.Context, name string) (export.Column, error) {
		if i := plainChannel(log.Log, d, name); i >= 0 {
			return export.Recorded(ctx, table.Log, i)
		}
		evaluation, err := pattern.NewEvaluation(log.Header, p, options, name)
		if err != nil {
			return export.Column{}, err
		}
		return export.Derived(ctx, table.Log, d.namedValue(name), evaluation, table.Span.To)
	}
	c.w.Export(path, func(ctx context.Context, out io.Writer) error {
		for _, name := range names {
			column, err := columnOf(ctx, name)
			if err != nil {
				return fmt.Errorf("%s: %w", name, err)
			}
			table.Columns = append(table.Columns, column)
		}
		if j, isJob := ctx.(*job.Job); isJob {
			table.Progress = j.SetProgress
		}
		return table.Write(ctx, out, export.FormatOf(path))
	}, done)
}

func sameFile(a, b string) bool {
	first, errFirst := os.Stat(logpath.OnDisk(a))
	second, errSecond := os.Stat(logpath.OnDisk(b))
	return errFirst == nil && errSecond == nil && os.SameFile(first, second)
}
