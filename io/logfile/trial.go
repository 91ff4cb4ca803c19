package logfile

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"zonescope/engine/signal"
	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/layout"
)

// trial is how the sample reads with one more setting.
type trial struct {
	file *File
	err  error
	// lost counts the rows that are left out or ragged. Coarse says that many are overridden by the next.
	lost   int
	coarse bool
	// wordsOnly says that all channels are text, as they are where lines are cut wrongly.
	wordsOnly bool
	// noTable says that the rows explain too little of the sample.
	noTable bool
	// outline is the same for readings with the same times and numbers.
	outline string
}

func (t *trial) isWhole() bool { return t.err == nil && 10*t.lost <= max(t.file.Rows, 10) }

func (t *trial) isClean() bool { return t.isWhole() && !t.coarse }

func (t *trial) summary() string {
	log := t.file.Log
	channels := fmt.Sprint(len(log.Channels), " channels")
	if len(log.Channels) == 1 {
		channels = "1 channel"
	}
	return fmt.Sprintf("%s over %s s", channels, log.Tick.Format(log.Span.Length()))
}

// try reads the sample with a cure, or as it is if that has no setting.
func (im *importer) try(ctx context.Context, cure guess.Cure) *trial {
	cure.Warning = ""
	if known := im.trials[cure]; known != nil {
		return known
	}
	given := maps.Clone(im.given)
	if cure.Setting != "" {
		given[cure.Setting] = Setting{Name: cure.Setting}.With(given[cure.Setting], cmp.Or(cure.Value, "1")) // any rate is as good as another
	}
	t := im.readSampleWith(ctx, given)
	// A cure is none the worse if it leaves a question that has only to be answered.
	for _, open := range []string{guess.TimeUnit, guess.Decimal, guess.DateOrder} {
		if q, asks := errors.AsType[*guess.Question](t.err); asks && q.Setting == open && given[open] == "" && len(q.Choices) > 0 && cure.Setting != "" {
			given[open] = q.Choices[0]
			t = im.readSampleWith(ctx, given)
		}
	}
	if im.trials == nil {
		im.trials = map[guess.Cure]*trial{}
	}
	im.trials[cure] = t
	return t
}

// errSampled ends the trial of a binary file after its first rows.
var errSampled = errors.New("enough rows have been read")

// readSampleWith reads the first rows alone, with other settings.
func (im *importer) readSampleWith(ctx context.Context, given guess.Given) *trial {
	other := &importer{isTrial: true, given: given, binary: im.binary, format: im.format, sample: im.sample, sampleIsOpen: im.sampleIsOpen}
	changed := maps.Clone(given) // of the settings that bear on where the table is
	maps.DeleteFunc(changed, func(setting, value string) bool {
		return value == im.given[setting] || givesMeaning(setting) && setting != guess.Decimal
	})
	var err error
	switch {
	case im.recording != nil:
		recording := *im.recording
		recording.Account = guess.Account{} // the source adds to it
		other.source, err = recording.Source(nil)
	case changed[guess.Sheet] != "":
		other.sample.Whole, other.sampleIsOpen = false, false
		err = other.detectIn(ctx, im.sheet.Starts[given[guess.Sheet]])
	case im.stages != nil && len(changed) == 0:
		other.text = im.text.With(given)
		other.text.Lines = other.sampleLines
	default:
		err = other.detectIn(ctx, im.sample.Text)
	}
	if err == nil {
		err = other.plan(ctx)
	}
	if err == nil {
		err = other.readAll(ctx, func() error {
			if other.binary != nil && other.stages.Builder.Rows >= sampleLines {
				return errSampled
			}
			return nil
		})
	}
	t := &trial{err: err}
	if err == nil || errors.Is(err, errSampled) {
		t.file, t.err = other.snapshot(ctx)
	}
	if t.err != nil {
		return t
	}
	if other.text != nil {
		t.lost = t.file.LeftOut.Rows + other.text.RaggedRows()
		t.noTable = !other.text.IsTable()
	}
	ranges := slices.DeleteFunc(other.stages.Builder.Ranges(), func(r layout.Range) bool { return math.IsNaN(r.Min) })
	t.wordsOnly = !slices.ContainsFunc(t.file.Log.Channels, func(c signal.Channel) bool { return c.Kind != signal.Text })
	t.coarse = other.stages.Line.IsCoarse()
	t.outline = fmt.Sprint(t.file.Rows, t.file.Log.Tick.Seconds(t.file.Log.Span.Length()), ranges)
	return t
}
