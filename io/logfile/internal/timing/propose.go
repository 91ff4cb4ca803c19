package timing

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/naming"
	"zonescope/io/logfile/internal/stamp"
	"zonescope/io/logfile/internal/table"
)

// propose lists all that may give the rows their times. Which of it does is left to the scores.
// Guesses serve only a table that is alone in its file.
func (p *Plan) propose(alone bool) {
	if format := stamp.Format(p.given[guess.TimeFormat]); format != "" {
		p.proposeFormat(format)
		return
	}
	if p.given[guess.TimeColumn] == "" {
		p.proposeColumns()
		p.proposeRareForms()
		p.proposeNamedParts()
	}
	if !alone || slices.ContainsFunc(p.candidates, (*candidate).isPlainlyTime) && p.Decoder != nil {
		return
	}
	if p.given[guess.TimeColumn] == "" && !slices.ContainsFunc(p.candidates, (*candidate).isPlainlyTime) {
		p.proposeShapes()
	}
	p.proposeFirstAndGrid()
}

func (p *Plan) add(c *candidate, prior float64) {
	if len(c.stamps) > 0 || c.Step != (stamp.Instant{}) {
		c.prior, p.candidates = prior, append(p.candidates, c)
	}
}

// proposeColumns adds the columns that by their name or their content may be the time.
func (p *Plan) proposeColumns() {
	taken := map[int]bool{}
	leftmost := p.leftmost()
	for i := range p.Columns {
		column := &p.Columns[i]
		rank := naming.TimeRank(column.Name, column.Unit)
		if rank == naming.NotTime && p.isNamedAfter(i, i+1) { // the unit is then that of the channel
			rank = min(naming.TimeRank(column.Name, ""), naming.Qualified)
		}
		timeUnit := naming.TimeUnit(column.Unit) != "" && column.Unit != "S" && column.Unit != "H"
		if rank == naming.NotTime && timeUnit && (i == leftmost || column.Name == "") {
			rank = naming.Plain
		}
		inTime := timeUnit || naming.EndsInTimeUnit(column.Name)
		numeric := column.Holds == table.Number && (rank != naming.NotTime || i == leftmost || inTime)
		if column.Given || len(column.Sample) == 0 || !numeric && column.Holds != table.Time || taken[i] {
			continue
		}
		c := p.newCandidate(p.withParts(i), p.given[guess.TimeUnit])
		for _, part := range c.Parts[1:] {
			taken[part.Column] = true
		}
		c.rank = rank
		switch {
		case numeric && rank == naming.NotTime && (!c.Absolute || !c.steady()):
			if inTime && c.falls == 0 && c.moves() > even {
				c.unnamed = true
				p.add(c, priorInTime)
			}
		case p.isOwn(c), p.SharesStamps && column.Name == table.StampName:
			p.add(c, priorOwn)
		case c.Absolute:
			p.add(c, priorWall)
		case rank == naming.Plain:
			p.add(c, priorPlain)
		case rank == naming.Total:
			p.add(c, priorTotal)
		case !numeric && rank != naming.Partial && (c.steady() || !p.Named):
			p.add(c, priorTotal-0.02)
		case c.steady() || i == leftmost || p.given[guess.Layout] == "paired" || rank == naming.Qualified:
			p.add(c, priorHinted-0.05*float64(naming.Qualified-min(rank, naming.Qualified)))
		}
	}
	p.candidates = slices.DeleteFunc(p.candidates, func(c *candidate) bool { return taken[c.column()] })
}

// ownName matches what Zonescope calls the time in the files that it writes, and ownDate how it writes a date in text.
var (
	ownName = regexp.MustCompile(`^(log )*time$`)
	ownDate = regexp.MustCompile(`:\d\d\.\d{9}([+-]\d\d:\d\d)?$`)
)

// isOwn reports whether a candidate is the time as Zonescope writes it: the first column, which
// in text has seconds or dates, and in a binary file ticks or dates.
func (p *Plan) isOwn(c *candidate) bool {
	first := &p.Columns[0]
	switch {
	case c.column() != 0 || !ownName.MatchString(first.Name):
		return false
	case p.Decoder != nil:
		return first.Holds == table.Time || slices.Contains([]string{"ns", "ps", "fs"}, first.Unit)
	}
	return p.Title(0) == first.Name+" [s]" || p.Title(0) == first.Name && ownDate.MatchString(first.Example)
}

// rareForms are written stamps that [stamp.Parse] does not know, or takes for something else.
var rareForms = []stamp.Format{
	"%H.%M.%S", "%H-%M-%S", "%H_%M_%S", "%Y-%j %H:%M:%S", "%Y-%jT%H:%M:%S", "%Y:%j:%H:%M:%S", "%Y/%j %H:%M:%S", "%j %H:%M:%S",
	"%Y:%m:%d %H:%M:%S", "%Y:%m:%d:%H:%M:%S", "%Y %m %d %H %M %S", "%Y %m %d %H:%M:%S", "%y%m%d %H%M%S", "%y%m%d_%H%M%S", "%y%m%d %H:%M:%S",
	"%Y-%m-%dT%H:%M:%S/%*", "%Y-%m-%d %H:%M:%S %*",
}

// proposeRareForms tries each of those on the columns of words and of unreadable times.
func (p *Plan) proposeRareForms() {
	for _, i := range p.Where(func(_ int, c *table.Column) bool { return c.Holds >= table.Time && !c.Given && c.Exact == nil }) {
		if slices.ContainsFunc(p.candidates, func(c *candidate) bool {
			return c.uses(i) && (c.steady() || 2*len(c.stamps) > p.Sampled && c.moves() < 0.5)
		}) {
			continue
		}
		for _, format := range rareForms {
			if c := p.newFormatted([]int{i}, format); c != nil && c.steady() {
				p.add(c, priorWall)
			}
		}
	}
}

// proposeNamedParts adds a stamp whose parts have columns called year, month, day and so on.
func (p *Plan) proposeNamedParts() {
	var columns []int
	var format []string
	for i := range p.Columns {
		directive := naming.StampPart(p.Columns[i].Name)
		if directive == "%m" && slices.Contains(format, "%H") { // "MM" serves for both
			directive = "%M"
		} else if directive == "%Y" && len(p.Columns[i].Example) <= 2 {
			directive = "%y"
		}
		if directive != "" && !slices.Contains(format, directive) && len(p.Columns[i].Sample) > 0 && p.Columns[i].Holds == table.Number {
			columns, format = append(columns, i), append(format, directive)
		}
	}
	has := func(directive string) bool { return slices.Contains(format, directive) }
	if has("%H") && has("%M") || has("%m") && has("%d") || has("%j") && len(format) > 1 {
		if c := p.newFormatted(columns, stamp.Format(strings.Join(format, " "))); c != nil {
			p.add(c, priorWall)
		}
	}
}

// shapes are the usual orders of a stamp's parts in neighbouring columns, shortest first.
var shapes = []stamp.Format{
	"%Y %j %H%M", "%Y %m %d", "%Y%m%d %H%M", "%Y%m%d %H%M%S", "%Y%m%d%H%M", "%Y%m%d%H%M%S", "%Y %j %H%M %S", "%Y %j %H %M", "%Y %m %d %H", "%Y %m %d %H%M",
	"%Y %j %H %M %S", "%Y %m %d %H %M", "%Y %j %m %d %H %M", "%Y %m %d %H %M %S", "%Y %m %d %H:%M:%S", "%d %m %Y %H %M %S", "%m %d %Y %H %M %S",
	"%y %m %d %H %M", "%y %m %d %H %M %S",
}

// proposeShapes adds the numbers, whatever their names, that run as a wall clock does.
func (p *Plan) proposeShapes() {
	const leading = 12
	for i := range p.Columns[:min(leading, len(p.Columns))] {
		if column := &p.Columns[i]; column.Holds != table.Number || column.Given || naming.IsUnit(column.Unit) {
			continue
		}
		all := []*candidate{p.newCandidate([]int{i}, p.given[guess.TimeUnit])}
		for _, format := range shapes {
			all = append(all, p.newFormatted(p.neighbours(i, strings.Count(string(format), " ")+1), format))
		}
		for _, c := range all {
			if c != nil && c.Dated && c.rises+c.falls > 1 && c.evenness() > even && 10*len(c.stamps) > 9*p.Sampled {
				c.unnamed = true
				p.add(c, priorShaped)
			}
		}
	}
}

// neighbours is up to count columns, from one on.
func (p *Plan) neighbours(from, count int) (columns []int) {
	for i := from; i < min(from+count, len(p.Columns)); i++ {
		columns = append(columns, i)
	}
	return columns
}

// proposeFormat adds each column, or run of columns, whose cells have the format that the user gives.
func (p *Plan) proposeFormat(format stamp.Format) {
	for i := range p.Columns {
		for count := range strings.Count(string(format), " ") + 1 {
			if c := p.newFormatted(p.neighbours(i, count+1), format); c != nil {
				p.add(c, priorWall)
				break
			}
		}
	}
}

// proposeFirstAndGrid adds what is left where no column is plainly the time: the first column, and the step that a header gives.
func (p *Plan) proposeFirstAndGrid() {
	leftmost, values := p.leftmost(), p.valueColumns(0, len(p.Columns))
	if leftmost < 0 || len(values) == 0 {
		return
	}
	column, mode := &p.Columns[leftmost], p.given[guess.Time]
	first := p.newCandidate([]int{leftmost}, p.given[guess.TimeUnit])
	usable := len(values) > 1 && column.Holds == table.Number && p.given[guess.TimeColumn] != "none"
	counter := usable && first.counts() && naming.IsCounter(column.Name)
	if grid := p.Columns[values[len(values)-1]].Grid; grid != nil {
		for _, c := range p.candidates { // a hint at a time is borne out by the header, and unlike that shows a restart
			if steps := c.steps(); c.prior < priorNoted && !c.assumed && len(steps) > 0 && math.Abs(steps[len(steps)/2]/grid.Step.Seconds()-1) < 0.01 {
				c.prior = priorTotal
			}
		}
		c, prior := &candidate{Axis: gridAxis(grid), unnamed: true}, priorNoted
		if counter {
			c.Parts = []Part{{Column: leftmost, unit: stamp.Second}}
		}
		if p.Decoder != nil {
			prior = priorDefault
		} else if usable && first.rank == naming.Plain && first.assumed && first.counts() && p.Sampled > 2 && grid.Step != (stamp.Instant{Sec: 1}) {
			c.Parts, prior = []Part{{Column: leftmost, unit: stamp.Second}}, priorOwn
			c.Suggest(fmt.Sprintf("%s goes up by 1 in no stated unit, so it is taken to count samples %s apart, as the header has them", guess.Quote(first.Name), grid.Step), guess.TimeUnit, "s", "ms")
		}
		if usable && p.Decoder == nil && column.Unit == "" && p.Sampled > 5 && first.falls == 0 && first.moves() == 1 && first.evenness() > even && !first.counts() {
			c.Suggest(fmt.Sprintf("the rows are taken to be %s apart by the header's %s, though %s rises as a time does", grid.Step, guess.Quote(grid.Note), guess.Quote(first.Name)), guess.TimeColumn, first.Name)
		}
		if grid.Assumed && c.Warnings == nil {
			c.Suggest(fmt.Sprintf("the header's %s is a bare number, so the rows are taken to be %s apart", guess.Quote(grid.Note), grid.Step), guess.Rate)
		}
		if p.Named || counter || !usable || first.falls > 0 || first.rises == 0 {
			p.add(c, prior)
		}
	}
	if i := slices.IndexFunc(p.Columns, func(c table.Column) bool { return naming.IsDuration(c.Name) }); i >= 0 && mode == "duration" {
		p.add(p.newCandidate([]int{i}, p.given[guess.TimeUnit]), priorWall)
	}
	told := p.given[guess.TimeJumps]+p.given[guess.TimeUnit] != "" || mode == "duration" || mode == "end"
	runs := first.rises > 0 && first.falls <= max(1, first.rises/10) || first.rises == 0 && first.moves() > 0.5 || p.Sampled <= 2
	if p.Named {
		runs = !counter && first.rises == p.Sampled-1 && !naming.IsUnit(column.Unit) && (!naming.IsCounter(column.Name) || len(column.Name) <= 1)
	}
	if usable && (told || runs) && !slices.ContainsFunc(p.candidates, (*candidate).isPlainlyTime) {
		first.unnamed = true
		p.add(first, priorFirst)
	}
}

// askTime is the question for a table without a candidate. It offers the columns that could serve.
func (p *Plan) askTime() error {
	values := p.valueColumns(0, len(p.Columns))
	if p.leftmost() < 0 || len(values) == 0 {
		return errors.New("no column has values")
	}
	if format := p.given[guess.TimeFormat]; format != "" {
		return askFormat("no column has stamps of the form " + guess.Quote(format))
	}
	if len(values) == 1 {
		return guess.AskTime("the log has no time column")
	}
	for _, i := range values {
		if column := &p.Columns[i]; column.Holds == table.Word && naming.TimeRank(column.Name, column.Unit) >= naming.Qualified && strings.ContainsAny(column.Cell(0), "0123456789") {
			reason := fmt.Sprintf("%s has stamps of an unknown form, such as %s", guess.Quote(p.Title(i)), guess.Quote(column.Cell(0)))
			return &guess.Question{Reason: reason, Advice: `describe them as in --time-format "%d.%m.%Y %H:%M:%S"`, Setting: guess.TimeFormat, Others: []guess.Cure{{Setting: guess.Rate}}}
		}
	}
	return guess.AskTime("no column looks like time", p.evenColumns()...)
}

// evenColumns names the columns that could serve as the time, since they rise in even steps and do not just count
// the rows. Of a binary file it also names those that have not been looked at, which their trials will do.
func (p *Plan) evenColumns() []string {
	const mostTried = 100
	return p.Titles(p.Where(func(i int, column *table.Column) bool {
		if i >= mostTried || column.Unused || column.Holds != table.Number || naming.IsUnit(column.Unit) && naming.TimeUnit(column.Unit) == "" {
			return false
		} else if len(column.Sample) == 0 {
			return true
		}
		c := p.newCandidate([]int{i}, "")
		return c.falls == 0 && min(c.moves(), c.evenness()) > even && (len(column.Name) <= 1 && !c.counts() || !naming.IsCounter(column.Name))
	}))
}
