package table

import (
	"fmt"
	"slices"
	"strings"

	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/layout"
	"zonescope/io/logfile/internal/naming"
)

// routeByKey is route for a long log, whose tracks appear as their names do.
func (t *Table) routeByKey(c *chunk) (touched []*track, err error) {
	long := t.layout.Long
	label := func(column, row int) string {
		if i := wordIndex(c.cells[column][row]); i >= 0 {
			return c.words[i].text
		}
		return ""
	}
	var key []byte
	for row := range c.lines {
		key = key[:0]
		for _, column := range long.Keys {
			key = append(append(key, label(column, row)...), '\n')
		}
		k := t.byKey[string(key)]
		if k == nil {
			if len(t.tracks)*len(t.layout.Axes[0].Values) >= layout.MaxColumns {
				return nil, guess.Ask(fmt.Sprintf("the rows name more than %d channels", layout.MaxColumns), guess.Layout, "wide")
			}
			k = t.newTrack(t.timelines[0], strings.Split(string(key[:len(key)-1]), "\n"))
			if t.byKey[string(key)] = k; long.Unit >= 0 {
				k.channels[0].Unit = label(long.Unit, row)
			}
		}
		if k.rows = append(k.rows, row); len(k.rows) == 1 {
			touched = append(touched, k)
		}
	}
	return touched, nil
}

// tellingKeys are the fewest of a long log's key columns that tell its tracks apart.
func (t *Table) tellingKeys() []int {
	if t.layout.Long == nil {
		return nil
	}
	var keys []int
	for i := range t.layout.Long.Keys {
		keys = append(keys, i)
	}
	for i := range t.layout.Long.Keys {
		fewer := slices.DeleteFunc(slices.Clone(keys), func(key int) bool { return key == i })
		names := map[string]bool{}
		for _, k := range t.tracks {
			names[pick(k.key, fewer)] = true
		}
		if len(fewer) > 0 && len(names) == len(t.tracks) {
			keys = fewer
		}
	}
	return keys
}

func pick(key []string, indices []int) string {
	parts := make([]string, len(indices))
	for i, index := range indices {
		parts[i] = key[index]
	}
	return strings.Join(parts, ".")
}

func longName(k *track, c *channel, telling []int) (name, unit string) {
	if name, unit = naming.Split(pick(k.key, telling)); c.Unit != "" {
		unit = c.Unit
	}
	if name == "" {
		return c.Name, unit
	}
	if len(k.channels) > 1 {
		name += "." + c.Name
	}
	return name, unit
}
