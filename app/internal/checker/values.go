package checker

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strings"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/lang/syntax"
)

// valueless is something that a check calculates, and that has had no value so far. If it never
// gets one, as u / i where i is always 0, the verdict must say so: nothing was compared.
type valueless struct {
	text string
	*pattern.Evaluation
	sought signal.Time // it has no value before this time, which lags behind the rows if it looks ahead
}

// watchValues starts to look for a first value of each of some expressions.
func (r *Running) watchValues(texts []string, evaluate func(text string) (*pattern.Evaluation, error)) {
	for i, text := range texts {
		e, _ := syntax.Parse(text)
		isPlain := e == nil || len(e.Args) == 0 // a channel has its gaps told, and a number has none
		if slices.Index(texts, text) < i || isPlain && !r.isNamedValue(text) {
			continue
		}
		if evaluation, err := evaluate(text); err == nil { // a summary has no value of its own at a moment
			r.valueless = append(r.valueless, &valueless{text, evaluation, r.bounds.From})
		}
	}
}

// EventsOnly says that no [Running.Result] will be asked for. What the check compares is then not
// calculated a second time to see whether it ever has a value, which for a filter takes the whole log.
func (r *Running) EventsOnly() { r.valueless = nil }

// isNamedValue reports whether a text is the name of a value that the pattern's conditions use.
func (r *Running) isNamedValue(text string) bool {
	return r.Pattern != nil && slices.ContainsFunc(r.Pattern.NamedValues(), func(d pattern.Definition) bool { return d.Name == text }) &&
		slices.ContainsFunc(r.Pattern.States, func(s pattern.State) bool { return strings.Contains(s.Label, text) })
}

// seekValues forgets the expressions that have a value within some new rows. Most have one at
// once, so it looks at a small part of the rows first.
func (r *Running) seekValues(ctx context.Context, rows signal.Span) (err error) {
	for _, until := range []signal.Time{rows.From + rows.Length()/256, rows.From + rows.Length()/16, rows.To} {
		if err == nil && until > rows.From {
			err = r.forgetValued(ctx, until, func(e *pattern.Evaluation) (signal.Column, signal.Time, error) { return e.SoFar(ctx, r.Log, until) })
		}
	}
	return err
}

// seekLastValues is seekValues for the rows that waited for the log to end.
func (r *Running) seekLastValues(ctx context.Context) error {
	until := r.recorded(signal.Span{To: min(r.reached, r.bounds.To)}).To
	return r.forgetValued(ctx, until, func(e *pattern.Evaluation) (signal.Column, signal.Time, error) {
		column, err := e.Column(ctx, r.Log, until)
		return column, until, err
	})
}

func (r *Running) forgetValued(ctx context.Context, until signal.Time, calculate func(*pattern.Evaluation) (signal.Column, signal.Time, error)) (err error) {
	r.valueless = slices.DeleteFunc(r.valueless, func(v *valueless) (found bool) {
		if err != nil || v.sought >= until {
			return false
		}
		column, reached, failed := calculate(v.Evaluation)
		span := signal.Span{From: v.sought, To: min(reached, until)}
		found, err = hasValue(ctx, column, span)
		v.sought, err = max(v.sought, span.To), cmp.Or(failed, err)
		return found
	})
	return err
}

func hasValue(ctx context.Context, column signal.Column, span signal.Span) (bool, error) {
	for part, err := range column.Parts(ctx, span) {
		if err != nil || slices.ContainsFunc(part.Values, func(value float64) bool { return !math.IsNaN(value) }) {
			return true, err
		}
	}
	return false, nil
}

func (r *Running) describeValueless() (sentences []string) {
	for _, v := range r.valueless {
		sentences = append(sentences, v.text+" never has a value")
	}
	return sentences
}
