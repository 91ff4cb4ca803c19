package workbench

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"sync"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
)

// Evaluator gives the samples of a channel, or of an expression over the
// channels and the pattern's parameters. Any goroutine may call it.
type Evaluator = func(ctx context.Context, name string) (signal.Series, signal.Channel, error)

// Evaluator is that of the log and the pattern as they are now. It is nil without a log.
func (w *Workbench) Evaluator() Evaluator {
	if w.log == nil {
		return nil
	}
	whole := w.evaluator(w.log.Log)
	if following, _ := w.Following(); !following {
		w.evaluations = nil
		return whole
	}
	if e := w.evaluations; e == nil || e.revision != w.revision || e.pattern != w.draft.Pattern {
		w.evaluations = &evaluations{revision: w.revision, pattern: w.draft.Pattern, options: pattern.Options{Bind: w.draft.bindings}}
	}
	log, kept := w.log.Log, w.evaluations
	return func(ctx context.Context, name string) (signal.Series, signal.Channel, error) {
		if channelIndex(log, name) >= 0 {
			return whole(ctx, name)
		}
		return kept.extend(ctx, log, name)
	}
}

// evaluations keeps the expressions that are plotted while a log is followed, so that a new row costs only itself.
type evaluations struct {
	revision int
	pattern  *pattern.Pattern
	options  pattern.Options

	mutex  sync.Mutex
	byName map[string]*pattern.Evaluation
}

func (e *evaluations) extend(ctx context.Context, log *signal.Log, name string) (signal.Series, signal.Channel, error) {
	evaluation, err := e.of(log.Header, name)
	if err != nil {
		return signal.Series{}, signal.Channel{}, err
	}
	return evaluation.Extend(ctx, log)
}

func (e *evaluations) of(header signal.Header, name string) (_ *pattern.Evaluation, err error) {
	e.mutex.Lock()
	defer e.mutex.Unlock()
	if e.byName == nil {
		e.byName = map[string]*pattern.Evaluation{}
	}
	if e.byName[name] == nil {
		e.byName[name], err = pattern.NewEvaluation(header, e.pattern, e.options, name)
	}
	return e.byName[name], err
}

func (w *Workbench) evaluator(log *signal.Log) Evaluator {
	p, o := w.draft.Pattern, pattern.Options{Bind: w.draft.bindings}
	return func(ctx context.Context, name string) (signal.Series, signal.Channel, error) {
		if i := channelIndex(log, name); i >= 0 && namedValue(p, name) == "" {
			series, err := log.Series(ctx, i)
			return series, log.Channels[i], err
		}
		return pattern.Evaluate(ctx, log, p, o, name)
	}
}

// CheckExpression says why the [Evaluator] would refuse a name, if it would. It reads no rows.
func (w *Workbench) CheckExpression(name string) error {
	if w.log == nil {
		return errors.New("no log is open")
	}
	_, err := w.describe(name)
	return err
}

// describe gives the kind and unit of what a name stands for, without reading any rows.
func (w *Workbench) describe(name string) (signal.Channel, error) {
	empty := signal.NewLog(w.log.Header, signal.Span{}, make([]signal.Series, len(w.log.Channels)))
	_, channel, err := w.evaluator(empty)(context.Background(), name)
	return channel, err
}

// NamedValues lists, as channels, those of the pattern's named values that the log can give.
func (w *Workbench) NamedValues() (channels []signal.Channel) {
	for _, value := range w.draft.Pattern.NamedValues() {
		if channel, err := w.describe(pattern.QuoteName(value.Name)); err == nil {
			channel.Name = value.Name
			channels = append(channels, channel)
		}
	}
	return channels
}

// NamedChannels lists the log's channels that the pattern reads, even if it cannot run yet.
func (w *Workbench) NamedChannels() (names []string) {
	for _, name := range w.draft.Pattern.Channels() {
		if i, err := pattern.FindChannel(w.log.Header, cmp.Or(w.draft.bindings[name], name)); err == nil {
			names = append(names, w.log.Channels[i].Name)
		}
	}
	return names
}

// Suggestion is something to compare a channel with, taken from its data.
type Suggestion struct {
	Channel signal.Channel
	Value   float64
	Word    string // for a text channel
}

// Suggest looks at a channel in the background, and then calls use. For a name
// that is neither a channel nor a named value it does nothing.
func (w *Workbench) Suggest(name string, use func(Suggestion)) {
	named := namedValue(w.draft.Pattern, name)
	if w.log == nil || channelIndex(w.log.Log, name) < 0 && named == "" {
		return
	}
	evaluate := w.Evaluator()
	start(w, task{name: "Reading " + name}, func(j *job) (Suggestion, error) {
		series, channel, err := evaluate(j.ctx, name)
		channel.Name = cmp.Or(named, channel.Name)
		s := Suggestion{Channel: channel, Value: midrange(series.Values)}
		if len(series.Words) > 0 {
			s.Word = series.Words[0]
		}
		return s, err
	}, func(s Suggestion, err error) {
		if err != nil {
			w.host.Failed(err)
			return
		}
		use(s)
	})
}

// namedValue is the name of the value that an expression stands for, if it is just that.
func namedValue(p *pattern.Pattern, expression string) string {
	for _, value := range p.NamedValues() {
		if pattern.QuoteName(value.Name) == expression {
			return value.Name
		}
	}
	return ""
}

func channelIndex(log *signal.Log, name string) int {
	return slices.IndexFunc(log.Channels, func(c signal.Channel) bool { return c.Name == name })
}

// midrange is a round number near the middle of the values' range.
func midrange(values []float64) float64 {
	lo, hi := math.Inf(1), math.Inf(-1)
	for _, v := range values {
		if !math.IsNaN(v) && !math.IsInf(v, 0) {
			lo, hi = min(lo, v), max(hi, v)
		}
	}
	switch {
	case lo > hi:
		return 0
	case lo == hi:
		return lo
	}
	// Dividing by a power of ten, unlike multiplying by its inverse, gives 0.3 and not 0.30000000000000004.
	middle, digits := lo/2+hi/2, int(math.Floor(math.Log10(hi/4-lo/4)))
	if digits < 0 {
		return math.Round(middle*math.Pow10(-digits)) / math.Pow10(-digits)
	}
	return math.Round(middle/math.Pow10(digits)) * math.Pow10(digits)
}
