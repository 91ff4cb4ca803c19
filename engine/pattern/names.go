package pattern

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"

	"zonescope/engine/pattern/internal/syntax"
	"zonescope/engine/signal"
)

// QuoteName writes a channel's name as a condition needs it: in backquotes,
// unless it is an identifier.
func QuoteName(name string) string {
	if syntax.IsName(name) {
		return name
	}
	return backquote(name)
}

// QuoteText writes a value of a text channel as a condition needs it.
func QuoteText(text string) string { return "'" + strings.ReplaceAll(text, "'", "''") + "'" }

func backquote(name string) string { return "`" + strings.ReplaceAll(name, "`", "``") + "`" }

var (
	bracketedUnit = regexp.MustCompile(`^(.*\S)\s*(?:\[(.*)\]|\((.*)\))$`)
	positional    = regexp.MustCompile(`^x(0|[1-9]\d*)$`)
)

func splitUnit(name string) (bare, unit string) {
	if strings.HasSuffix(name, "]") || strings.HasSuffix(name, ")") {
		if parts := bracketedUnit.FindStringSubmatch(name); parts != nil {
			return parts[1], strings.TrimSpace(parts[2] + parts[3])
		}
	}
	return name, ""
}

// FindChannel is the index of the channel that name, without backquotes, stands
// for. The exact name comes first, then the name with or without its unit, then
// any letter case that leaves no doubt, and last x0, x1, … by position.
func FindChannel(header signal.Header, name string) (int, error) {
	if i := slices.IndexFunc(header.Channels, func(c signal.Channel) bool { return c.Name == name }); i >= 0 {
		return i, nil
	}
	for _, same := range []func(a, b string) bool{func(a, b string) bool { return a == b }, strings.EqualFold} {
		found := channelsCalled(header, name, same)
		if len(found) == 1 {
			return found[0], nil
		}
		if len(found) > 1 {
			return 0, fmt.Errorf("%s could be %s or %s: write it exactly", QuoteName(name),
				QuoteName(header.Channels[found[0]].Name), QuoteName(header.Channels[found[1]].Name))
		}
	}
	if positional.MatchString(name) {
		if i, err := strconv.Atoi(name[1:]); err == nil && i < len(header.Channels) {
			return i, nil
		}
		return 0, fmt.Errorf("unknown channel %s: positions count from x0, and the log has %d channels", name, len(header.Channels))
	}
	return 0, fmt.Errorf("unknown channel %s%s", QuoteName(name), suggest(name, channelNames(header)))
}

// NearestChannel is the index of the channel whose name is most like name, if
// any is like enough to be what was meant.
func NearestChannel(header signal.Header, name string) (int, bool) {
	names := channelNames(header)
	best, near := nearest(name, names)
	return slices.Index(names, best), near
}

func channelsCalled(header signal.Header, name string, same func(a, b string) bool) (found []int) {
	bare, unit := splitUnit(name)
	for i, c := range header.Channels {
		// A reader leaves the unit in a name that would not be unique without it.
		own, _ := splitUnit(c.Name)
		if same(c.Name, name) || same(own, name) ||
			c.Unit != "" && (same(own, bare) && same(c.Unit, unit) || same(c.Name+"_"+c.Unit, name)) {
			found = append(found, i)
		}
	}
	return found
}

func channelNames(header signal.Header) []string {
	names := make([]string, len(header.Channels))
	for i, c := range header.Channels {
		names[i] = c.Name
	}
	return names
}

// suggest ends a message about an unknown name with the nearest known one. If
// none is near, it shows what there is.
func suggest(name string, known []string) string {
	const shown = 8
	if len(known) == 0 {
		return ""
	}
	best, near := nearest(name, known)
	if near {
		return "; did you mean " + QuoteName(best) + "?"
	}
	if len(known) > shown {
		return fmt.Sprintf("; the nearest of the %d names is %s", len(known), QuoteName(best))
	}
	quoted := make([]string, len(known))
	for i, k := range known {
		quoted[i] = QuoteName(k)
	}
	return "; the choice is " + strings.Join(quoted, ", ")
}

// unknown is the error for a name that is none of the known ones. Name is where it stands.
func unknown(what string, name syntax.Range, text string, known []string) *syntax.Error {
	err := name.Errorf("unknown %s %s%s", what, text, suggest(text, known))
	if best, near := nearest(text, known); near {
		err.Suggestion = QuoteName(best)
	}
	return err
}

func suggestKey[V any](name string, known map[string]V) string {
	return suggest(name, slices.Sorted(maps.Keys(known)))
}

// nearest is the most similar of the known names, and whether it is similar
// enough to be what was meant.
func nearest(name string, known []string) (best string, near bool) {
	const compared = 64 // bytes; the distance costs the product of the lengths
	fold := func(s string) string { return strings.ToLower(s[:min(len(s), compared)]) }
	name, least := fold(name), 2.0
	for _, candidate := range known {
		other := fold(candidate)
		longer := max(utf8.RuneCountInString(name), utf8.RuneCountInString(other), 1)
		distance := float64(levenshtein.ComputeDistance(name, other)) / float64(longer)
		if min(len(name), len(other)) > 2 && (strings.Contains(other, name) || strings.Contains(name, other)) {
			distance /= 2
		}
		if distance < least {
			best, least = candidate, distance
		}
	}
	return best, least <= 0.5
}

// nameWalker finds what the texts of a pattern read. It follows a named value into
// its definition, where that is first used.
type nameWalker struct {
	params   map[string]bool
	named    []Definition
	numbers  map[string]int // of the named values; of two with one name, the first
	followed map[int]bool

	channels    numbering[string]
	expressions numbering[string] // the calculated sides of comparisons
}

func (p *Pattern) walkNames() *nameWalker {
	w := &nameWalker{params: p.parameterNames(), named: p.NamedValues(), numbers: map[string]int{}, followed: map[int]bool{}}
	for i, d := range slices.Backward(w.named) {
		w.numbers[d.Name] = i
	}
	for _, state := range p.States {
		w.walk(state.Label, len(w.named))
	}
	for i := range w.named {
		w.follow(i)
	}
	compared, measured := len(w.expressions.list), maps.Clone(w.params)
	for _, d := range p.Measures() {
		if root, _ := syntax.Parse(d.Text); root != nil {
			w.walkMeasure(d.Text, root, measured)
		}
		measured[d.Name] = true
	}
	w.expressions.list = w.expressions.list[:compared]
	return w
}

func (w *nameWalker) follow(named int) {
	if !w.followed[named] {
		w.followed[named] = true
		w.walk(w.named[named].Text, named)
	}
}

// walk goes through a text that can use so many of the named values.
func (w *nameWalker) walk(text string, visible int) {
	if root, _ := syntax.Parse(text); root != nil {
		w.visit(text, root, visible)
	}
}

// walkMeasure passes over the earlier measures, which are named outside the summaries.
func (w *nameWalker) walkMeasure(text string, e *syntax.Expr, measured map[string]bool) {
	if len(e.Args) == 0 && !measured[e.Text] || isSummary(e) {
		w.visit(text, e, len(w.named))
		return
	}
	for _, arg := range e.Args {
		w.walkMeasure(text, arg, measured)
	}
}

// visit reports whether e reads a channel, a named value or the time.
func (w *nameWalker) visit(text string, e *syntax.Expr, visible int) (varies bool) {
	if e.Op == syntax.Channel || e.Op == syntax.Name && !w.params[e.Text] {
		if i, named := w.numbers[e.Text]; named && i < visible {
			w.follow(i)
		} else {
			w.channels.number(e.Text)
		}
		return true
	}
	if isPhase(e) {
		return true
	}
	varies = e.Op == syntax.Call && e.Text == "time"
	for _, arg := range e.Args {
		if !w.visit(text, arg, visible) {
			continue
		}
		if varies = true; e.Op.Compares() && len(arg.Bare().Args) > 0 {
			w.expressions.number(arg.Bare().Of(text))
		}
	}
	return varies
}

// Channels lists the names of the channels that the labels, named values and measures
// read, without backquotes, in the order of their first use. They are what
// [Options.Bind] binds.
func (p *Pattern) Channels() []string { return p.walkNames().channels.list }

// Unbound lists those of [Pattern.Channels] that stand for no channel of the
// log, even after binding.
func (p *Pattern) Unbound(header signal.Header, bind map[string]string) []string {
	named := p.NamedValues()
	return slices.DeleteFunc(p.Channels(), func(name string) bool {
		_, err := findBound(header, bind, name)
		return err == nil || slices.ContainsFunc(named, func(d Definition) bool { return d.Name == bind[name] })
	})
}

func findBound(header signal.Header, bind map[string]string, name string) (int, error) {
	target, bound := bind[name]
	if !bound {
		return FindChannel(header, name)
	}
	i, err := FindChannel(header, target)
	if err == nil {
		return i, nil
	}
	if e, _ := syntax.Parse(target); e != nil && e.Op == syntax.Channel {
		return FindChannel(header, e.Text) // backquotes are not needed here, but do no harm
	}
	return 0, fmt.Errorf("cannot bind %s: %w", QuoteName(name), err)
}

// Expressions lists the named values, and then what the conditions calculate from
// channels and compare, such as "abs(v - v_ref)". [Evaluate] turns each into a channel.
func (p *Pattern) Expressions() []string {
	var names []string
	for _, d := range p.NamedValues() {
		names = append(names, QuoteName(d.Name))
	}
	return append(names, p.walkNames().expressions.list...)
}

// clockNames lists the clocks that the guards and resets name, in the order of their first use.
func (p *Pattern) clockNames() []string {
	var names numbering[string]
	params := p.parameterNames()
	for _, t := range p.Transitions {
		if guard, _ := syntax.Parse(t.Guard); guard != nil {
			guard.Walk(func(e *syntax.Expr) {
				if e.Op == syntax.Name && !params[e.Text] {
					names.number(e.Text)
				}
			})
		}
		resets, _ := syntax.ParseList(t.Reset)
		for _, e := range resets {
			if name, ok := resetClock(e); ok {
				names.number(name)
			}
		}
	}
	return names.list
}

// numbering gives distinct things consecutive numbers. The zero value is empty.
type numbering[T comparable] struct {
	list  []T
	index map[T]int
}

func (n *numbering[T]) number(thing T) int {
	i, known := n.index[thing]
	if !known {
		if n.index == nil {
			n.index = map[T]int{}
		}
		i = len(n.list)
		n.list, n.index[thing] = append(n.list, thing), i
	}
	return i
}
