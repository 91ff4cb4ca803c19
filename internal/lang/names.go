package lang

import (
	"fmt"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"

	"zonescope/engine/signal"
	"zonescope/internal/lang/syntax"
)

// QuoteName writes a channel's name as a condition needs it: in backquotes,
// unless it is an identifier.
func QuoteName(name string) string {
	if syntax.IsName(name) {
		return name
	}
	return Backquote(name)
}

// QuoteText writes a value of a text channel as a condition needs it.
func QuoteText(text string) string { return "'" + strings.ReplaceAll(text, "'", "''") + "'" }

// Backquote writes a name so that it can only be a channel or a named value.
func Backquote(name string) string { return "`" + strings.ReplaceAll(name, "`", "``") + "`" }

var (
	bracketedUnit = regexp.MustCompile(`^(.*\S)\s*(?:\[(.*)\]|\((.*)\))$`)
	positional    = regexp.MustCompile(`^x(0|[1-9]\d*)$`)
)

// SplitUnit parts a name such as "speed [km/h]".
func SplitUnit(name string) (bare, unit string) {
	if strings.HasSuffix(name, "]") || strings.HasSuffix(name, ")") {
		if parts := bracketedUnit.FindStringSubmatch(name); parts != nil {
			return parts[1], strings.TrimSpace(parts[2] + parts[3])
		}
	}
	return name, ""
}

// FindChannel is the index of the channel that name, without backquotes, stands
// for. The exact name comes first, then the name with or without its unit, then
// any letter case that leaves no doubt, and last x0, x1, … by position. The
// name may lack one of the header's prefixes.
func FindChannel(header signal.Header, name string) (int, error) {
	if i := slices.IndexFunc(header.Channels, func(c signal.Channel) bool { return c.Name == name }); i >= 0 {
		return i, nil
	}
	for _, same := range []func(a, b string) bool{func(a, b string) bool { return a == b }, strings.EqualFold} {
		found := channelsCalled(header, name, same)
		if len(found) == 0 {
			found = channelsEndingIn(header, name, same)
		}
		if len(found) == 1 {
			return found[0], nil
		}
		if len(found) > 1 {
			return 0, fmt.Errorf("%s could be %s or %s: write it exactly", QuoteName(name),
				QuoteName(header.Channels[found[0]].Name), QuoteName(header.Channels[found[1]].Name))
		}
	}
	if positional.MatchString(name) {
		own := len(header.Channels)
		if len(header.References) > 0 { // or else a reference could be compared with itself
			own = header.References[0].First
		}
		if i, err := strconv.Atoi(name[1:]); err == nil && i < own {
			return i, nil
		}
		return 0, fmt.Errorf("unknown channel %s: positions count from x0, and the log has %d channels", name, own)
	}
	return 0, fmt.Errorf("unknown channel %s%s", QuoteName(name), adviseOn(header, name))
}

// adviseOn ends the message about a channel that a log does not have.
func adviseOn(header signal.Header, name string) string {
	names := namesOf(header)
	for _, r := range header.References {
		switch theirs := names[r.First:r.End]; {
		case strings.HasPrefix(name, r.Name+"."):
			return fmt.Sprintf(": the reference %s lacks it, so choose one that has it, or leave the channel out%s", r.Path, Suggest(name, theirs))
		case slices.Contains(theirs, r.Name+"."+name):
			return fmt.Sprintf(": the log lacks it, and only the reference %s has it, so leave it out, or give the log's name for it with --bind %s=CHANNEL", r.Path, name)
		}
	}
	if strings.HasPrefix(name, "ref.") && len(header.References) == 0 {
		return ": the log has no reference, so add one with --reference FILE"
	}
	return Suggest(name, names)
}

// MatchChannels lists the channel that a text stands for, or else those that it matches as a glob.
func MatchChannels(header signal.Header, text string) (channels []int) {
	if i, err := FindChannel(header, text); err == nil {
		return []int{i}
	}
	flat := strings.NewReplacer("/", "\x00") // a slash in a channel's name parts no folders
	for i, channel := range header.Channels {
		if matched, _ := path.Match(flat.Replace(text), flat.Replace(channel.Name)); matched {
			channels = append(channels, i)
		}
	}
	return channels
}

// FindBound is [FindChannel] for a name that bind may map to another.
func FindBound(header signal.Header, bind map[string]string, name string) (int, error) {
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

// NearestChannel is the index of the channel whose name is most like name, if
// any is like enough to be what was meant.
func NearestChannel(header signal.Header, name string) (int, bool) {
	names := namesOf(header)
	best, near := Nearest(name, names)
	return slices.Index(names, best), near
}

// channelsEndingIn is channelsCalled for a name that lacks a prefix. A log may have thousands of those.
func channelsEndingIn(header signal.Header, name string, same func(a, b string) bool) (found []int) {
	isPrefix := map[string]bool{}
	for _, prefix := range header.Prefixes {
		isPrefix[prefix] = true
	}
	var shortened signal.Header
	var origins []int
	for i, c := range header.Channels {
		for at := 0; at < len(c.Name) && len(isPrefix) > 0; at++ {
			if c.Name[at] == '.' && isPrefix[c.Name[:at+1]] {
				shortened.Channels, origins = append(shortened.Channels, signal.Channel{Name: c.Name[at+1:], Unit: c.Unit}), append(origins, i)
			}
		}
	}
	for _, i := range channelsCalled(shortened, name, same) {
		found = append(found, origins[i])
	}
	return slices.Compact(found)
}

func channelsCalled(header signal.Header, name string, same func(a, b string) bool) (found []int) {
	bare, unit := SplitUnit(name)
	for i, c := range header.Channels {
		// A reader leaves the unit in a name that would not be unique without it.
		own, _ := SplitUnit(c.Name)
		if same(c.Name, name) || same(own, name) ||
			c.Unit != "" && (same(own, bare) && same(c.Unit, unit) || same(c.Name+"_"+c.Unit, name)) {
			found = append(found, i)
		}
	}
	return found
}

func namesOf(header signal.Header) []string {
	names := make([]string, len(header.Channels))
	for i, c := range header.Channels {
		names[i] = c.Name
	}
	return names
}

// Suggest ends a message about an unknown name with the nearest known one. If
// none is near, it shows what there is.
func Suggest(name string, known []string) string {
	const shown = 8
	if len(known) == 0 {
		return ""
	}
	best, near := Nearest(name, known)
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
	err := name.Errorf("unknown %s %s%s", what, text, Suggest(text, known))
	if best, near := Nearest(text, known); near {
		err.Suggestion = QuoteName(best)
	}
	return err
}

// Nearest is the most similar of the known names, and whether it is similar
// enough to be what was meant.
func Nearest(name string, known []string) (best string, near bool) {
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
