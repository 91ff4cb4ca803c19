package cli

import (
	"cmp"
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
	Pattern string `arg:"" optional:"" help:"A DOT file, the name of a built-in template, or a one-line pattern."`
	requirementFlags
	Log string `placeholder:"LOG" help:"Also check that this log has the channels, with units that fit."`
	adaptFlags
	semiringFlag
	importFlags
}

func (*lintCommand) Help() string {
	return `Each problem is a line "file:line:column: message". An error stops the pattern from running and makes the exit status 1. With warnings alone, it runs. A requirement that has no error is read back in plain words.

Examples:

	zonescope-cli lint --assert 'when brake == 1, within 2 s, speed < 5 for 1 s'
	zonescope-cli lint overshoot.dot
	zonescope-cli lint overshoot.dot --log bench.csv --semiring tropical`
}

func (c *lintCommand) run(ctx context.Context, s Streams) error {
	switch isRequirement := c.demand().IsRequirement(); {
	case isRequirement && c.Pattern != "":
		return errors.New("give a pattern or a requirement, and not both; a log follows --log")
	case !isRequirement && c.Pattern == "":
		return missingArgument("lint", "<pattern>")
	}
	written := spec.NewCheck(c.demand(), cmp.Or(c.Assert, c.STL, c.Pattern))
	written.Settings = c.settings()
	check, err := written.Resolve()
	var unreadable *fs.PathError
	if errors.As(err, &unreadable) {
		return err
	}
	if err != nil {
		return printProblems(s.Out, []string{err.Error()}, true)
	}
	var header *signal.Header
	if c.Log != "" {
		log := logArgument{Log: c.Log, importFlags: c.importFlags}
		loaded, err := log.load(ctx, s, func(signal.Header) []int { return []int{} })
		if err != nil {
			return err
		}
		header = &loaded.Header
	}
	if check.Requirement != nil {
		return lintRequirement(s.Out, check, header)
	}
	file := check.File
	problems := pattern.Check(file.Pattern, pattern.CheckOptions{Options: check.Options(), Semiring: c.Semiring, Header: header})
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

// lintRequirement lists the problems of a requirement, for logs with a header unless that is nil, and reads it back.
func lintRequirement(w io.Writer, check *spec.Resolved, header *signal.Header) (err error) {
	compiled := check.Requirement
	if header != nil {
		compiled, err = check.CompileRequirement(*header)
	}
	if err != nil {
		return printProblems(w, []string{err.Error()}, true)
	}
	var lines []string
	for _, warning := range compiled.Warnings {
		lines = append(lines, asWarning(check.Locate(warning)))
	}
	return printProblems(w, append(lines, check.Reading()), false)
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
