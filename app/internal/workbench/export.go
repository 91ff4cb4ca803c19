package workbench

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"zonescope/app/internal/job"
	"zonescope/engine/pattern"
	"zonescope/internal/export"
	"zonescope/internal/logpath"
)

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
		if slices.ContainsFunc(log.Source.Files.Paths(log.Source.Path), func(own string) bool { return sameFile(own, path) }) {
			return errors.New("it is a file of the open log: choose another name")
		}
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
