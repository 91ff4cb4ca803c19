package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"regexp"

	"zonescope/app/internal/spec"
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
)

type lintCommand struct {
	Pattern string `arg:"" help:"A DOT file, the name of a built-in template, or a one-line pattern."`
	Log     string `placeholder:"LOG" help:"Also check that this log has the pattern's channels."`
	adaptFlags
	semiringFlag
	importFlags
}

func (*lintCommand) Help() string {
	return `Each problem is a line "file:line:column: message". An error stops the pattern from running and makes the exit status 1. With warnings alone, it runs.

Examples:

	zonescope-cli lint overshoot.dot
	zonescope-cli lint overshoot.dot --log bench.csv --semiring tropical`
}

func (c *lintCommand) run(ctx context.Context, s Streams) error {
	check, err := spec.Check{Source: spec.FindSource(c.Pattern), Settings: c.settings()}.Resolve()
	var unreadable *fs.PathError
	if errors.As(err, &unreadable) {
		return err
	}
	if err != nil {
		return printProblems(s.Out, []string{err.Error()}, true)
	}
	file, options := check.File, pattern.CheckOptions{Options: check.Options(), Semiring: c.Semiring}
	if c.Log != "" {
		log := logArgument{Log: c.Log, importFlags: c.importFlags}
		loaded, err := log.load(ctx, s, func(signal.Header) []int { return []int{} })
		if err != nil {
			return err
		}
		options.Header = &loaded.Header
	}
	problems := pattern.Check(file.Pattern, options)
	var lines []string
	for _, problem := range problems {
		located := file.Locate(problem)
		lines = append(lines, either(problem.Warning, asWarning(located), located))
	}
	for _, located := range file.Warnings() {
		lines = append(lines, asWarning(located))
	}
	return printProblems(s.Out, lines, len(problems.Errors()) > 0)
}

// asWarning marks "file:line:column: message" as compilers do.
func asWarning(located string) string {
	place := regexp.MustCompile(`^.*?:\d+:\d+: `).FindString(located)
	return place + "warning: " + located[len(place):]
}

func printProblems(w io.Writer, lines []string, hasErrors bool) error {
	for _, line := range lines {
		if _, err := fmt.Fprintln(w, line); err != nil {
			return err
		}
	}
	if hasErrors {
		return exitStatus(statusFailed)
	}
	return nil
}
