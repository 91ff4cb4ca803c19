// Package timing is the second stage of an import: it settles the time of every row.
//
// [Choose] proposes from the first rows all that may be the time (propose.go), scores
// each by its name and by how its stamps behave (score.go), and takes the best. A [Timeline] then turns the stamps of all rows into ticks that run on.
package timing

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"zonescope/io/logfile/internal/cell"
	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/naming"
	"zonescope/io/logfile/internal/stamp"
	"zonescope/io/logfile/internal/table"
)

// Plan says how the rows of a table get their times.
type Plan struct {
	*table.Table
	// Axes has one entry, or one for each time column of a paired table.
	Axes []Axis
	guess.Account

	given      guess.Given
	evidence   evidence
	candidates []*candidate // the columns that may be the time, best first
	chosen     []*candidate // one for each time column in use
	taken      map[int]bool // the columns that are no channels
	// For reading samples, with an entry for each column:
	row     table.StampCells
	numbers []cell.Numbers
}

// Choose plans each table that has a time, and adds the columns of a table without
// one to a table that has as many rows. Earlier is the timeline of a reading that
// has to be done again, or nil.
func Choose(tables []*table.Table, given guess.Given, earlier *Timeline) (plans []*Plan, err error) {
	named := make([][]int, len(tables))
	if given[guess.TimeColumn] != "none" {
		named, err = table.Find(tables, given, guess.TimeColumn, "+")
		if err != nil {
			return nil, err
		}
	}
	var untimed []*Plan
	lenders := map[int][]*Plan{} // by their number of rows
	evidence := earlier.evidence()
	for i, t := range tables {
		p := &Plan{Table: new(*t), given: given, evidence: evidence[&t.Columns[0]], taken: map[int]bool{}}
		p.evidence.of = &t.Columns[0]
		p.chosen, err = p.choose(named[i], len(tables) == 1)
		if err != nil {
			return nil, err
		}
		plans = append(plans, p)
		if p.chosen == nil {
			untimed = append(untimed, p)
		} else if !t.Timed && len(p.chosen[0].Parts) > 0 {
			lenders[t.Rows] = append(lenders[t.Rows], p)
		}
	}
	var left []string
	for _, p := range untimed {
		if lender := lenders[p.Rows]; len(lender) == 1 {
			lender[0].Columns = slices.Concat(lender[0].Columns, p.Columns)
			lender[0].Warn("%s has no time of its own, and takes that of %s, which has as many rows", cmp.Or(p.Name, "a group"), lender[0].chosen[0].Name)
		} else if grid := p.Columns[0].Grid; grid != nil {
			p.chosen = []*candidate{{Axis: gridAxis(grid)}}
		} else {
			left = append(left, table.Choices(p.Table)...)
		}
	}
	plans = slices.DeleteFunc(plans, func(p *Plan) bool { return p.chosen == nil })
	if len(plans) == 0 {
		return nil, guess.AskTime("no column looks like time", left...)
	} else if len(left) > 0 {
		plans[0].Suggest("channels without a time need --rate or --time-column: left out "+guess.List(left), guess.Rate)
	}
	for _, p := range plans {
		if err := p.setAxes(); err != nil {
			return nil, err
		}
	}
	return plans, checkApplied(plans, given)
}

// ErrRateUnused reports a rate that no table has a use for.
var ErrRateUnused = errors.New("--rate does not apply: this file states its own time")

// checkApplied refuses a setting that no table has a use for.
func checkApplied(plans []*Plan, given guess.Given) error {
	if given[guess.Rate] != "" && (len(plans) > 1 || given[guess.TimeColumn] == "") && !slices.ContainsFunc(plans, func(p *Plan) bool { return p.Axes[0].Name == "none" }) {
		return ErrRateUnused
	}
	if !slices.ContainsFunc(plans, func(p *Plan) bool { return len(p.Axes[0].Parts) > 0 }) {
		for _, setting := range []string{guess.TimeUnit, guess.Time} {
			if given[setting] != "" && given[setting] != "start" {
				plans[0].Warn("--%s has no effect, since the rows are evenly spaced and have no stamps", setting)
			}
		}
	}
	return nil
}

// choose gives the time columns. Of a table that is not alone in its file it may
// give none. --rate leaves a table the time that its format states, unless it is alone and the time column is "none".
func (p *Plan) choose(named []int, alone bool) ([]*candidate, error) {
	step, rated := stamp.Period(p.given[guess.Rate])
	grid, paired := p.Columns[0].Grid, alone && p.given[guess.Layout] == "paired"
	switch own := !alone || !paired && (!rated || p.given[guess.TimeColumn] != "none"); {
	case named != nil:
		c, err := p.givenCandidate(named)
		if err == nil && rated && alone {
			c = &candidate{Axis: Axis{Step: step, Name: c.Name + ", which counts samples", Parts: []Part{{Column: c.column(), unit: stamp.Second}}}}
		}
		return []*candidate{c}, err
	case own && p.Timed:
		last := len(p.Columns) - 1
		return []*candidate{p.newCandidate([]int{last}, cmp.Or(p.given[guess.TimeUnit], p.statedUnit(last), "s"))}, nil
	case own && grid != nil && !grid.Doubtful:
		return []*candidate{{Axis: gridAxis(grid)}}, nil
	case rated:
		p.Decide(guess.Rate, p.given[guess.Rate])
		return []*candidate{{Axis: Axis{Step: step, Name: "none"}}}, nil
	}
	p.propose(alone)
	p.rankCandidates()
	if pairs := p.pairedClocks(); pairs != nil {
		return pairs, nil
	} else if paired {
		return nil, guess.Ask("the table does not have two time columns with channels after each", guess.Layout, "wide", "long")
	}
	// What only hints at a time is not worth a question about its jumps.
	p.candidates = slices.DeleteFunc(p.candidates, func(c *candidate) bool {
		return c.prior < priorWall && !c.unnamed && (!c.steady() && (!alone || c.column() != p.leftmost()) || len(p.Columns) == 1)
	})
	switch {
	case len(p.candidates) == 0 && alone:
		return nil, p.askTime()
	case len(p.candidates) == 0:
		return nil, nil
	case alone:
		p.doubt(p.candidates[0])
	}
	if p.candidates[0].Step != (stamp.Instant{}) { // an empty time column is no channel
		for i := range p.leftmost() {
			p.taken[i] = true
		}
	}
	return p.candidates[:1], nil
}

func (p *Plan) givenCandidate(columns []int) (*candidate, error) {
	format := stamp.Format(p.given[guess.TimeFormat])
	if len(columns) == 1 && format == "" {
		columns = p.withParts(columns[0])
	}
	c := p.newCandidate(columns, p.given[guess.TimeUnit])
	for _, format := range p.formatsFor(c) {
		if formatted := p.newFormatted(columns, format); formatted != nil && (formatted.falls == 0 || formatted.steady() || p.given[guess.TimeFormat] != "") {
			c = formatted
			break
		}
	}
	if format != c.format && format != "" {
		reason := fmt.Sprintf("%s does not have the form %s", guess.Quote(p.Columns[columns[0]].Cell(0)), guess.Quote(string(format)))
		return nil, askFormat(reason)
	}
	c.prior = priorPlain
	p.rate(c)
	if len(c.stamps) == 0 {
		reason := fmt.Sprintf("%s holds no times: %s %d has %s", guess.Quote(c.Name), p.Place, p.First, guess.Quote(p.Columns[columns[0]].Cell(0)))
		return nil, &guess.Question{Reason: reason, Advice: "choose another with --time-column, or describe its stamps with --time-format", Setting: guess.TimeColumn, Choices: table.Choices(p.Table)}
	}
	return c, nil
}

func askFormat(reason string) error {
	return &guess.Question{Reason: reason, Advice: "correct --time-format, which knows " + stamp.Directives, Setting: guess.TimeFormat}
}

// formatsFor lists the formats to try on columns that the user names: the one that is given,
// or where the columns make no sense as they are, those that [Plan.propose] would try.
func (p *Plan) formatsFor(c *candidate) []stamp.Format {
	switch format := stamp.Format(p.given[guess.TimeFormat]); {
	case format != "":
		return []stamp.Format{format}
	case p.given[guess.TimeUnit] != "":
		return nil
	case p.Columns[c.column()].Holds != table.Number && !c.steady():
		return rareForms
	case len(c.Parts) == 1 && len(p.Columns[c.column()].Example) < len("202403251030"):
		return nil
	}
	p.proposeNamedParts()
	p.proposeShapes()
	p.rankCandidates()
	defer func() { p.candidates = nil }()
	if i := slices.IndexFunc(p.candidates, func(other *candidate) bool { return other.Name == c.Name && other.format != "" }); i >= 0 {
		return []stamp.Format{p.candidates[i].format}
	}
	return nil
}

// setAxes gives each time column the columns up to the next.
func (p *Plan) setAxes() error {
	for _, c := range p.chosen {
		if c.question != nil {
			return c.question
		}
		for _, part := range c.Parts {
			p.taken[part.Column] = true
		}
	}
	p.dropOtherDates()
	for i, c := range p.chosen {
		from, to := 0, len(p.Columns)
		if i > 0 {
			from = c.column()
		}
		if i+1 < len(p.chosen) {
			to = p.chosen[i+1].column()
		}
		c.Values = p.valueColumns(from, to)
		p.Axes = append(p.Axes, c.Axis)
		// The formats of qtpm, which need --time, have no unit but that of the pattern.
		p.Add(c.Account)
		if c.assumed && i == 0 && (p.Named || cmp.Or(p.given[guess.Time], "start") == "start") {
			p.Suggest(guess.Quote(c.Name)+" has no unit, so it is taken as seconds: --time-unit says which it has", guess.TimeUnit, "s", "ms", "us", "")
		}
		p.Decide(guess.TimeColumn, c.Name)
		if c.unit != "" {
			p.Decide(guess.TimeUnit, c.unit)
		}
		if c.format != "" {
			p.Decide(guess.TimeFormat, string(c.format))
		} else if len(c.dates) > 0 {
			p.Decide(guess.DateOrder, string(c.order))
		}
	}
	p.splitByGrid()
	return nil
}

// dropOtherDates keeps dates that are written as text, and are not the time, from becoming channels.
func (p *Plan) dropOtherDates() {
	for _, i := range p.valueColumns(0, len(p.Columns)) {
		if column := &p.Columns[i]; column.Holds == table.Time && !column.Given && p.Decoder == nil {
			if s, _ := stamp.Parse(column.Example, ""); s.HasDate() {
				p.taken[i] = true
				p.Decide("unused-dates", p.Title(i))
			}
		}
	}
}

// valueColumns lists the columns in a range that are channels.
func (p *Plan) valueColumns(from, to int) (columns []int) {
	for i := from; i < to; i++ {
		if !p.Columns[i].Unused && !p.taken[i] {
			columns = append(columns, i)
		}
	}
	return columns
}

// leftmost is the first column that holds something, or -1.
func (p *Plan) leftmost() int {
	return slices.IndexFunc(p.Columns, func(c table.Column) bool { return c.Holds != table.Empty })
}

// NeedsValues reports whether the time cannot be chosen without looking at a column's cells.
func NeedsValues(t *table.Table, column int) bool {
	if grid := t.Columns[0].Grid; t.Timed || grid != nil && !grid.Doubtful {
		return t.Timed && column == len(t.Columns)-1
	}
	c := &t.Columns[column]
	return column == 0 || c.Holds != table.Number || naming.TimeRank(c.Name, c.Unit) != naming.NotTime || naming.IsFraction(c.Name) || naming.TimeUnit(c.Unit) != "" || naming.EndsInTimeUnit(c.Name) ||
		naming.StampPart(c.Name) != ""
}

// Sample is the stamps in the sample, and the row of each.
func (p *Plan) Sample() (stamps []stamp.Instant, rows []int) {
	return p.chosen[0].stamps, p.chosen[0].rows
}

// Steps counts how often the time rises and falls in the sample.
func (p *Plan) Steps() (rises, falls int) { return p.chosen[0].rises, p.chosen[0].falls }
