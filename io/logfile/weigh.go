package logfile

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"zonescope/io/logfile/internal/delimited"
	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/layout"
	"zonescope/io/logfile/internal/pipeline"
)

// A reading of a text scores what it explains of the sample, times a factor for how well its time behaves.
const (
	// timeBonus is that factor for a time without a fault.
	timeBonus = 1.5
	// closeSecond is the share of the best score from which another reading is asked about.
	closeSecond = 0.97
	// mostWeighed is how many readings are completed and scored.
	mostWeighed = 6
)

// weigh makes the best reading of the sample the importer's text, and keeps the settings that lead to the others.
func (im *importer) weigh(ctx context.Context) error {
	type scored struct {
		*delimited.Source
		score float64
		err   error
	}
	proposed := delimited.Propose(im.sample, im.given)
	if len(proposed) == 0 {
		return delimited.ErrNoTable
	}
	inReach := func(s *delimited.Source, score float64) bool {
		return s.Explains()*delimited.NamesBonus*timeBonus >= closeSecond*score
	}
	var all []scored
	for i, s := range proposed[:min(mostWeighed, len(proposed))] {
		if i > 0 && !inReach(s, all[0].score) {
			break
		}
		r := scored{Source: s, err: s.Complete()}
		r.score = s.Explains()
		if r.err == nil && (i > 0 || len(proposed) > 1 && inReach(proposed[1], r.score)) {
			r.score *= 1 + (timeBonus-1)*timeFit(ctx, s, im.given)
		}
		all = append(all, r)
		slices.SortStableFunc(all, func(a, b scored) int { return cmp.Compare(b.score, a.score) })
	}
	best := all[0]
	im.text, im.rivals, im.trials = best.Source, nil, nil
	if best.err == nil && im.sample.Format == nil {
		best.WarnOfRowsAbove(proposed)
	}
	for _, s := range proposed {
		if s == best.Source || len(im.rivals) == mostWeighed || 10*s.Explains() < best.Explains() {
			continue
		}
		if cure := s.Instead(best.Source); cure.Setting != "" && !slices.Contains(im.rivals, cure) {
			im.rivals = append(im.rivals, cure)
		}
	}
	if len(all) > 1 && best.err == nil && all[1].score >= closeSecond*best.score && !im.isTrial {
		im.askBetween(ctx, best.Instead(all[1].Source), all[1].Instead(best.Source))
	}
	return best.err
}

// timeFit says how well the time of a reading behaves, from 0 to 1.
func timeFit(ctx context.Context, s *delimited.Source, given guess.Given) float64 {
	stages, err := pipeline.New(ctx, s, given)
	if err == nil {
		return stages.TimeFit()
	}
	if q, asks := errors.AsType[*guess.Question](err); asks && (q.Setting == guess.TimeUnit || q.Setting == guess.TimeFormat) { // there is a time, at least
		return 0.8
	}
	return 0
}

// askBetween warns if two separators give other times or values. Of two tables, the source itself tells.
func (im *importer) askBetween(ctx context.Context, taken, second guess.Cure) {
	if second.Setting != guess.Separator {
		return
	}
	if a, b := im.try(ctx, taken), im.try(ctx, second); a.err == nil && b.clean && a.outline != b.outline {
		im.text.Suggest(fmt.Sprintf("with %s as the separator the first lines give %s, but with %s %s; the first is taken", taken.Value, a.summary(), second.Value, b.summary()),
			guess.Separator, taken.Value, second.Value)
	}
}

// trial is how the sample reads with one more setting.
type trial struct {
	file *File
	err  error
	// clean says that it reads, and that hardly any row is left out, ragged or overridden.
	clean bool
	// outline is the same for readings with the same times and numbers.
	outline string
}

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

// readSampleWith reads the sample alone, with other settings.
func (im *importer) readSampleWith(ctx context.Context, given guess.Given) *trial {
	other := &importer{isTrial: true, given: given, format: im.format, sample: im.sample, sampleIsOpen: im.sampleIsOpen}
	var err error
	changed := maps.Clone(given) // of the settings that bear on where the table is
	maps.DeleteFunc(changed, func(setting, value string) bool {
		return value == im.given[setting] || slices.Contains([]string{guess.TimeUnit, guess.DateOrder, guess.TimeJumps, guess.Missing, guess.TextColumns}, setting)
	})
	switch {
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
		err = other.readAll(ctx, nil)
	}
	t := &trial{err: err}
	if err == nil {
		t.file, t.err = other.snapshot(ctx)
	}
	if t.err != nil {
		return t
	}
	ranges := slices.DeleteFunc(other.stages.Builder.Ranges(), func(r layout.Range) bool { return math.IsNaN(r.Min) })
	t.clean = 10*(t.file.LeftOut.Rows+other.text.RaggedRows()) <= max(t.file.Rows, 10) && !other.stages.Line.IsCoarse()
	t.outline = fmt.Sprint(t.file.Rows, t.file.Log.Tick.Seconds(t.file.Log.Span.Length()), ranges)
	return t
}
