package mat

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"zonescope/engine/signal"
	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/naming"
	"zonescope/io/logfile/internal/source"
	"zonescope/io/logfile/internal/table"
)

// simulinkTime is the name under which Simulink saves its time, in seconds.
const simulinkTime = "tout"

// maxRivalries bounds the lengths in one structure that have several times, and the times of one length.
// Each costs work for every variable.
const maxRivalries = 256

var errTooManyTimes = fmt.Errorf("a structure has more than the limit of %d time vectors that share their length with another", maxRivalries)

// rivalry is several times of one length, and which variables go with which.
type rivalry struct {
	rows   int64
	times  []variable
	tables []int       // by the index of a time
	timeOf map[int]int // the index of a time by the place of a variable
	usual  int         // the time of the variables that timeOf lacks
}

// addTimes starts the tables of a structure. There is one for each length of a time, unless the variables
// of that length belong to different times. Which column of a table is the time, and in what unit, is
// then settled as for any log.
func (r *recorder) addTimes(s *scope, path string, times, others []variable) (rivalries []*rivalry) {
	var lengths []int64
	ofLength := map[int64][]variable{}
	for _, v := range times {
		if ofLength[v.count()] == nil {
			lengths = append(lengths, v.count())
		}
		ofLength[v.count()] = append(ofLength[v.count()], v)
	}
	contested, isVariable := 0, map[string]bool{}
	for _, v := range others {
		isVariable[v.name] = true
	}
	for _, rows := range lengths {
		c := &rivalry{rows: rows, times: r.rivalsAmong(ofLength[rows], isVariable)}
		if len(c.times) > 1 {
			contested += len(c.times)
			if contested > maxRivalries {
				r.err = errTooManyTimes
				return nil
			}
			r.pair(c, others)
		}
		apart := map[int]bool{} // the places of the times that get tables of their own
		for _, time := range c.timeOf {
			apart[c.times[time].place] = time != c.usual
		}
		first := r.addTimeTable(path, slices.DeleteFunc(ofLength[rows], func(v variable) bool { return apart[v.place] }))
		s.timed[rows], c.tables = first, slices.Repeat([]int{first}, len(c.times))
		for i, time := range c.times {
			if apart[time.place] {
				c.tables[i] = r.addTimeTable(path, []variable{time})
			}
		}
		if c.timeOf != nil {
			rivalries = append(rivalries, c)
		}
	}
	return rivalries
}

func (r *recorder) addTimeTable(path string, times []variable) int {
	rows, stated := times[0].count(), (*column)(nil)
	if i := slices.IndexFunc(times, func(v variable) bool { return v.name == simulinkTime }); i >= 0 {
		stated = &column{series: series{times[i].array, rows, 1}}
	}
	table := r.newTable(path, rows, stated, "s")
	for _, v := range times {
		if v.name != simulinkTime {
			r.addMatrix(table, matrix{series: series{v.array, rows, 1}, width: 1}, source.Column{Channel: signal.Channel{Name: v.name}, Origin: path})
		}
	}
	return table
}

// rivalsAmong picks the vectors of one length that could each be the time of some variables. They rise,
// and are not all the same. Beside a plain t, a name such as t_oil may be that of a temperature,
// unless there is a variable oil.
func (r *recorder) rivalsAmong(times []variable, isVariable map[string]bool) (rivals []variable) {
	const mostCompared = 1 << 20
	if len(times) < 2 {
		return nil
	}
	hasPlain := slices.ContainsFunc(times, func(v variable) bool { return v.rank >= naming.Total })
	for _, v := range times {
		rest, isShort := strings.CutPrefix(strings.ToLower(v.name[:1])+v.name[1:], "t_")
		if v.rank < naming.Qualified || v.rank == naming.Qualified && hasPlain && (isShort && !isVariable[rest] || v.name == "T") {
			continue
		}
		if first := r.numbers(v.array, table.SampleRows); len(first) > 1 && slices.IsSorted(first) && first[0] < first[len(first)-1] {
			rivals = append(rivals, v)
		}
	}
	differs := func(v variable) bool {
		return v.count() > mostCompared || !bytes.Equal(r.bytes(v.array, v.count()), r.bytes(rivals[0].array, v.count()))
	}
	if len(rivals) < 2 || !slices.ContainsFunc(rivals[1:], differs) {
		return nil
	}
	return rivals
}

// pair gives each variable the time that is named after it. Failing that, a time goes with the variables
// that were saved next to it, if all times have some on the same side, as in t1, a, t2, b.
func (r *recorder) pair(c *rivalry, others []variable) {
	var names []string
	for _, time := range c.times {
		names = append(names, time.name)
	}
	c.timeOf = map[int]int{}
	var unnamed []variable
	before := map[int]int{}   // for the place of a variable, the number of times before it
	between := map[int]bool{} // those numbers
	for _, v := range others {
		if !v.hasSeriesOf(c.rows) {
			continue
		}
		before[v.place], _ = slices.BinarySearchFunc(c.times, v.place, func(time variable, place int) int { return time.place - place })
		between[before[v.place]] = true
		if time := naming.TimeOf(v.name, names); time >= 0 {
			c.timeOf[v.place] = time
		} else {
			unnamed = append(unnamed, v)
		}
	}
	free := c.unclaimed()
	c.usual = append(free, 0)[0]
	inTurns := len(between) == len(c.times) && between[0] != between[len(c.times)]
	alike := !slices.ContainsFunc(names, func(name string) bool { return !naming.AreAlikeTimes(name, names[0]) })
	var listed []string
	switch {
	case len(unnamed) == 0 || len(free) == 1 && (!inTurns || len(c.timeOf) > 0):
	case inTurns && alike:
		for _, v := range unnamed {
			time := before[v.place]
			if !between[0] { // the times come first
				time--
			}
			c.timeOf[v.place], listed = time, append(listed, v.name+" on "+names[time])
		}
		r.Warn("the times %s are of one length, so the order in the file decides: %s", guess.List(names), guess.List(listed))
	default:
		for _, v := range unnamed {
			listed = append(listed, v.name)
		}
		r.Suggest("the times "+guess.List(names)+" are of one length, and nothing says which is that of "+guess.List(listed)+
			", so one serves all: choose it with --time-column, or name each time after its signal, as in speed and t_speed", guess.TimeColumn)
	}
}

// unclaimed lists the times that are named after no variable. Only those with the plainest names count.
func (c *rivalry) unclaimed() (free []int) {
	claimed := map[int]bool{}
	for _, time := range c.timeOf {
		claimed[time] = true
	}
	for i, time := range c.times {
		switch {
		case claimed[i]:
		case len(free) == 0 || time.rank > c.times[free[0]].rank:
			free = []int{i}
		case time.rank == c.times[free[0]].rank:
			free = append(free, i)
		}
	}
	return free
}

// hasSeriesOf reports whether an array, or some part of it, is as long as a time. A structure
// that brings a time of its own does not count.
func (a *array) hasSeriesOf(rows int64) bool {
	switch {
	case a.count() == 0 || slices.ContainsFunc(a.fields, func(name string) bool { return naming.TimeRank(name, "") >= naming.Total }):
		return false
	case (a.isNumeric() || a.kind == cells) && (a.dims[0] == rows || a.dims[len(a.dims)-1] == rows):
		return true
	}
	return slices.ContainsFunc(a.parts, func(part *array) bool { return part.hasSeriesOf(rows) })
}
