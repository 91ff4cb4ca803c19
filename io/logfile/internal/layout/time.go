package layout

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/naming"
	"zonescope/io/logfile/internal/stamp"
)

// findTime sets the axes, and so which columns are channels.
func (d *detector) findTime() error {
	clocks, err := d.chooseClocks()
	if err != nil {
		return err
	}
	for _, c := range clocks {
		if c.question != nil {
			return c.question
		}
		for _, part := range c.Parts {
			d.Columns[part.Column].Role = Time
		}
	}
	d.dropOtherDates()
	var names, units []string
	for i, c := range clocks {
		from, to := 0, len(d.Columns)
		if i > 0 {
			from = c.column()
		}
		if i+1 < len(clocks) {
			to = clocks[i+1].column()
		}
		c.Values = d.valueColumns(from, to)
		d.Axes, names, units = append(d.Axes, c.Axis), append(names, c.Name), append(units, c.unit)
	}
	d.chosen = clocks
	d.Decide(guess.TimeColumn, strings.Join(names, ", "))
	if units[0] != "" {
		d.Decide(guess.TimeUnit, strings.Join(slices.Compact(units), ", "))
	}
	if len(clocks[0].dates) > 0 {
		d.Decide(guess.DateOrder, string(clocks[0].order))
	}
	d.splitByGrid()
	return nil
}

func (d *detector) chooseClocks() ([]*clock, error) {
	step, rated := stamp.Rate(d.given[guess.Rate])
	if name := d.given[guess.TimeColumn]; name != "" && name != "none" {
		c, err := d.givenClock()
		if err == nil && rated {
			c = d.counting(c.column(), Axis{Step: step, Name: c.Name + ", which counts samples"})
		}
		return []*clock{c}, err
	}
	if rated {
		d.Decide(guess.Rate, d.given[guess.Rate])
		return []*clock{{Axis: Axis{Step: step, Name: "none"}}}, nil
	}
	if d.given[guess.TimeColumn] != "none" {
		d.rankClocks()
	}
	if pairs := d.pairedClocks(); pairs != nil {
		return pairs, nil
	} else if d.given[guess.Layout] == "paired" {
		return nil, guess.Ask("the table does not have two time columns with channels after each", guess.Layout, "wide", "long")
	}
	if len(d.clocks) > 0 && d.standing(d.clocks[0]) < doubtful {
		return []*clock{d.checkUnit(d.clocks[0])}, nil
	}
	c, err := d.lastResort()
	return []*clock{c}, err
}

func (d *detector) givenClock() (*clock, error) {
	columns, err := d.columnsNamed(guess.TimeColumn, "+")
	if err != nil {
		return nil, err
	}
	if len(columns) == 1 {
		columns = d.withParts(columns[0])
	}
	c := d.newClock(columns, d.given[guess.TimeUnit])
	if len(c.stamps) == 0 {
		reason := fmt.Sprintf("%s holds no times: line %d has %s", guess.Quote(c.Name), d.body[0].line, guess.Quote(d.body[0].cell(columns[0])))
		return nil, &guess.Question{Reason: reason, Cure: "choose another with --time-column", Setting: guess.TimeColumn, Choices: d.choices()}
	}
	return c, nil
}

// counting is a clock whose column numbers the samples of a grid.
func (d *detector) counting(column int, grid Axis) *clock {
	grid.Parts = []Part{{Column: column, unit: stamp.Second}}
	return &clock{Axis: grid}
}

// withParts adds to a column those that complete its stamp: the clock time of a
// date, AM or PM, and the thousandths of a second.
func (d *detector) withParts(column int) []int {
	columns := []int{column}
	s, written := stamp.Parse(d.firstValue(column), "")
	if written && s.HasDate() && d.allMidnight(column) {
		for _, other := range []int{column + 1, column - 1, column + 2} {
			if other >= 0 && other < len(d.Columns) && d.isClockTime(other) {
				columns = append(columns, other)
				break
			}
		}
	}
	if !written && column+1 < len(d.Columns) && naming.SaysDate(d.Columns[column].Name) && d.isFractionOfADay(column+1) {
		return append(columns, column+1)
	}
	next := slices.Max(columns) + 1
	if written && next < len(d.Columns) && isMeridiem(d.body[0].cell(next)) {
		columns, next = append(columns, next), next+1
	}
	if next < len(d.Columns) && d.profiles[next].isNumeric() && !strings.ContainsAny(d.firstValue(columns[len(columns)-1]), ".,") {
		unit := naming.TimeUnit(d.Columns[next].Name)
		scale, _ := stamp.UnitOf(unit)
		numbers := d.Columns[next].Numbers
		if slices.Contains([]string{"ms", "us", "ns"}, unit) && (written || d.statedUnit(column) == "s") && !slices.ContainsFunc(d.body, func(r row) bool {
			digits, ok := numbers.Digits(r.cell(next))
			return ok && scale.Of(digits).Sec != 0
		}) {
			columns = append(columns, next)
		}
	}
	return columns
}

// isFractionOfADay tells whether a column is a spreadsheet's clock time, as a number.
func (d *detector) isFractionOfADay(column int) bool {
	c := d.Columns[column]
	return d.profiles[column].isNumeric() && naming.TimeRank(c.Name, c.Unit) == naming.Plain && d.statedUnit(column) == "" &&
		!slices.ContainsFunc(d.body, func(r row) bool { value, _ := c.Numbers.Float(r.cell(column)); return value >= 1 })
}

func (d *detector) allMidnight(column int) bool {
	return !slices.ContainsFunc(d.body, func(r row) bool {
		s, _ := stamp.Parse(r.cell(column), "")
		return s.Clock != stamp.Instant{}
	})
}

func (d *detector) isClockTime(column int) bool {
	s, ok := stamp.Parse(d.firstValue(column), "")
	rank := naming.TimeRank(d.Columns[column].Name, "")
	return d.profiles[column].isTimes() && ok && !s.HasDate() && !s.Elapsed && rank != naming.Total && rank != naming.Partial
}

// rankClocks lists the columns that by their name or their content may be the time.
func (d *detector) rankClocks() {
	var all []*clock
	taken := map[int]bool{}
	leftmost := slices.IndexFunc(d.profiles, func(p profile) bool { return p.filled > 0 && !p.aside })
	for i, column := range d.Columns {
		rank := naming.TimeRank(column.Name, column.Unit)
		timeUnit := naming.TimeUnit(column.Unit) != "" && column.Unit != "S" && column.Unit != "H"
		if rank == naming.NotTime && timeUnit && i == leftmost {
			rank = naming.Plain
		}
		numeric := d.profiles[i].isNumeric() && (rank != naming.NotTime || i == leftmost)
		if column.Given || d.profiles[i].aside || !numeric && !d.profiles[i].isTimes() || taken[i] {
			continue
		}
		c := d.newClock(d.withParts(i), d.given[guess.TimeUnit])
		for _, part := range c.Parts[1:] {
			taken[part.Column] = true
		}
		if c.rank = rank; len(c.stamps) > 0 && (rank != naming.NotTime || !numeric || c.Absolute && c.steady()) {
			all = append(all, c)
		}
	}
	d.clocks = slices.DeleteFunc(all, func(c *clock) bool { return taken[c.column()] })
	slices.SortStableFunc(d.clocks, func(a, b *clock) int {
		return cmp.Or(cmp.Compare(d.standing(a), d.standing(b)), compareEquals(a, b))
	})
}

// How well a clock suits, from best to worst.
const (
	named = iota
	steadyElapsed
	steadyAbsolute
	unsteadyElapsed
	unsteadyAbsolute
	doubtful
)

func (d *detector) standing(c *clock) int {
	steady := c.steady() && !slices.Contains(d.evidence.rejected, c.column())
	switch {
	case c.column() == 0 && d.Title(0) == "time [s]":
		return named
	case c.Absolute && steady:
		return steadyAbsolute
	case c.Absolute:
		return unsteadyAbsolute
	case c.rank < naming.Total && (c.Parts[0].form != written || c.rank == naming.Partial || d.Headed && !steady):
		return doubtful
	case steady:
		return steadyElapsed
	}
	return unsteadyElapsed
}

// compareEquals orders clocks of one standing. While "Time" and "Total time" agree, the
// first may yet restart, so the second is safer.
func compareEquals(a, b *clock) int {
	if slices.Equal(a.stamps, b.stamps) && min(a.rank, b.rank) >= naming.Total {
		return cmp.Compare(a.rank, b.rank)
	}
	if a.Absolute && b.Absolute {
		return cmp.Or(cmp.Compare(b.rises+b.falls, a.rises+a.falls), cmp.Compare(b.rank, a.rank))
	}
	return cmp.Compare(b.rank, a.rank)
}

// checkUnit holds a time without a unit against the wall clock, where the log has that too.
func (d *detector) checkUnit(c *clock) *clock {
	const telling = 4 // seconds of a wall clock that may have no decimals
	i := slices.IndexFunc(d.clocks, func(other *clock) bool { return d.standing(other) == steadyAbsolute && other.question == nil })
	if !c.assumed || i < 0 || d.clocks[i].span() == 0 {
		return c
	}
	wall := d.clocks[i]
	for _, symbol := range []string{"s", "ms", "us", "ns", "min", "h", "d"} {
		other := d.newClock([]int{c.column()}, symbol)
		if ratio := other.span() / wall.span(); ratio > 0.5 && ratio < 2 || symbol == "s" && wall.span() < telling && other.span() < telling {
			other.rank = c.rank
			return other
		}
	}
	return wall
}

// lastResort finds a time where no column is plainly that.
func (d *detector) lastResort() (*clock, error) {
	leftmost := slices.IndexFunc(d.profiles, func(p profile) bool { return p.filled > 0 && !p.aside })
	values := d.valueColumns(0, len(d.Columns))
	if leftmost < 0 || len(values) == 0 {
		return nil, ErrNoTable
	}
	first, name := d.newClock([]int{leftmost}, d.given[guess.TimeUnit]), d.Columns[leftmost].Name
	usable := len(values) > 1 && d.profiles[leftmost].isNumeric() && d.given[guess.TimeColumn] != "none"
	counter := usable && first.counts() && naming.IsCounter(name)
	if grid, ok := d.notedGrid(values[len(values)-1]); ok && (d.Headed || counter || !usable || first.falls > 0 || first.rises == 0) {
		return d.onGrid(grid, leftmost, counter), nil
	}
	if d.given[guess.Time] == "duration" {
		if i := slices.IndexFunc(d.Columns, func(c Column) bool { return naming.IsDuration(c.Name) }); i >= 0 {
			return d.newClock([]int{i}, d.given[guess.TimeUnit]), nil
		}
	}
	if len(d.clocks) > 0 && len(values) > 1 && (d.clocks[0].steady() || d.clocks[0].column() == leftmost) {
		return d.withCaution(d.clocks[0]), nil
	}
	_, told := d.given[guess.TimeJumps]
	told = told || d.given[guess.Time] == "duration" || d.given[guess.Time] == "end" || d.given[guess.TimeUnit] != ""
	switch unit := d.Columns[leftmost].Unit; {
	case !usable:
	case !d.Headed && (told || first.falls <= max(1, first.rises/10) || first.rises == 0):
		return first, nil
	case told || !counter && first.falls == 0 && first.rises == len(d.body)-1 && (unit == "" || !naming.IsUnit(unit)) && (!naming.IsCounter(name) || len(name) <= 1):
		return d.withCaution(first), nil
	}
	if len(values) == 1 {
		return nil, &guess.Question{Reason: "the log has no time column", Cure: "give the rows a second with --rate", Setting: guess.Rate}
	}
	return nil, &guess.Question{
		Reason:  "no column looks like time",
		Cure:    fmt.Sprintf("name it with --time-column (%s), or give the rows a second with --rate", listed(d.choices())),
		Setting: guess.TimeColumn, Choices: d.choices(),
	}
}

func (d *detector) withCaution(c *clock) *clock {
	name := d.Columns[c.column()].Name
	if customary := c.column() == 0 && (strings.EqualFold(name, "x") || c.rank == naming.Qualified && name != "T"); name != "" && !customary {
		d.Warn("no column is plainly the time, so %s is taken for it: --time-column or --rate says otherwise", guess.Quote(c.Name))
	}
	return c
}

// onGrid is a clock from the header's start and step. An empty time column is no channel.
func (d *detector) onGrid(grid Axis, leftmost int, counter bool) *clock {
	for i := range leftmost {
		d.Columns[i].Role = Ignored
	}
	if counter {
		return d.counting(leftmost, grid)
	}
	return &clock{Axis: grid}
}

// splitByGrid gives channels for which the header has different steps an axis each.
func (d *detector) splitByGrid() {
	if len(d.Axes[0].Parts) > 0 || d.given[guess.Rate] != "" {
		return
	}
	common := d.Axes[0]
	d.Axes = nil
	for _, column := range common.Values {
		grid, ok := d.notedGrid(column)
		if !ok {
			grid = Axis{Start: common.Start, Step: common.Step, Name: common.Name}
		}
		if n := len(d.Axes); n == 0 || d.profiles[column].filled > 0 && (d.Axes[n-1].Step != grid.Step || d.Axes[n-1].Start != grid.Start) {
			d.Axes = append(d.Axes, grid)
		}
		last := &d.Axes[len(d.Axes)-1]
		last.Values = append(last.Values, column)
	}
}

// dropOtherDates keeps dates that are not the time from becoming channels.
func (d *detector) dropOtherDates() {
	var titles []string
	for i := range d.Columns {
		if column := &d.Columns[i]; column.Role == Lapse {
			column.Kind, column.Unit = 0, "s"
			if s, _ := stamp.Parse(d.firstValue(i), ""); s.HasDate() {
				column.Role, titles = Ignored, append(titles, d.Title(i))
			}
		}
	}
	if titles != nil {
		d.Decide("unused-dates", strings.Join(titles, ", "))
	}
}
