package cli

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"zonescope/app/internal/batch"
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/io/patternfile"
	"zonescope/io/report"
)

// adaptFlags adapt a pattern to a log.
type adaptFlags struct {
	Set  map[string]string `mapsep:"none" placeholder:"PARAM=VALUE" help:"Give a parameter another value. May be repeated."`
	Bind map[string]string `mapsep:"none" placeholder:"NAME=CHANNEL" help:"Let a channel of the log play a name in the pattern. May be repeated."`

	extra eventFlags // of the commands that have them
}

func (f adaptFlags) patternOptions() pattern.Options {
	return pattern.Options{Set: f.Set, Bind: f.Bind, Measures: f.extra.Measure, Events: f.extra.Events}
}

// warnOfUnusedBindings catches a misspelt name among those that the patterns read.
func (f adaptFlags) warnOfUnusedBindings(s Streams, read []string) {
	for _, name := range slices.Sorted(maps.Keys(f.Bind)) {
		if !slices.Contains(read, name) {
			s.warn("--bind: no condition reads %q", name)
		}
	}
}

type semiringFlag struct {
	Semiring pattern.Semiring `placeholder:"NAME" help:"The kind of score: supinf (worst margin, the default), boolean (yes or no), tropical (lowest total) or maxplus (highest total)."`
}

// spanFlags choose a stretch of the log.
type spanFlags struct {
	From string `placeholder:"T" help:"Where to start: seconds on the log's axis, a time such as 20ms, or a date and time. By default, where the log does."`
	To   string `placeholder:"T" help:"Where to end. By default, where the log does."`
}

func (f spanFlags) between() batch.Between { return batch.Between(f) }

// eventFlags say what an event is, and what is measured of it.
type eventFlags struct {
	Events  string   `enum:"linked,shortest," default:"" placeholder:"KIND" help:"How matches are grouped into events: linked or shortest. By default, as the pattern says."`
	Measure []string `sep:"none" placeholder:"NAME=EXPRESSION" help:"Give each event a number, such as peak=max(speed). May be repeated."`
}

type thresholdFlag struct {
	Threshold *float64 `placeholder:"X" help:"Take a worst margin of at least X for a match. A negative X lets near misses in."`
}

// Validate is kong's hook.
func (f thresholdFlag) Validate() error {
	if f.Threshold != nil && math.IsNaN(*f.Threshold) {
		return errors.New("--threshold must be a number")
	}
	return nil
}

// patternArgument is the one pattern that a command runs.
type patternArgument struct {
	Pattern string `arg:"" help:"A DOT file, the name of a built-in template, or a one-line pattern."`
	adaptFlags

	cannotBind bool // the command has no --bind to suggest
}

// title stands for the pattern in a figure.
func (a *patternArgument) title() string {
	if batch.FindPattern(a.Pattern).Path != "" {
		return filepath.Base(a.Pattern)
	}
	return a.Pattern
}

// subjectArguments are the pattern and the log of an analysis.
type subjectArguments struct {
	patternArgument
	logArgument
}

// openPattern reports all that is wrong with the pattern itself, before a long log is read for nothing.
func (a *patternArgument) openPattern(s Streams) (*patternfile.File, error) {
	file, err := batch.FindPattern(a.Pattern).Open(a.Set, a.extra.Measure...)
	if err != nil {
		return nil, err
	}
	if err := vet(s, file, a.patternOptions()); err != nil {
		return nil, err
	}
	if len(a.Bind) > 0 {
		a.warnOfUnusedBindings(s, batch.Rule{File: file, Options: a.patternOptions()}.Applied().Channels())
	}
	return file, nil
}

// vet prints a pattern's warnings and returns its errors.
func vet(s Streams, file *patternfile.File, o pattern.Options) error {
	for _, warning := range file.Warnings() {
		s.warn("%s", warning)
	}
	var located []error
	for _, problem := range pattern.Check(file.Pattern, pattern.CheckOptions{Options: o}) {
		if problem.Warning {
			s.warn("%s", file.Locate(problem))
		} else {
			located = append(located, errors.New(file.Locate(problem)))
		}
	}
	return errors.Join(located...)
}

func (a *patternArgument) compile(file *patternfile.File, header signal.Header) (*pattern.Program, error) {
	program, err := file.Compile(header, a.patternOptions())
	if err != nil && !a.cannotBind {
		err = withBindingHint(err, file.Pattern.Unbound(header, a.Bind))
	}
	return program, err
}

// subject reads the pattern and the whole log.
func (a *subjectArguments) subject(ctx context.Context, s Streams) (report.Subject, error) {
	file, err := a.openPattern(s)
	if err != nil {
		return report.Subject{}, err
	}
	loaded, err := a.load(ctx, s)
	if err != nil {
		return report.Subject{}, err
	}
	program, err := a.compile(file, loaded.Log.Header)
	return report.Subject{Pattern: file.Pattern, Program: program, Log: loaded.Log}, err
}

// withBindingHint adds the cure to an error about channels that the log does not have.
func withBindingHint(err error, unbound []string) error {
	if len(unbound) == 0 {
		return err
	}
	return fmt.Errorf("%w\nto use other channels of the log, add --bind %s=CHANNEL", err, strings.Join(unbound, "=CHANNEL --bind "))
}
