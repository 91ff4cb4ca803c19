package layout

import (
	"slices"
	"strings"

	"zonescope/engine/signal"
	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/naming"
	"zonescope/io/logfile/internal/stamp"
)

// Long describes a log in which each row names the channel that it has a value of.
type Long struct {
	// Keys are the columns that together name the channel.
	Keys []int
	// Unit is the column with the channel's unit, or -1.
	Unit int
}

// findLong tells a long log from a wide one that has a text channel.
func (d *detector) findLong() error {
	given := d.given[guess.Layout]
	told := given == "long" || given == "" && d.given[guess.NameColumn]+d.given[guess.ValueColumn] != ""
	if len(d.chosen) > 1 {
		d.Decide(guess.Layout, "paired")
		return nil
	}
	keys, values, err := d.longColumns(told)
	if err != nil {
		return err
	}
	if len(d.Axes) > 1 || !told && (given != "" || !d.looksLong(keys, values)) {
		d.Decide(guess.Layout, "wide")
		return nil
	}
	if len(keys) == 0 || len(values) == 0 {
		return &guess.Question{Reason: "a long log needs a column of names and one of values", Cure: "give them with --name-column and --value-column",
			Setting: guess.NameColumn, Choices: d.choices()}
	}
	d.Long = &Long{Keys: keys, Unit: -1}
	var unused []int
	for _, i := range d.Axes[0].Values {
		switch {
		case slices.Contains(keys, i):
			d.Columns[i].Role = Label
		case slices.Contains(values, i):
		case naming.IsUnitColumn(d.Columns[i].Name):
			d.Columns[i].Role, d.Long.Unit = Label, i
		default:
			d.Columns[i].Role, unused = Ignored, append(unused, i)
		}
	}
	d.Axes[0].Values = values
	d.Decide(guess.Layout, "long")
	d.Decide(guess.NameColumn, d.joinTitles(keys))
	d.Decide(guess.ValueColumn, d.joinTitles(values))
	if unused != nil {
		d.Decide("unused-columns", d.joinTitles(unused))
	}
	return nil
}

func (d *detector) joinTitles(columns []int) string {
	titles := make([]string, len(columns))
	for i, column := range columns {
		titles[i] = d.Title(column)
	}
	return strings.Join(titles, "+")
}

// longColumns picks the columns that would name the channels and hold the values.
func (d *detector) longColumns(told bool) (keys, values []int, err error) {
	all := d.Axes[0].Values
	where := func(test func(i int, c Column) bool) []int {
		return slices.DeleteFunc(slices.Clone(all), func(i int) bool { return !test(i, d.Columns[i]) })
	}
	if values = where(func(i int, c Column) bool { return naming.IsValue(c.Name) && d.profiles[i].filled > 0 }); d.given[guess.ValueColumn] != "" {
		if values, err = d.columnsNamed(guess.ValueColumn, "+"); err != nil {
			return nil, nil, err
		}
	}
	labels := where(func(i int, c Column) bool {
		numbered := naming.IsKey(c.Name) && d.isRecurringWholeNumbers(i)
		return !slices.Contains(values, i) && !naming.IsUnitColumn(c.Name) && (c.Kind == signal.Text && (told || !c.Given) || numbered)
	})
	if d.given[guess.NameColumn] != "" {
		keys, err = d.columnsNamed(guess.NameColumn, "+")
	} else if keys = d.keysAmong(labels); len(keys) == 0 && len(labels) > 0 && (told || !d.Headed) {
		keys = labels[:1]
	}
	if len(values) == 0 {
		values = where(func(i int, c Column) bool {
			return c.Kind != signal.Text && !slices.Contains(keys, i) && (c.Name != "" || d.profiles[i].filled > 0)
		})
	}
	values = slices.DeleteFunc(values, func(i int) bool { return slices.Contains(keys, i) || !slices.Contains(all, i) })
	if slices.ContainsFunc(keys, func(i int) bool { return !slices.Contains(all, i) }) {
		keys = nil
	}
	return keys, values, err
}

func (d *detector) isRecurringWholeNumbers(column int) bool {
	return d.profiles[column].isNumeric() && 2*d.distinct([]int{column}) <= len(d.body) &&
		!slices.ContainsFunc(d.body, func(r row) bool { return strings.Trim(r.cell(column), "0123456789") != "" })
}

// keysAmong picks the columns that are named like keys, and those that tell rows with the same stamp apart.
func (d *detector) keysAmong(labels []int) []int {
	const most = 16
	labels = labels[:min(most, len(labels))]
	keys := slices.DeleteFunc(slices.Clone(labels), func(i int) bool { return !naming.IsKey(d.Columns[i].Name) })
	for _, label := range labels {
		more := append(slices.Clone(keys), label)
		if before := d.clashes(keys); 4*before >= len(d.body) && 3*d.clashes(more) <= 2*before && 2*d.distinct(more) <= len(d.body) {
			keys = more
		}
	}
	slices.Sort(keys)
	return keys
}

func (d *detector) key(r row, keys []int) string {
	var key strings.Builder
	for _, column := range keys {
		key.WriteString(r.cell(column) + "\n")
	}
	return key.String()
}

func (d *detector) distinct(keys []int) int {
	seen := map[string]bool{}
	for _, r := range d.body {
		seen[d.key(r, keys)] = true
	}
	return len(seen)
}

// clashes counts the rows that have both the stamp and the keys of an earlier row.
func (d *detector) clashes(keys []int) int {
	type identity struct {
		stamp.Instant
		key string
	}
	c := d.chosen[0]
	seen := map[identity]bool{}
	for i, t := range c.stamps {
		seen[identity{t, d.key(d.body[c.rows[i]], keys)}] = true
	}
	return len(c.stamps) - len(seen)
}

func (d *detector) looksLong(keys, values []int) bool {
	if len(keys) == 0 || len(values) == 0 || len(d.Axes[0].Parts) == 0 {
		return false
	}
	if shared := d.clashes(nil); 4*shared >= len(d.body) && 10*d.clashes(keys) <= shared {
		return true
	}
	changes := 0
	for i := 1; i < len(d.body); i++ {
		if d.key(d.body[i], keys) != d.key(d.body[i-1], keys) {
			changes++
		}
	}
	alternates := 2*changes >= len(d.body) && d.distinct(keys) < len(d.body)
	worded := slices.ContainsFunc(keys, func(i int) bool { return d.Columns[i].Kind == signal.Text })
	if !d.Headed {
		return len(values) == 1 && keys[0] < values[0] && (alternates || changes > 0 && d.chosen[0].falls == changes)
	}
	// A log that is sorted by channel shows only one at first, and goes back in time at each next.
	restarts := d.evidence.Jumps || changes > 0 && !d.chosen[0].steady()
	d.mayBeLong = worded && len(values) == 1 && !restarts
	hasOthers := slices.ContainsFunc(d.Axes[0].Values, func(i int) bool {
		return d.Columns[i].Kind != signal.Text && d.profiles[i].filled > 0 && !slices.Contains(keys, i) && !slices.Contains(values, i)
	})
	return worded && naming.IsValue(d.Columns[values[0]].Name) && !hasOthers || len(values) == 1 && (alternates || worded && restarts)
}
