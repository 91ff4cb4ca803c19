package timing

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/naming"
	"zonescope/io/logfile/internal/stamp"
	"zonescope/io/logfile/internal/table"
)

// A candidate's score is what speaks for it before its stamps are seen, which is one of
// these priors, less what is wrong with its stamps. Only the order and the distances matter.
const (
	priorOwn     = 3.3  // the first column as Zonescope itself writes it, or the stamps that a format gives
	priorPlain   = 3.2  // a name that says time and nothing else
	priorTotal   = 3.15 // "test time", or the likes of 0:01:30
	priorWall    = 2.9  // dates or times of day; up to 0.1 more if they tell the rows apart
	priorNoted   = 2.0  // the step that a header gives
	priorShaped  = 1.6  // nameless numbers that could be a wall clock
	priorHinted  = 1.4  // "time_v", "step time"
	priorInTime  = 1.3  // numbers that rise, in a unit of time
	priorDefault = 1.2  // the step in a binary file, which may be its writer's default
	priorFirst   = 1.0  // a first column that rises

	// near is the distance within which a second candidate is asked about.
	near = 0.25
	// even is the evenness from which numbers that nothing calls a time may be one.
	even = 0.7
)

// rate scores a candidate by its prior and by how its stamps behave in the sample.
func (p *Plan) rate(c *candidate) {
	c.score = c.prior
	if len(c.Parts) == 0 || c.Step != (stamp.Instant{}) || c.prior == priorOwn {
		return
	}
	switch steps := c.rises + c.falls; {
	case p.given[guess.Time] == "duration":
	case steps == 0 && len(c.stamps) > 2:
		c.score -= 1.9
	case !c.steady() && steps > 0 || slices.Contains(p.evidence.rejected, c.column()):
		c.score -= 0.5 + 4*float64(min(c.rises, c.falls))/float64(max(steps, 1))
	}
	filled := 0
	for _, text := range p.Columns[c.column()].Sample {
		filled += min(len(text), 1)
	}
	c.score -= 1 - float64(len(c.stamps))/float64(max(filled, len(c.stamps), 1))
	switch c.prior {
	case priorWall:
		c.score += 0.09*c.moves() + 0.002*float64(c.rank)
	case priorShaped:
		// Of two runs of columns that both make dates, the one with a year such as 01 more likely starts at some small number.
		c.score += 0.1*c.evenness()*c.moves() + 1e-6*float64(c.stamps[0].Sec/(365*86400))
	case priorFirst:
		c.score *= c.moves() * c.moves()
	}
	if c.question != nil {
		c.score -= 0.3
	}
}

// rankCandidates scores the candidates, alone and against each other, and puts the best first.
func (p *Plan) rankCandidates() {
	for _, c := range p.candidates {
		p.rate(c)
	}
	byScore := func(a, b *candidate) int { return cmp.Compare(b.score, a.score) }
	slices.SortStableFunc(p.candidates, byScore)
	const most = 16 // of a table with a time for each of thousands of channels
	leaders := p.candidates[:min(most, len(p.candidates))]
	for _, c := range leaders {
		// While "Time" and "Total time" agree, the first may yet restart, so the second is safer.
		if c.rank == naming.Total && leaders[0].prior == priorPlain && c.score > priorWall && slices.Equal(c.stamps, leaders[0].stamps) {
			c.score = leaders[0].score + 0.01
		}
	}
	if reference := p.reference(); reference != nil {
		for i, c := range leaders {
			if c != reference && c.isClear() && (p.Columns[c.column()].Holds != table.Time || !c.Absolute) {
				leaders[i] = p.holdAgainst(c, reference)
			}
		}
		p.addFinerThan(reference)
	}
	slices.SortStableFunc(p.candidates, byScore)
}

// reference is the candidate whose pace is surest: a written wall clock, or else a time with a unit.
func (p *Plan) reference() (best *candidate) {
	sureness := func(c *candidate) int {
		switch {
		case c == nil || !c.isClear() || c.assumed || c.question != nil || p.given[guess.TimeUnit] != "":
			return 0
		case !c.Absolute:
			return 1
		case p.Columns[c.column()].Holds != table.Time:
			return 2
		}
		return 3
	}
	for _, c := range p.candidates {
		if sureness(c) > sureness(best) {
			best = c
		}
	}
	return best
}

// holdAgainst settles the unit that c does not state by the pace of the reference. If the two
// cannot be made to agree, their scores are brought close, so that the user is asked.
func (p *Plan) holdAgainst(c, reference *candidate) *candidate {
	resolution := p.resolution(reference)
	if c.Wrap != 0 && !c.Dated && reference.Dated && c.stamps[0].Sec == reference.stamps[0].Sec%86400 && c.rises <= reference.rises {
		c.score = reference.score - near // it is the same clock without its date, and would miss a day without rows
		return c
	}
	if !c.assumed && (!reference.Absolute || agree(c, reference, resolution)) {
		return c
	}
	for _, symbol := range []string{"s", "ms", "us", "ns", "min", "h", "d"} {
		if !c.assumed {
			break
		}
		if other := p.newCandidate([]int{c.column()}, symbol); agree(other, reference, resolution) {
			const telling = 4
			other.rank, other.prior, other.score = c.rank, c.prior, c.score
			other.assumed = symbol == "s" && reference.span() < telling*resolution && other.span() < telling
			return other
		}
	}
	// A time that has a unit and starts near 0 may be that of a simulation, which has its own pace.
	c.score = reference.score - 0.05
	if !c.assumed && !c.Absolute && c.rank >= naming.Total && c.stamps[0].Abs().Seconds() <= 1e4*c.span() {
		c.score += 0.1
	}
	return c
}

// addFinerThan looks for what tells the rows apart where a wall clock does not: a column
// in a unit of time, whatever its name, that keeps pace with it.
func (p *Plan) addFinerThan(wall *candidate) {
	if !wall.Absolute || wall.moves() >= 0.8 || wall.span() < 2*p.resolution(wall) {
		return
	}
	for _, i := range p.Where(func(_ int, c *table.Column) bool { return c.Holds == table.Number && naming.TimeUnit(c.Unit) != "" }) {
		c := p.newCandidate([]int{i}, "")
		if c.falls == 0 && c.rises > 2*wall.rises && !slices.Contains(p.evidence.rejected, i) && agree(c, wall, p.resolution(wall)) {
			c.prior, c.score, c.unnamed = priorTotal, wall.score+0.01, true
			p.candidates = append(p.candidates, c)
			return
		}
	}
}

// doubt warns where the best candidate is a mere guess, or has a close second that gives other durations.
func (p *Plan) doubt(best *candidate) {
	if best.Step != (stamp.Instant{}) || p.given[guess.Time] == "duration" && best.prior >= priorWall {
		return
	}
	if name := p.Columns[best.column()].Name; best.prior < priorWall {
		customary := best.column() == p.leftmost() && best.prior != priorShaped && (name == "" || strings.EqualFold(name, "x") || best.rank == naming.Qualified && name != "T")
		if !customary {
			best.Suggest("no column is plainly the time, so "+guess.Quote(best.Name)+" is taken for it: --time-column or --rate says otherwise", guess.TimeColumn, best.Name, "")
		}
		return
	}
	for _, c := range p.candidates[1:] {
		if c.score > best.score-near && c.isClear() && c.question == nil && !agree(best, c, p.resolution(c)) && !agree(c, best, p.resolution(best)) {
			best.Suggest(fmt.Sprintf("in the first rows %s moves by %.3g s, but %s by %.3g s; the first is taken for the time: check --time-column and --time-unit",
				guess.Quote(best.Name), best.span(), guess.Quote(c.Name), c.span()), guess.TimeColumn, c.Name, best.Name)
			return
		}
	}
}

// resolution is the step, in seconds, that a clock may be off by.
func (p *Plan) resolution(c *candidate) float64 {
	switch last := &p.Columns[c.Parts[len(c.Parts)-1].Column]; {
	case c.format != "" && !strings.Contains(string(c.format), "%S"):
		return 60
	case last.Holds == table.Time && c.Absolute:
		return [...]float64{86400, 60, 1}[min(2, strings.Count(last.Example, ":"))]
	case last.Holds == table.Time || c.Absolute:
		return 1
	}
	return 0
}

// agree reports whether a time keeps pace with another: over the whole sample, or,
// since a test may pause, in most of the other's steps.
func agree(c, other *candidate, resolution float64) bool {
	const tolerance = 0.05
	steps, alike := 0, 0
	for i, from := 1, 0; i < len(other.stamps) && len(c.stamps) == len(other.stamps); i++ {
		if step := other.stamps[i].Sub(other.stamps[from]).Seconds(); step != 0 {
			steps++
			if math.Abs(c.stamps[i].Sub(c.stamps[from]).Seconds()/step-1) <= tolerance {
				alike++
			}
			from = i
		}
	}
	return 2*alike > steps || math.Abs(c.span()-other.span()) < tolerance*other.span()+resolution
}

// Fit says how well the time behaves in the sample, from 0 to 1.
func (p *Plan) Fit() float64 {
	c := p.chosen[0]
	fit := min(1, max(0, c.score/priorWall))
	if len(c.Parts) > 0 && c.Step == (stamp.Instant{}) && !c.Absolute && c.prior != priorFirst {
		fit *= min(1, 0.3+c.moves())
	}
	return fit
}

// Rivals names the other columns that would make a time.
func (p *Plan) Rivals() (names []string) {
	for _, c := range p.candidates {
		if c != p.chosen[0] && c.steady() && !c.unnamed && !slices.Contains(p.evidence.rejected, c.column()) {
			names = append(names, c.Name)
		}
	}
	return names
}
