package template

import (
	"slices"
	"strings"
	"unicode"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
)

// namesCommand reports whether a name is one that people give to what a channel is told to do.
func namesCommand(name string) bool {
	name = strings.ToLower(name)
	words := strings.FieldsFunc(name, func(r rune) bool { return !unicode.IsLetter(r) })
	return slices.ContainsFunc(commandWords, func(word string) bool { return slices.Contains(words, word) }) ||
		slices.ContainsFunc(commandParts, func(part string) bool { return strings.Contains(name, part) })
}

var (
	commandWords = []string{"set", "sp", "ref", "reference", "cmd", "req"} // these also occur within other words
	commandParts = []string{"setp", "setval", "target", "demand", "desired", "command", "request", "trig", "enable", "soll", "consigne"}
)

func isCommand(role string) bool { return role == "setpoint" || role == "v_ref" || role == "trigger" }

// Guess binds each role to its channel in chosen, or else to the one most likely
// to play it, by names and units alone. Channels in preferred, such as those on
// screen, win a tie. A role stays unbound if the log has too few channels of numbers.
func (t Template) Guess(header signal.Header, preferred []int, chosen map[string]string) map[string]string {
	g := guesser{header: header, preferred: preferred, taken: map[int]bool{}, bind: map[string]string{}}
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
			namesCommand(c.Name) == isCommand(role),
			g.unit != "" && c.Unit == g.unit,
			slices.Contains(g.preferred, i),
			(c.Kind == signal.Flag) == (role == "trigger"))
		if c.Kind != signal.Text && !g.taken[i] && merit > most {
			best, most = i, merit
		}
	}
	return best
}

// weigh makes each merit count for more than all those after it.
func weigh(merits ...bool) (total int) {
	for _, has := range merits {
		if total *= 2; has {
			total++
		}
	}
	return total
}
