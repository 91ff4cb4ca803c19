// Package layout is the third stage of an import: it makes channels of columns.
//
// [Choose] tells a wide table, with a column for each channel, from a long one, whose
// rows name their channels. A [Builder] then gives each channel its name and its values.
package layout

import (
	"cmp"
	"slices"
	"strings"

	"zonescope/engine/signal"
	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/naming"
	"zonescope/io/logfile/internal/stamp"
	"zonescope/io/logfile/internal/table"
	"zonescope/io/logfile/internal/timing"
)

// mostKeys is how many columns are tried as the names of channels.
const mostKeys = 16

// Plan says what the channels of a table are.
type Plan struct {
	*timing.Plan
	// Keys, in a long table, are the columns that together name a row's channel.
	// Values then have its values, and Unit its unit or else is -1.
	Keys, Values []int
	Unit         int
	guess.Account

	given guess.Given
	// restarts says that the time of all rows has been seen to jump, and mayBeLong
	// that the table would then be long.
	restarts, mayBeLong bool
}

// Choose plans each table. Earlier is a reading that has to be done again, or nil.
func Choose(times []*timing.Plan, given guess.Given, earlier *Builder) ([]*Plan, error) {
	tables := make([]*table.Table, len(times))
	for i, t := range times {
		tables[i] = t.Table
	}
	keys, keysErr := table.Find(tables, given, guess.NameColumn, "+")
	values, valuesErr := table.Find(tables, given, guess.ValueColumn, "+")
	if err := cmp.Or(keysErr, valuesErr); err != nil {
		return nil, err
	}
	plans, channels := make([]*Plan, len(times)), 0
	for i, t := range times {
		plans[i] = &Plan{Plan: t, Unit: -1, given: given, restarts: earlier.restarts(i)}
		plans[i].choose(keys[i], values[i])
		for _, axis := range t.Axes {
			channels += len(axis.Values)
		}
	}
	switch {
	case channels == 0:
		return nil, guess.AskTime("the log has a time column and nothing else")
	case IsGivenLong(given) && !slices.ContainsFunc(plans, (*Plan).isLong):
		return nil, &guess.Question{
			Reason: "a long log needs one time column, a column of names and one of values", Advice: "give them with --name-column and --value-column",
			Setting: guess.NameColumn, Choices: table.Choices(tables...),
		}
	}
	return plans, nil
}

// IsGivenLong reports whether the user says that the log is long.
func IsGivenLong(given guess.Given) bool {
	return given[guess.Layout] == "long" || given[guess.Layout] == "" && given[guess.NameColumn]+given[guess.ValueColumn] != ""
}

// NeedsValues reports whether the layout cannot be chosen without looking at a column's cells.
func NeedsValues(t *table.Table, column int) bool {
	c := &t.Columns[column]
	return !t.Timed && (c.Grid == nil || c.Grid.Doubtful) && (c.Kind == signal.Text || naming.IsKey(c.Name))
}

func (p *Plan) isLong() bool { return p.Keys != nil }

// choose tells a long table from a wide one that has a text channel. Keys and values are those that the user names.
func (p *Plan) choose(keys, values []int) {
	if len(p.Axes) > 1 && len(p.Axes[0].Parts) > 0 {
		p.Decide(guess.Layout, "paired")
		return
	}
	told := IsGivenLong(p.given)
	if len(p.Axes) == 1 && (told || p.given[guess.Layout] == "" && !p.Timed && !p.SharesStamps) {
		keys, values = p.longColumns(keys, values, told)
	} else {
		keys = nil
	}
	if len(keys) == 0 || len(values) == 0 || !told && !p.looksLong(keys, values) {
		p.Decide(guess.Layout, "wide")
		p.suggestNumberedKey()
		return
	}
	p.Keys, p.Values = keys, values
	p.Decide(guess.Layout, "long")
	p.Decide(guess.NameColumn, strings.Join(p.Titles(keys), "+"))
	p.Decide(guess.ValueColumn, strings.Join(p.Titles(values), "+"))
	var unused []int
	for _, i := range p.Axes[0].Values {
		switch {
		case slices.Contains(keys, i) || slices.Contains(values, i):
		case naming.IsUnitColumn(p.Columns[i].Name):
			p.Unit = i
		default:
			unused = append(unused, i)
		}
	}
	if unused != nil {
		p.Decide("unused-columns", strings.Join(p.Titles(unused), "+"))
	}
}

// longColumns picks the columns that would name the channels and hold the values.
func (p *Plan) longColumns(keys, values []int, told bool) (_, _ []int) {
	all := p.Axes[0].Values
	where := func(test func(i int, c *table.Column) bool) []int {
		return slices.DeleteFunc(slices.Clone(all), func(i int) bool { return !test(i, &p.Columns[i]) })
	}
	if p.given[guess.ValueColumn] == "" {
		values = where(func(_ int, c *table.Column) bool { return naming.IsValue(c.Name) && c.Holds != table.Empty })
	}
	labels := where(func(i int, c *table.Column) bool {
		numbered := naming.IsKey(c.Name) && p.isRecurringWholeNumbers(i)
		return !slices.Contains(values, i) && !naming.IsUnitColumn(c.Name) && (c.Kind == signal.Text && c.Holds != table.Time && (told || !c.Given) || numbered)
	})
	if p.given[guess.NameColumn] == "" {
		keys = p.keysAmong(labels)
		if len(keys) == 0 && len(labels) > 0 && (told || !p.Named) {
			keys = labels[:1]
		}
	}
	if len(values) == 0 && p.given[guess.ValueColumn] == "" {
		values = where(func(i int, c *table.Column) bool {
			return c.Kind != signal.Text && !slices.Contains(keys, i) && (c.Name != "" || p.Columns[i].Holds != table.Empty)
		})
	}
	values = slices.DeleteFunc(values, func(i int) bool { return slices.Contains(keys, i) || !slices.Contains(all, i) })
	if slices.ContainsFunc(keys, func(i int) bool { return !slices.Contains(all, i) }) {
		keys = nil
	}
	return keys, values
}

// suggestNumberedKey points out a column of whole numbers that tells the rows with one stamp apart.
// Nothing shows whether it numbers channels, or the samples between two ticks of a coarse clock.
func (p *Plan) suggestNumberedKey() {
	shared := p.clashes(nil)
	if 4*shared < max(p.Sampled, 8) || p.given[guess.Layout] != "" || p.Timed || p.SharesStamps {
		return
	}
	for _, i := range p.Axes[0].Values[:min(mostKeys, len(p.Axes[0].Values))] {
		if len(p.Columns[i].Sample) > 0 && p.isRecurringWholeNumbers(i) && 10*p.clashes([]int{i}) <= shared {
			p.Suggest("rows with the same stamp differ in "+guess.Quote(p.Title(i))+", which may number the channels", guess.NameColumn, p.Title(i))
			return
		}
	}
}

func (p *Plan) isRecurringWholeNumbers(column int) bool {
	return p.Columns[column].Holds == table.Number && 2*p.distinct([]int{column}) <= p.Sampled &&
		!slices.ContainsFunc(p.Columns[column].Sample, func(text string) bool { return strings.Trim(text, "0123456789") != "" })
}

// keysAmong picks the columns that are named like keys, one that a column of units varies with, and those that tell rows with the same stamp apart.
func (p *Plan) keysAmong(labels []int) []int {
	labels = labels[:min(mostKeys, len(labels))]
	keys := slices.DeleteFunc(slices.Clone(labels), func(i int) bool { return !naming.IsKey(p.Columns[i].Name) })
	units := p.Where(func(_ int, c *table.Column) bool { return naming.IsUnitColumn(c.Name) })
	for _, label := range labels {
		more := append(slices.Clone(keys), label)
		if kinds := p.distinct(more); len(keys) == 0 && p.distinct(units) > 1 && 2*kinds <= p.Sampled && p.distinct(slices.Concat(units, more)) == kinds {
			keys = more
			continue
		}
		if before := p.clashes(keys); 4*before >= p.Sampled && 3*p.clashes(more) <= 2*before && 2*p.distinct(more) <= p.Sampled {
			keys = more
		}
	}
	slices.Sort(keys)
	return keys
}

func (p *Plan) key(row int, keys []int) string {
	var key strings.Builder
	for _, column := range keys {
		key.WriteString(p.Columns[column].Cell(row) + "\n")
	}
	return key.String()
}

func (p *Plan) distinct(keys []int) int {
	seen := map[string]bool{}
	for row := range p.Sampled {
		seen[p.key(row, keys)] = true
	}
	return len(seen)
}

// clashes counts the rows that have both the stamp and the keys of an earlier row.
func (p *Plan) clashes(keys []int) int {
	type identity struct {
		stamp.Instant
		key string
	}
	stamps, rows := p.Sample()
	seen := map[identity]bool{}
	for i, t := range stamps {
		seen[identity{t, p.key(rows[i], keys)}] = true
	}
	return len(stamps) - len(seen)
}

func (p *Plan) looksLong(keys, values []int) bool {
	if len(p.Axes[0].Parts) == 0 {
		return false
	}
	if shared := p.clashes(nil); 4*shared >= p.Sampled && 10*p.clashes(keys) <= shared {
		return true
	}
	changes := 0
	for i := 1; i < p.Sampled; i++ {
		if p.key(i, keys) != p.key(i-1, keys) {
			changes++
		}
	}
	alternates := 2*changes >= p.Sampled && p.distinct(keys) < p.Sampled
	worded := slices.ContainsFunc(keys, func(i int) bool { return p.Columns[i].Kind == signal.Text })
	rises, falls := p.Steps()
	if !p.Named {
		return len(values) == 1 && keys[0] < values[0] && (alternates || changes > 0 && falls == changes)
	}
	// A log that is sorted by channel shows only one at first, and goes back in time at each next.
	restarts := p.restarts || changes > 0 && (rises == 0) == (falls == 0)
	p.mayBeLong = worded && len(values) == 1 && !restarts
	hasOthers := slices.ContainsFunc(p.Axes[0].Values, func(i int) bool {
		return p.Columns[i].Kind != signal.Text && p.Columns[i].Holds != table.Empty && !slices.Contains(keys, i) && !slices.Contains(values, i)
	})
	return worded && naming.IsValue(p.Columns[values[0]].Name) && !hasOthers || len(values) == 1 && (alternates || worded && restarts)
}
