package learn

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
)

// roundUp is the least multiple of step that is not below x, but for the error of floats.
func roundUp(x, step float64) float64 { return math.Ceil(x/step-1e-6) * step }

// writer turns a model into a pattern.
type writer struct {
	*model
	taken              map[string]bool // names in lower case, which nothing new may have
	names              map[feature]string
	let                []string
	tolerate, stretchy string // the names of the two parameters
}

func (m *model) write(example signal.Span) *pattern.Pattern {
	w := &writer{model: m, taken: map[string]bool{}, names: map[feature]string{}}
	for _, c := range m.all {
		w.taken[strings.ToLower(c.Name)] = true
	}
	w.tolerate, w.stretchy = w.fresh("tolerance"), w.fresh("stretch")
	clock := w.fresh("c")
	p := &pattern.Pattern{Name: "like_this"}
	stateNames := &writer{taken: map[string]bool{}}
	for i, s := range m.states {
		p.States = append(p.States, pattern.State{Name: stateNames.fresh(w.stateName(i)), Label: w.label(s), Initial: i == 0})
		p.Transitions = append(p.Transitions, pattern.Transition{From: i, To: i + 1, Guard: w.guard(s, clock), Reset: clock})
	}
	p.States = append(p.States, pattern.State{Name: "found", Accepting: true})
	p.Transitions[len(p.Transitions)-1].Reset = ""
	p.Let = strings.Join(w.let, ", ")
	opening := strings.TrimSuffix("Like the example at "+describe(m.tick, example)+": "+w.describeShape(), ": ") + "." + aboutTolerance + w.tolerate
	p.Description = opening + " finds more; times may be longer or shorter by the factor " + w.stretchy + "."
	p.Params = fmt.Sprintf("%s = %.3g, %s = %.3g", w.tolerate, m.tolerance, w.stretchy, m.stretch)
	if len(m.bounds()) == 0 { // only flags and texts
		p.Description = opening + " lets the times differ more."
		p.Params = fmt.Sprintf("%s = %.3g", w.tolerate, m.stretch-1)
	}
	return p
}

// fresh is a name that is not yet taken, numbered if need be.
func (w *writer) fresh(base string) string {
	name := base
	for n := 2; w.taken[strings.ToLower(name)]; n++ {
		name = fmt.Sprint(base, "_", n)
	}
	w.taken[strings.ToLower(name)] = true
	return name
}

// identifier makes a part of a name from any text.
func identifier(text string) string {
	const longest = 16
	words := strings.FieldsFunc(text, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	name := []rune(strings.Join(words, "_"))
	return strings.Trim(string(name[max(len(name)-longest, 0):]), "_")
}

// about adds the channel's name to a name, if the pattern has several channels.
func (w *writer) about(c *channel, what string) string {
	if name := identifier(c.Name); len(w.channels) > 1 && name != "" {
		return name + "_" + what
	}
	return what
}

// stateName says what happens in a state.
func (w *writer) stateName(i int) string {
	s := w.states[i]
	if s.role == moment {
		if s.moves[0].height > 0 {
			return w.about(s.moves[0].channel, "rises")
		}
		return w.about(s.moves[0].channel, "falls")
	}
	for _, b := range s.bounds {
		if b.side == equal && (i == 0 || !slices.ContainsFunc(w.states[i-1].bounds, func(c *bound) bool { return *c == *b })) && s.role != moment &&
			(i == 0 || w.states[i-1].role != moment) {
			return w.discreteName(b)
		}
	}
	switch {
	case i == 0:
		return "before"
	case i == len(w.states)-1:
		return "after"
	}
	from, to := w.states[i-1], w.states[i+1]
	switch {
	case from.role != moment || to.role != moment || from.moves[0].channel != to.moves[0].channel:
		return "waits"
	case s.len() > 2*to.moves[0].len() || from.moves[0].height*to.moves[0].height > 0:
		return "holds"
	case from.moves[0].height > 0:
		return "peaks"
	}
	return "dips"
}

func (w *writer) discreteName(b *bound) string {
	switch c := w.features[b.feature].channel; {
	case c.Kind == signal.Text:
		return w.about(c, "is_"+identifier(c.Words[int(b.value)]))
	case c.Names != "":
		return w.about(c, "is_"+identifier(c.Names.Spell(b.value)))
	case b.value == 0:
		return w.about(c, "off")
	default:
		return w.about(c, "on")
	}
}

func (w *writer) label(s *state) string {
	var parts []string
	for _, essential := range []bool{true, false} {
		for _, b := range s.bounds {
			if !b.off && b.essential == essential {
				parts = append(parts, w.comparison(b))
			}
		}
	}
	return strings.Join(parts, ", ")
}

func (w *writer) comparison(b *bound) string {
	f := w.features[b.feature]
	switch {
	case b.side == equal && f.Kind == signal.Text:
		return w.value(f) + " == " + pattern.QuoteText(f.Words[int(b.value)])
	case b.side == equal && f.Names.Of(b.value).Word != "":
		return w.value(f) + " == " + pattern.QuoteText(f.Names.Spell(b.value))
	case b.side == equal:
		return fmt.Sprint(w.value(f), " == ", b.value)
	}
	// Both numbers get the decimal places that show the smaller to about a fiftieth.
	places := int(math.Ceil(-math.Log10(b.give / 20)))
	if b.side == above {
		return fmt.Sprintf("%s > %s - %s * %s", w.value(f), rounded(b.value, places), rounded(b.give, places), w.tolerate)
	}
	return fmt.Sprintf("%s < %s + %s * %s", w.value(f), rounded(b.value, places), rounded(b.give, places), w.tolerate)
}

func rounded(x float64, places int) string {
	x, _ = strconv.ParseFloat(fmt.Sprintf("%.0fe%d", x*math.Pow10(places), -places), 64)
	if size := math.Abs(x); size != 0 && (size < 1e-4 || size >= 1e9) {
		return strconv.FormatFloat(x, 'g', -1, 64)
	}
	return strconv.FormatFloat(x+0, 'f', -1, 64)
}

// value is the name of a feature. Its first use defines it.
func (w *writer) value(f feature) string {
	if name, known := w.names[f]; known {
		return name
	}
	var name, definition string
	switch {
	case f.window > 0:
		level := w.value(feature{f.channel, 0})
		name, definition = w.changeName(f), fmt.Sprintf("%s - delay(%s, %s)", level, level, w.duration(f.window))
	case f.smoothing > 0:
		name, definition = "smooth", fmt.Sprintf("mean(%s, %s)", pattern.QuoteName(f.Name), w.duration(f.smoothing))
	default:
		return pattern.QuoteName(f.Name)
	}
	w.names[f] = pattern.QuoteName(w.fresh(w.about(f.channel, name)))
	w.let = append(w.let, w.names[f]+" = "+definition)
	return w.names[f]
}

// changeName tells a channel's changes apart by their windows.
func (w *writer) changeName(f feature) string {
	shorter, longer := false, false
	for _, b := range w.bounds() {
		if other := w.features[b.feature]; !b.off && other.channel == f.channel && other.window > 0 {
			shorter, longer = shorter || other.window < f.window, longer || other.window > f.window
		}
	}
	switch {
	case shorter && !longer:
		return "slow_change"
	case longer && !shorter:
		return "quick_change"
	}
	return "change"
}

func (w *writer) guard(s *state, clock string) string {
	length, factor := w.duration(w.length(s)), w.stretchy
	if len(w.bounds()) == 0 {
		factor = "(1 + " + w.tolerate + ")"
	}
	switch _, most := w.lengths(s); s.role {
	case moment:
		return fmt.Sprintf("%s <= %s", clock, w.duration(most))
	case margin:
		return fmt.Sprintf("%s / %s <= %s <= %s", length, factor, clock, length)
	}
	return fmt.Sprintf("%s / %s <= %s <= %s * %s", length, factor, clock, length, factor)
}

// duration writes a number of cells in a unit that suits it. A step such as 1/360 s has
// endless digits, so then it is rounded; one that is a short decimal stays exact.
func (w *writer) duration(cells int) string {
	const digits = 5
	seconds := w.tick.Seconds(signal.Time(cells) * w.step)
	unit := 0
	units := []string{"s", "ms", "us", "ns", "ps"}
	for ; seconds < 1 && unit < len(units)-1; unit++ {
		seconds *= 1000
	}
	places := digits - 1 - int(math.Log10(seconds))
	if text := rounded(seconds, places); len(strings.ReplaceAll(text, ".", "")) >= digits && places > 0 {
		places = max(places-2, 0)
	}
	return rounded(seconds, max(places, 0)) + " " + units[unit]
}
