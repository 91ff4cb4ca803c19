package layout

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"zonescope/engine/signal"
	"zonescope/io/logfile/internal/naming"
	"zonescope/io/logfile/internal/table"
)

// Channels describes the channels so far, each under a name of its own.
func (b *Builder) Channels() []signal.Channel {
	nameKeys := map[*Plan][]int{}
	for i, p := range b.plans {
		nameKeys[p] = distinguishingKeys(b.tracks[i], len(p.Keys))
	}
	named, namesakes := make([]signal.Channel, len(b.channels)), map[string][]int{}
	for i, c := range b.channels {
		named[i] = signal.Channel{Name: cmp.Or(c.Name, c.column.Noted.Name), Unit: cmp.Or(c.Unit, c.column.Noted.Unit), Kind: c.Kind}
		if c.Kind == signal.Number {
			named[i].Names = c.Names
		}
		if k := c.track; k.key != nil {
			name, unit := naming.Split(join(k.key, nameKeys[k.plan]))
			if name != "" && len(k.channels) > 1 {
				name += "." + cmp.Or(named[i].Name, "x"+strconv.Itoa(slices.Index(k.channels, c)))
			}
			named[i].Name, named[i].Unit = cmp.Or(name, named[i].Name), cmp.Or(named[i].Unit, unit)
		}
		if name := named[i].Name; name != "" {
			namesakes[name] = append(namesakes[name], i)
		}
	}
	for _, group := range namesakes {
		b.tellApart(named, group)
	}
	var names naming.Unique
	for i := range named {
		named[i].Name = names.Claim(cmp.Or(named[i].Name, "x"+strconv.Itoa(i)))
	}
	return named
}

// tellApart puts a device or a table before names that repeat, or else their units after them, if that helps.
func (b *Builder) tellApart(named []signal.Channel, group []int) {
	differ := func(of func(i int) string) bool {
		return slices.ContainsFunc(group, func(i int) bool { return of(i) != of(group[0]) })
	}
	for q := range len(table.Column{}.Qualifiers) {
		if qualifier := func(i int) string { return b.channels[i].column.Qualifiers[q] }; differ(qualifier) {
			for _, i := range group {
				named[i].Name = qualifier(i) + named[i].Name
			}
			return
		}
	}
	if differ(func(i int) string { return named[i].Unit }) {
		for _, i := range group {
			if c := b.channels[i]; c.track.key == nil && named[i].Unit != "" && strings.Contains(c.column.Title, named[i].Unit) {
				named[i].Name = c.column.Title
			}
		}
	}
}

// distinguishingKeys are the fewest of a long log's key columns that tell its tracks apart.
func distinguishingKeys(tracks []*track, count int) (keys []int) {
	for i := range count {
		keys = append(keys, i)
	}
	// Those go first that some tracks lack, as the tags of tables that were joined.
	isFull := func(i int) bool { return !slices.ContainsFunc(tracks, func(k *track) bool { return k.key[i] == "" }) }
	for _, i := range slices.Concat(slices.DeleteFunc(slices.Clone(keys), isFull), keys) {
		fewer := slices.DeleteFunc(slices.Clone(keys), func(key int) bool { return key == i })
		names := map[string]bool{}
		for _, k := range tracks {
			names[join(k.key, fewer)] = true
		}
		if len(fewer) > 0 && len(names) == len(tracks) && !names[""] {
			keys = fewer
		}
	}
	return keys
}

func join(key []string, indices []int) string {
	var parts []string
	for _, index := range indices {
		if key[index] != "" {
			parts = append(parts, key[index])
		}
	}
	return strings.Join(parts, ".")
}
