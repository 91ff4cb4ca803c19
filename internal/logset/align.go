package logset

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"zonescope/engine/signal"
	"zonescope/internal/lang"
	"zonescope/internal/requirement"
)

const likePrefix = "like:"

// alignsByRows reports whether the file's alignment is a condition or a likeness, and no time.
func (a *added) alignsByRows() bool {
	_, err := signal.Nanosecond.Parse(a.Align)
	return a.Align != "" && err != nil && !errors.Is(err, signal.ErrTimeRange)
}

// twins are the names of the channels whose likeness aligns the file: the log's, and its own.
func (a *added) twins() (ours, theirs string, alike bool) {
	names, alike := strings.CutPrefix(strings.TrimSpace(a.Align), likePrefix)
	ours, theirs, differ := strings.Cut(names, "=")
	if !differ {
		theirs = ours
	}
	return strings.Trim(ours, " `"), strings.Trim(theirs, " `"), alike
}

// alignmentChannels are those of the log that the alignment reads. What is wrong with it is said later.
func (a *added) alignmentChannels(header signal.Header) []int {
	if name, _, alike := a.twins(); alike {
		if i, err := lang.FindChannel(header, name); err == nil {
			return []int{i}
		}
	} else if a.alignsByRows() {
		if trigger, err := compileTrigger(a.Align, header); err == nil {
			return trigger.Channels()
		}
	}
	return nil
}

// place settles the file's shift. Own is its log, with the units that the user gave.
func (a *added) place(ctx context.Context, own, main *signal.Log, mainPath string, tick signal.Tick) error {
	var byDate signal.Time
	if !a.isReference {
		byDate, _ = dateOffset(own.Origin, main.Origin, 0, tick)
	}
	shift, err := byDate, error(nil)
	switch _, _, alike := a.twins(); {
	case alike:
		shift, err = a.shiftByLikeness(ctx, own, main, mainPath, tick)
	case a.alignsByRows():
		shift, err = a.shiftByTrigger(ctx, own, main, mainPath, tick)
	case a.Align != "":
		shift, err = tick.Parse(a.Align)
		shift += byDate
	}
	if err != nil {
		return fmt.Errorf("--align %s: %w", a.Align, err)
	}
	span := rescaleSpan(own.Span, own.Tick, tick)
	if !fits(span) || !fits(shiftSpan(span, shift)) {
		return fmt.Errorf("%s: %w: this file lies too far from %s, so align it by a condition or by likeness", a.Path, signal.ErrTimeRange, mainPath)
	}
	if !fits(shiftSpan(span, byDate)) { // a clock that was never set is nothing to go by
		byDate = 0
	}
	a.shift, a.aligned = shift, shift-byDate
	return nil
}

func (a *added) shiftByTrigger(ctx context.Context, own, main *signal.Log, mainPath string, tick signal.Tick) (signal.Time, error) {
	ours, err := firstRise(ctx, a.Align, main)
	if err != nil {
		return 0, fmt.Errorf("%s: %w", mainPath, err)
	}
	theirs, err := firstRise(ctx, a.Align, own)
	if err != nil {
		return 0, fmt.Errorf("%s: %w", a.Path, err)
	}
	return rescale(ours, main.Tick, tick) - rescale(theirs, own.Tick, tick), nil
}

// compileTrigger makes a requirement that has a case wherever a condition starts to hold.
func compileTrigger(condition string, header signal.Header) (*requirement.Requirement, error) {
	trigger, err := requirement.Compile(requirement.Source{Text: "when " + condition + ", true"}, &header, requirement.Options{})
	if err != nil {
		return nil, fmt.Errorf("%w\nan alignment is a time such as 1.5s, a condition that both files can meet, or like:CHANNEL", err)
	}
	return trigger, nil
}

func firstRise(ctx context.Context, condition string, log *signal.Log) (signal.Time, error) {
	const steps = 256 // so that the search ends soon after the first case
	trigger, err := compileTrigger(condition, log.Header)
	if err != nil {
		return 0, err
	}
	monitor, cases := trigger.Start(signal.Always), []requirement.Case(nil)
	for i := signal.Time(1); i <= steps && len(cases) == 0 && err == nil; i++ {
		if i < steps {
			cases, err = monitor.Advance(ctx, log, log.Span.From+log.Span.Length()/steps*i)
		} else {
			cases, err = monitor.Finish(ctx, log, log.Span.To)
		}
	}
	switch {
	case err != nil:
		return 0, err
	case len(cases) == 0:
		return 0, errors.New("the condition never starts to hold in this file: choose one that does in both, or give the shift as a time, as in --align 1.5s")
	}
	return cases[0].From, nil
}

func (a *added) shiftByLikeness(ctx context.Context, own, main *signal.Log, mainPath string, tick signal.Tick) (signal.Time, error) {
	ourName, theirName, _ := a.twins()
	ours, err := newTrace(ctx, main, ourName, tick)
	if err != nil {
		return 0, fmt.Errorf("%s: %w", mainPath, err)
	}
	theirs, err := newTrace(ctx, own, theirName, tick)
	if err != nil {
		return 0, fmt.Errorf("%s: %w; where the names differ, write like:%s=ITS_NAME", a.Path, err, ourName)
	}
	shift, err := bestShift(ctx, ours, theirs, tick)
	if err != nil {
		return 0, fmt.Errorf("%s: %w", a.Path, err)
	}
	return shift, nil
}
