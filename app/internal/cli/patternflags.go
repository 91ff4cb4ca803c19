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

	"zonescope/app/internal/checker"
	"zonescope/app/internal/spec"
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/io/report"
)

// adaptFlags adapt a pattern to a log.
type adaptFlags struct {
	Set  map[string]string `mapsep:"none" placeholder:"PARAM=VALUE" help:"Give a parameter another value. May be repeated."`
	Bind map[string]string `mapsep:"none" placeholder:"NAME=CHANNEL" help:"Let a channel of the log play a name in the pattern. May be repeated."`
}

func (f adaptFlags) settings() spec.Settings { return spec.Settings{Set: f.Set, Bind: f.Bind} }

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

// span is the two times on the axis of a log.
func (f spanFlags) span(s Streams, log *signal.Log) (signal.Span, error) {
	span, warning, err := checker.Between(f).Span(log)
	if warning != "" {
		s.warn("%s", warning)
	}
	return span, err
}

// eventFlags say what an event is, and what is measured of it.
type eventFlags struct {
	Events  string   `enum:"linked,shortest," default:"" placeholder:"KIND" help:"How matches are grouped into events: linked or shortest. By default, as the pattern says."`
	Measure []string `sep:"none" placeholder:"NAME=EXPRESSION" help:"Give each event a number, such as peak=max(speed). May be repeated."`
}

func (f eventFlags) eventSettings(threshold *float64) spec.Settings {
	return spec.Settings{Events: f.Events, Measures: f.Measure, Threshold: threshold}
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

	cannotBind bool        // the command has no --bind to suggest
	demand     spec.Demand // says if Pattern is a requirement
}

// requirementFlags give a command a requirement in place of its PATTERN argument.
type requirementFlags struct {
	Assert string `placeholder:"SENTENCE" xor:"requirement" help:"A requirement, in place of the pattern."`
	STL    string `name:"stl" placeholder:"FORMULA" xor:"requirement" help:"A formula of signal temporal logic, in place of the pattern."`
}

// demand is [spec.Find] if neither flag is given.
func (f requirementFlags) demand() spec.Demand {
	switch {
	case f.Assert != "":
		return spec.Assert
	case f.STL != "":
		return spec.STL
	}
	return spec.Find
}

// missingArgument is kong's error, for an argument that is optional only at times.
func missingArgument(command, argument string) error {
	return fmt.Errorf("expected %q (see %s %s --help)", argument, programName, command)
}

// title stands for the pattern in a figure.
func (a *patternArgument) title() string {
	if spec.FindSource(a.Pattern).Path != "" {
		return filepath.Base(a.Pattern)
	}
	return a.Pattern
}

// subjectArguments are the pattern and the log of an analysis.
type subjectArguments struct {
	patternArgument
	logArgument
}

// resolve reads the pattern, with the settings of the command's further flags. It reports
// all that is wrong with the pattern itself, before a long log is read for nothing.
func (a *patternArgument) resolve(s Streams, further spec.Settings) (*spec.Resolved, error) {
	written := spec.NewCheck(a.demand, a.Pattern)
	written.Settings = further.With(a.settings())
	check, err := written.Resolve()
	if err != nil {
		return nil, err
	}
	if err := vet(s, check); err != nil {
		return nil, err
	}
	a.warnOfUnusedBindings(s, check.ChannelNames())
	return check, nil
}

// vet prints a check's warnings and returns its errors.
func vet(s Streams, check *spec.Resolved) error {
	if check.Requirement != nil { // with an error, it would not have been resolved
		for _, warning := range check.Requirement.Warnings {
			s.warn("%s", check.Locate(warning))
		}
		for _, name := range slices.Sorted(maps.Keys(check.Set)) {
			if !slices.Contains(check.Parameters(), name) { // if it is misspelt, a pattern's own value is used in its place
				s.warn("%s: set gives %s a value, but the requirement has no such parameter", check.Title(), name)
			}
		}
		return nil
	}
	file := check.File
	for _, warning := range file.Warnings() {
		s.warn("%s", warning)
	}
	var located []error
	for _, problem := range pattern.Check(file.Pattern, pattern.CheckOptions{Options: check.Options()}) {
		if problem.Warning {
			s.warn("%s", file.Locate(problem))
		} else {
			located = append(located, errors.New(file.Locate(problem)))
		}
	}
	return errors.Join(located...)
}

// subject reads the whole of the channels that a check needs, and compiles it for them.
func (a *subjectArguments) subject(ctx context.Context, s Streams, check *spec.Resolved) (report.Subject, error) {
	log, err := a.load(ctx, s, checker.ChannelsOf(check))
	if err != nil {
		return report.Subject{}, err
	}
	program, err := check.Compile(log.Header)
	if err == nil {
		a.warn(s, check.UnitWarnings(program))
	}
	return report.Subject{Pattern: check.File.Pattern, Program: program, Log: log}, a.withBindingHint(err, check, log.Header)
}

// withBindingHint adds the cure to an error of compiling, if it is about channels that the log does not have.
func (a *patternArgument) withBindingHint(err error, check *spec.Resolved, header signal.Header) error {
	if err == nil || a.cannotBind || check.Requirement != nil {
		return err
	}
	unbound := check.File.Pattern.Unbound(header, check.Bind)
	if len(unbound) == 0 {
		return err
	}
	return fmt.Errorf("%w\nto use other channels of the log, add --bind %s=CHANNEL", err, strings.Join(unbound, "=CHANNEL --bind "))
}
