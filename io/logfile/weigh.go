package logfile

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"zonescope/io/logfile/internal/delimited"
	"zonescope/io/logfile/internal/guess"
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
	for _, sheet := range im.sheet.Others {
		im.rivals = append(im.rivals, guess.Cure{Setting: guess.Sheet, Value: sheet})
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
	if a, b := im.try(ctx, taken), im.try(ctx, second); a.err == nil && b.isClean() && a.outline != b.outline {
		im.text.Suggest(fmt.Sprintf("with %s as the separator the first lines give %s, but with %s %s; the first is taken", taken.Value, a.summary(), second.Value, b.summary()),
			guess.Separator, taken.Value, second.Value)
	}
}
