package template

import (
	"regexp"
	"slices"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
)

// command matches the names that people give to what a channel is told to do.
var command = regexp.MustCompile(`(?i)set.?p|set.?val|target|demand|desired|command|request|trig|enable|soll|consigne|(^|[^a-z])(set|sp|ref|reference|cmd|req)([^a-z]|$)`)

func isCommand(role string) bool { return role == "setpoint" || role == "v_ref" || role == "trigger" }

// Guess binds each role to the channel most likely to play it, by names and
// units alone. Channels in preferred, such as those on screen, win a tie. A role
// stays unbound only if the log has too few channels of numbers.
func (t Template) Guess(header signal.Header, preferred []int) map[string]string {
	// Commands go first: their names say most, and their unit then points to what follows them.
	var roles []string
	for _, role := range t.Roles {
		if isCommand(role) {
			roles = slices.Insert(roles, 0, role)
		} else {
			roles = append(roles, role)
		}
	}
	bind, taken, unit := map[string]string{}, map[int]bool{}, ""
	for _, role := range roles {
		named, unknown := pattern.FindChannel(header, role)
		best, most := -1, -1
		for i, c := range header.Channels {
			merit := weigh(unknown == nil && i == named, command.MatchString(c.Name) == isCommand(role),
				unit != "" && c.Unit == unit, slices.Contains(preferred, i) != (isCommand(role) && !command.MatchString(c.Name)),
				(c.Kind == signal.Flag) == (role == "trigger"))
			if c.Kind != signal.Text && !taken[i] && merit > most {
				best, most = i, merit
			}
		}
		if best >= 0 {
			bind[role], taken[best], unit = header.Channels[best].Name, true, header.Channels[best].Unit
		}
	}
	// With nothing to go by, the first channel is taken to be the one that is judged.
	if len(roles) == 2 && t.Roles[0] == "signal" && len(bind) == 2 && !command.MatchString(bind[roles[0]]) && len(preferred) == 0 {
		bind[roles[0]], bind[roles[1]] = bind[roles[1]], bind[roles[0]]
	}
	return bind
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
