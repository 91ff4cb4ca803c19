package spec

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"zonescope/engine/signal"
	"zonescope/internal/lang"
	"zonescope/internal/lang/syntax"
)

// Comparison holds a log against its references. It stands for one requirement for each
// channel, so it is run, reported and kept in a plan as those are.
type Comparison struct {
	// Tolerance is that of all channels. Own overrules it, field by field, for some of them.
	Tolerance
	Own map[string]Tolerance `toml:"channel,omitempty"`
	// Channels are those to compare. By default they are all that a reference has.
	Channels []string `toml:"-"`
	// Except has the names, or globs, of some that are left out.
	Except []string `toml:"-"`
	// Interpolate reads a reference on the straight line between its samples.
	Interpolate bool `toml:"interpolate,omitempty"`
}

// Tolerance is the size of the tube round a reference, as the user wrote it: "2 km/h",
// "1 %" and "100 ms". What is empty is 0.
type Tolerance struct {
	Abs  string `toml:"abs,omitempty"`
	Rel  string `toml:"rel,omitempty"`
	Time string `toml:"time,omitempty"`
}

// Validate says what is wrong with the tolerance on any log.
func (t Tolerance) Validate() error {
	for _, field := range []struct {
		flag, text, example string
		accepts             func(*syntax.Expr) bool
	}{
		{"abs", t.Abs, "a number such as 0.5 or 2 km/h", func(*syntax.Expr) bool { return true }},
		// A bare 2 could mean 2 % or 200 %, and the second would let everything pass.
		{"rel", t.Rel, "a percentage such as 2%", func(e *syntax.Expr) bool { return e.Unit == "%" || strings.Trim(e.Text, "0.") == "" }},
		{"time", t.Time, "a time such as 100ms", func(e *syntax.Expr) bool {
			_, err := signal.Nanosecond.Parse(e.Text + " " + cmp.Or(e.Unit, "s"))
			return err == nil
		}},
	} {
		e, err := syntax.Parse(orZero(field.text))
		if err != nil || e.Op != syntax.Number || strings.HasPrefix(e.Text, "-") || !field.accepts(e) {
			return fmt.Errorf("--%s cannot be %q: give %s, of 0 or more", field.flag, field.text, field.example)
		}
	}
	return nil
}

func orZero(text string) string { return cmp.Or(strings.TrimSpace(text), "0") }

// Compared lists the channels that the references of a log have, by the names that they have there.
func Compared(header signal.Header) (channels []signal.Channel) {
	seen := map[string]bool{}
	for _, reference := range header.References {
		for _, channel := range header.Channels[reference.First:reference.End] {
			channel.Name = strings.TrimPrefix(channel.Name, reference.Name+".")
			if !seen[channel.Name] {
				channels, seen[channel.Name] = append(channels, channel), true
			}
		}
	}
	return channels
}

// Checks gives a requirement for each channel, which is named after it. Of the header it
// needs only the references and their channels.
func (c Comparison) Checks(header signal.Header) (checks []Check, err error) {
	if len(header.References) == 0 {
		return nil, errors.New("there is nothing to compare with: give --reference FILE")
	}
	compared := signal.Header{Channels: Compared(header)}
	find := func(name string) (string, error) {
		i, err := lang.FindChannel(compared, strings.Trim(name, " `"))
		if err != nil {
			return "", fmt.Errorf("the reference %s lacks %s, so choose one that has it, or leave the channel out: %w", header.References[0].Path, name, err)
		}
		return compared.Channels[i].Name, nil
	}
	exact := c
	exact.Own, exact.Channels = map[string]Tolerance{}, nil
	for _, written := range slices.Sorted(maps.Keys(c.Own)) {
		name, err := find(written)
		if err != nil {
			return nil, err
		}
		exact.Own[name] = exact.Own[name].overruled(c.Own[written])
	}
	for _, written := range c.Channels {
		name, err := find(written)
		if err != nil {
			return nil, err
		}
		if !slices.Contains(exact.Channels, name) {
			exact.Channels = append(exact.Channels, name)
		}
	}
	if len(c.Channels) == 0 {
		for _, channel := range compared.Channels {
			exact.Channels = append(exact.Channels, channel.Name)
		}
	}
	excepted := c.excepted(compared)
	exact.Channels = slices.DeleteFunc(exact.Channels, func(name string) bool { return excepted[name] })
	if len(exact.Channels) == 0 {
		return nil, errors.New("no channel is left to compare")
	}
	twins := twinsOf(header)
	for _, name := range exact.Channels {
		if err := exact.Of(name).Validate(); err != nil {
			return nil, err
		}
		checks = append(checks, Check{Name: name, Demand: Assert, Generated: true, Source: Source{Line: "near" + exact.arguments(name, twins[name])}})
	}
	return checks, nil
}

func (c Comparison) excepted(header signal.Header) map[string]bool {
	names := map[string]bool{}
	for _, written := range c.Except {
		for _, i := range lang.MatchChannels(header, written) {
			names[header.Channels[i].Name] = true
		}
	}
	return names
}

// Of is the tolerance of one of the [Compared] channels.
func (c Comparison) Of(channel string) Tolerance { return c.overruled(c.Own[channel]) }

func (t Tolerance) overruled(over Tolerance) Tolerance {
	return Tolerance{cmp.Or(over.Abs, t.Abs), cmp.Or(over.Rel, t.Rel), cmp.Or(over.Time, t.Time)}
}

// Bounds are expressions for the two sides of the tube round one of the [Compared] channels.
// They are empty if no reference has it, or if it is text.
func (c Comparison) Bounds(header signal.Header, channel string) (low, high string) {
	twins := twinsOf(header)[channel]
	if len(twins) == 0 || twins[0].Kind == signal.Text {
		return "", ""
	}
	return "tube_low" + c.arguments(channel, twins), "tube_high" + c.arguments(channel, twins)
}

// twinsOf lists for each of the [Compared] channels those of the references.
func twinsOf(header signal.Header) map[string][]signal.Channel {
	twins := map[string][]signal.Channel{}
	for _, reference := range header.References {
		for _, channel := range header.Channels[reference.First:reference.End] {
			name := strings.TrimPrefix(channel.Name, reference.Name+".")
			twins[name] = append(twins[name], channel)
		}
	}
	return twins
}

// arguments are those of near, with their brackets.
func (c Comparison) arguments(channel string, twins []signal.Channel) string {
	var references []string
	for _, twin := range twins {
		text := lang.QuoteName(twin.Name)
		if c.Interpolate && twin.Kind == signal.Number && !twin.HasStates() { // nothing lies between on and off, or between two gears
			text = "linear(" + text + ")"
		}
		references = append(references, text)
	}
	t := c.Of(channel)
	all := []string{lang.QuoteName(channel), references[0], orZero(t.Abs), orZero(t.Rel), orZero(t.Time)}
	return "(" + strings.Join(append(all, references[1:]...), ", ") + ")"
}

// Uncompared warns of the channels of a log that are left out because a reference lacks them. Bind is as in [Settings].
func (c Comparison) Uncompared(header signal.Header, bind map[string]string) (warnings []string) {
	const shown = 5
	if len(header.References) == 0 {
		return nil
	}
	own := header
	own.Channels, own.References = header.Channels[:header.References[0].First], nil
	wanted, excepted := map[int]bool{}, c.excepted(own)
	for _, name := range c.Channels {
		if i, err := lang.FindBound(own, bind, strings.Trim(name, " `")); err == nil {
			wanted[i] = true
		}
	}
	for _, reference := range header.References {
		has := map[int]bool{}
		for _, channel := range header.Channels[reference.First:reference.End] {
			if i, err := lang.FindBound(own, bind, strings.TrimPrefix(channel.Name, reference.Name+".")); err == nil {
				has[i] = true
			}
		}
		var lacking []string
		for i, channel := range own.Channels {
			if !has[i] && !excepted[channel.Name] && (wanted[i] || len(c.Channels) == 0) {
				lacking = append(lacking, channel.Name)
			}
		}
		if len(lacking) > shown {
			lacking = append(lacking[:shown], fmt.Sprint(len(lacking)-shown, " more"))
		}
		if lacking != nil {
			warnings = append(warnings, fmt.Sprintf("the reference %s lacks %s, so only the rest is compared with it: choose a reference with all channels, or leave these out with --except",
				reference.Path, strings.Join(lacking, ", ")))
		}
	}
	return warnings
}
