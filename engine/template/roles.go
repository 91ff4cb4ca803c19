package template

import (
	"context"
	"slices"
	"strings"
	"unicode"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
)

// namesCommand reports whether a name is one that people give to what a channel is told to do.
func namesCommand(name string) bool {
	name, words := strings.ToLower(name), wordsOf(name)
	return hasAny(words, commandWords) ||
		slices.ContainsFunc(commandParts, func(part string) bool { return strings.Contains(name, part) })
}

var (
	commandWords = []string{"set", "sp", "ref", "reference", "cmd", "req"} // these also occur within other words
	commandParts = []string{"setp", "setval", "target", "demand", "desired", "command", "request", "trig", "enable", "soll", "consigne"}
)

func isCommand(role string) bool { return role == "setpoint" || role == "v_ref" || role == "trigger" }

// hints are the words of a name, and the units, that suit a role.
var hints = map[string][]string{
	"voltage": {"u", "v", "mv", "volt", "volts", "voltage", "ewe"},
	"current": {"i", "a", "ma", "amp", "amps", "ampere", "current"},
}

// hours make a charge of a current, as in "Amp-hr".
var hours = []string{"h", "hr", "hrs", "hour", "hours"}

func suits(c signal.Channel, role string) bool {
	words := append(wordsOf(c.Name), wordsOf(c.Unit)...)
	return hasAny(words, hints[role]) && !hasAny(words, hours)
}

func hasAny(words, wanted []string) bool {
	return slices.ContainsFunc(words, func(word string) bool { return slices.Contains(wanted, word) })
}

func wordsOf(name string) []string {
	return strings.FieldsFunc(strings.ToLower(name), func(r rune) bool { return !unicode.IsLetter(r) })
}

// Guess binds each role to its channel in chosen, or else to the one most likely
// to play it, by names and units alone. Channels in preferred, such as those on
// screen, win a tie. A role stays unbound if the log has too few channels of numbers.
func (t Template) Guess(header signal.Header, preferred []int, chosen map[string]string) map[string]string {
	return t.guess(header, preferred, chosen, nil)
}

// GuessFromLog is [Template.Guess] that also looks at the values, and so may have to
// read some channels. It never picks a row counter or a clock, and picks a channel
// that never changes only as a command, or if there is no other.
func (t Template) GuessFromLog(ctx context.Context, log *signal.Log, preferred []int, chosen map[string]string) (map[string]string, error) {
	const mostRead = 100 // channels; a bus log may have thousands that never change
	seen := map[int]behaviour{}
	for {
		bind, known := t.guess(log.Header, preferred, chosen, seen), len(seen)
		for _, role := range t.Roles {
			i, unbound := pattern.FindChannel(log.Header, bind[role])
			if _, isSeen := seen[i]; unbound != nil || isSeen || chosen[role] != "" {
				continue
			}
			column, err := log.Column(ctx, i)
			if err == nil {
				seen[i], err = behaviourOf(ctx, column, log.Tick)
			}
			if err != nil {
				return nil, err
			}
		}
		if len(seen) == known || len(seen) > mostRead {
			return bind, nil
		}
	}
}

func (t Template) guess(header signal.Header, preferred []int, chosen map[string]string, seen map[int]behaviour) map[string]string {
	g := guesser{header: header, preferred: preferred, seen: seen, taken: map[int]bool{}, bind: map[string]string{}}
	for _, role := range t.Roles {
		if name, ok := chosen[role]; ok {
			g.bind[role] = name
			if i, err := pattern.FindChannel(header, name); err == nil {
				g.take(role, i)
			}
		}
	}
	// A command that is named as one says the most, and its unit then points to
	// the channel that follows it.
	for _, role := range t.Roles {
		if i := g.likeliest(role); i >= 0 && isCommand(role) && namesCommand(header.Channels[i].Name) {
			g.take(role, i)
		}
	}
	for _, role := range t.Roles {
		if i := g.likeliest(role); i >= 0 {
			g.take(role, i)
		}
	}
	return g.bind
}

type guesser struct {
	header    signal.Header
	preferred []int
	seen      map[int]behaviour // of the channels that were read
	taken     map[int]bool
	unit      string // of the channel last taken
	bind      map[string]string
}

func (g *guesser) take(role string, i int) {
	g.bind[role], g.taken[i], g.unit = g.header.Channels[i].Name, true, g.header.Channels[i].Unit
}

// likeliest is the best free channel for a role that has none yet, or -1.
func (g *guesser) likeliest(role string) int {
	if _, bound := g.bind[role]; bound {
		return -1
	}
	named, unknown := pattern.FindChannel(g.header, role)
	best, most := -1, -1
	for i, c := range g.header.Channels {
		merit := weigh(
			unknown == nil && i == named,
			g.seen[i] != empty,
			!NamesCounter(c.Name),
			suits(c, role),
			namesCommand(c.Name) == isCommand(role),
			g.seen[i] != constant || isCommand(role) && namesCommand(c.Name),
			g.unit != "" && c.Unit == g.unit,
			slices.Contains(g.preferred, i),
			(c.Kind == signal.Flag) == (role == "trigger"))
		if c.Kind != signal.Text && !g.taken[i] && (g.seen[i] != counting || c.Name == role) && merit > most {
			best, most = i, merit
		}
	}
	return best
}

// weigh makes each merit count for more than all those after it.
func weigh(merits ...bool) (total int) {
	for _, has := range merits {
		total *= 2
		if has {
			total++
		}
	}
	return total
}
