package workbench

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"sync"

	"zonescope/app/internal/job"
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/engine/template"
	"zonescope/internal/charts"
)

var browsing = job.Task{Name: "Reading the channels"}

// Channels gives the open log's channels, and expressions over them and the pattern's parameters.
type Channels struct {
	w *Workbench
	// evaluations has a [pattern.Evaluation] for each expression that was asked for, so
	// that new rows cost only themselves. Another pattern or reading gets a new map.
	evaluations *sync.Map
}

func (c *Channels) reset() { c.evaluations = &sync.Map{} }

// Source gives the samples for the log and the pattern as they are now. It needs a log.
func (c *Channels) Source() charts.Source {
	log, d, evaluations := c.w.Reader.Log(), c.w.Editor.Draft(), c.evaluations
	p, options := d.Pattern, d.Options()
	open, cases := c.w.Matcher.Requirement(), c.w.Matcher.Findings().Cases
	return func(ctx context.Context, name string) (signal.Column, signal.Channel, error) {
		if channel, found := charts.TurnSubject(open, name); found {
			if cases == nil || !slices.Contains(charts.Subjects(log.Header, cases.Requirement), name) {
				return signal.Column{}, channel, nil
			}
			return cases.Source()(ctx, name)
		}
		if i := plainChannel(log.Log, d, name); i >= 0 {
			column, err := log.Column(ctx, i)
			return column, log.Channels[i], err
		}
		fresh, err := pattern.NewEvaluation(log.Header, p, options, name)
		if err != nil {
			return signal.Column{}, signal.Channel{}, err
		}
		kept, _ := evaluations.LoadOrStore(name, fresh)
		column, err := kept.(*pattern.Evaluation).Column(ctx, log.Log, log.Final)
		return column, fresh.Channel(), err
	}
}

// Check says why the [Channels.Source] would refuse a name, if it would. It reads no rows.
func (c *Channels) Check(name string) error {
	_, err := c.describe(name)
	return err
}

func (c *Channels) describe(name string) (signal.Channel, error) {
	log, d := c.w.Reader.Log(), c.w.Editor.Draft()
	if log == nil {
		return signal.Channel{}, errors.New("no log is open")
	}
	if i := plainChannel(log.Log, d, name); i >= 0 {
		return log.Channels[i], nil
	}
	if channel, found := charts.TurnSubject(c.w.Matcher.Requirement(), name); found {
		return channel, nil
	}
	evaluation, err := pattern.NewEvaluation(log.Header, d.Pattern, d.Options(), name)
	if err != nil {
		return signal.Channel{}, err
	}
	return evaluation.Channel(), nil
}

// ReadBy lists the log's channels on which a name depends. It needs a log.
func (c *Channels) ReadBy(name string) []int {
	log, d := c.w.Reader.Log(), c.w.Editor.Draft()
	if i := plainChannel(log.Log, d, name); i >= 0 {
		return []int{i}
	}
	if evaluation, err := pattern.NewEvaluation(log.Header, d.Pattern, d.Options(), name); err == nil {
		return evaluation.Sources()
	}
	return nil
}

// NamedValues lists, as channels, those of the derived channels and the pattern's named values that the log can give.
func (c *Channels) NamedValues() (channels []signal.Channel) {
	for _, value := range c.w.Editor.Draft().namedValues() {
		if channel, err := c.describe(pattern.QuoteName(value.Name)); err == nil {
			channel.Name = value.Name
			channels = append(channels, channel)
		}
	}
	return channels
}

// InPattern lists the log's channels that the check reads, even if it cannot run yet. It needs a log.
func (c *Channels) InPattern() (names []string) {
	log, d := c.w.Reader.Log(), c.w.Editor.Draft()
	read := d.Pattern.Channels()
	if d.IsRequirement() {
		read = nil
		if check := c.w.Matcher.check; check != nil {
			read = check.ChannelNames()
		}
	}
	for _, name := range read {
		if i, err := pattern.FindChannel(log.Header, cmp.Or(d.Bindings()[name], name)); err == nil {
			names = append(names, log.Channels[i].Name)
		}
	}
	return names
}

// Unbound lists the names in the pattern that stand for no channel of the log.
func (c *Channels) Unbound() []string {
	log, d := c.w.Reader.Log(), c.w.Editor.Draft()
	if log == nil || d.IsRequirement() { // whose unknown names are underlined
		return nil
	}
	return d.Pattern.Unbound(*c.Header(), d.Bindings())
}

// namedValue is the name of the value that an expression stands for, if it is just that.
func (d Draft) namedValue(expression string) string {
	for _, value := range d.namedValues() {
		if pattern.QuoteName(value.Name) == expression {
			return value.Name
		}
	}
	return ""
}

func channelIndex(log *signal.Log, name string) int {
	return slices.IndexFunc(log.Channels, func(c signal.Channel) bool { return c.Name == name })
}

// plainChannel is the index of a channel, or -1 if there is none or a named value hides it.
func plainChannel(log *signal.Log, d Draft, name string) int {
	if d.namedValue(name) != "" {
		return -1
	}
	return channelIndex(log, name)
}

// Suggestion is something to compare a channel with, taken from its data.
type Suggestion struct {
	Channel signal.Channel
	Value   float64
	Word    string // for a text channel, or one with named states
}

// Suggest looks at a channel in the background, and then calls use. For a name
// that is neither a channel nor a named value it does nothing.
func (c *Channels) Suggest(name string, use func(Suggestion)) {
	log, named := c.w.Reader.Log(), c.w.Editor.Draft().namedValue(name)
	if log == nil || channelIndex(log.Log, name) < 0 && named == "" {
		return
	}
	source := c.Source()
	job.Try(c.w.jobs, job.Task{Name: "Reading " + name}, func(j *job.Job) (s Suggestion, err error) {
		column, channel, err := source(j, name)
		if err != nil {
			return s, err
		}
		channel.Name = cmp.Or(named, channel.Name)
		series, err := sampleOf(j, column)
		s = Suggestion{Channel: channel, Value: midrange(series.Values)}
		if len(column.Words) > 0 {
			s.Word = column.Words[0]
		} else if i := slices.IndexFunc(series.Values, func(v float64) bool { return !math.IsNaN(v) }); i >= 0 && channel.HasStates() {
			s.Word = channel.Names.Of(series.Values[i]).Word
		}
		return s, err
	}, use, c.w.host.Failed)
}

// sampleOf is the first million samples of a column, or a few more.
func sampleOf(ctx context.Context, column signal.Column) (signal.Series, error) {
	if i := slices.IndexFunc(column.Chunks, func(chunk signal.Chunk) bool { return chunk.Offset >= 1e6 }); i > 0 {
		column.Chunks = column.Chunks[:i]
	}
	return column.Series(ctx, signal.Always)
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

// First looks in the background for the channels to plot while no pattern names
// any, and then calls use. It passes over what merely numbers the rows.
func (c *Channels) First(count int, use func(names []string)) {
	log := c.w.Reader.Log().Log
	job.Try(c.w.jobs, browsing, func(j *job.Job) ([]string, error) { return firstChannels(j, log, count) }, use, c.w.host.Failed)
}

// The ranks of channels, from the most worth plotting to the least.
const (
	measurement = iota // it varies, and has a unit
	variable
	state // words or a flag
	constant
	counter
)

func firstChannels(ctx context.Context, log *signal.Log, count int) (names []string, err error) {
	// Each channel that is looked at may have to be decoded, so the look is bounded.
	const mostLookedAt = 24
	type ranked struct{ channel, rank int }
	var candidates []ranked
	best, found := variable, 0
	if slices.ContainsFunc(log.Channels, func(c signal.Channel) bool { return c.Unit != "" }) {
		best = measurement
	}
	for i := 0; i < min(len(log.Channels), mostLookedAt) && found < count; i++ {
		column, err := log.Column(ctx, i)
		if err != nil {
			return nil, err
		}
		series, err := sampleOf(ctx, column)
		if err != nil {
			return nil, err
		}
		rank := rankOf(log.Channels[i], series, log.Tick)
		candidates = append(candidates, ranked{i, rank})
		if rank == best {
			found++
		}
	}
	slices.SortStableFunc(candidates, func(a, b ranked) int { return cmp.Compare(a.rank, b.rank) })
	for i, c := range candidates[:min(len(candidates), count)] {
		if i == 0 || c.rank < counter {
			names = append(names, log.Channels[c.channel].Name)
		}
	}
	return names, nil
}

func rankOf(c signal.Channel, s signal.Series, tick signal.Tick) int {
	switch {
	case !varies(s.Values):
		return constant
	case c.Kind != signal.Number || c.HasStates():
		return state
	case template.IsCounter(s, tick) || template.NamesCounter(c.Name):
		return counter
	case c.Unit == "":
		return variable
	}
	return measurement
}

func varies(values []float64) bool {
	first := slices.IndexFunc(values, func(v float64) bool { return !math.IsNaN(v) })
	return first >= 0 && slices.ContainsFunc(values, func(v float64) bool { return v != values[first] && !math.IsNaN(v) })
}
