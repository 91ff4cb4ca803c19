package mat

import (
	"fmt"
	"math"
	"regexp"
	"strings"
	"sync"

	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/naming"
	"zonescope/io/logfile/internal/source"
)

// scope has the tables of the vectors in a structure, by their rows. A vector goes with
// the nearest time of its length: in its own structure, or in one that holds that.
type scope struct {
	outer *scope
	timed map[int64]int
	// untimed is for the vectors whose length no time has. A structure with a sample rate has its own.
	untimed map[int64]int
	grid    *source.Grid
	// doubt is a warning about the grid, which only counts once some vector is put on that.
	doubt string
}

func (s *scope) timedTable(rows int64) (int, bool) {
	for ; s != nil; s = s.outer {
		if table, ok := s.timed[rows]; ok {
			return table, true
		}
	}
	return 0, false
}

func (r *recorder) tableIn(s *scope, rows int64) int {
	if table, ok := s.timedTable(rows); ok {
		return table
	}
	if _, ok := s.untimed[rows]; !ok {
		s.untimed[rows] = r.newTable("", rows, nil, "")
		r.Tables[s.untimed[rows]].Grid = s.grid
		if s.doubt != "" {
			r.Suggest(s.doubt, guess.Rate)
		}
	}
	return s.untimed[rows]
}

var (
	rateName = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`(?i)^(fs|sampl(e|ing)_?(rate|freq(uency)?))$`)
	})
	stepName = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`(?i)^(dt|ts|tinterval|sampl(e|ing)_?(time|period|interval))$`)
	})
)

// variable is a field of a structure.
type variable struct {
	*array
	name  string
	place int         // among the fields
	rank  naming.Rank // of its name as that of a time
}

// addStructure adds the channels in one element of a structure, or in the whole file.
func (r *recorder) addStructure(a *array, element int64, path string, outer *scope) {
	s := &scope{outer: outer, timed: map[int64]int{}, untimed: outer.untimed, grid: outer.grid, doubt: outer.doubt}
	var times, spacings, others []variable
	for i, name := range a.fields {
		v := variable{a.parts[element*int64(len(a.fields))+int64(i)], name, i, naming.TimeRank(name, "")}
		if name == simulinkTime {
			v.rank = naming.Plain
		}
		// Where an outer time fits, only a name that says nothing but "time" overrules it: T may be a temperature.
		_, hasOuter := outer.timedTable(v.count())
		switch isSeries := v.isNumeric() && v.isVector() && v.count() > 1; {
		case isSeries && (v.rank >= naming.Total || v.rank != naming.NotTime && !hasOuter):
			times = append(times, v)
		case v.count() == 1 && (rateName().MatchString(name) || stepName().MatchString(name)):
			spacings = append(spacings, v)
		default:
			others = append(others, v)
		}
	}
	r.setGrid(s, spacings)
	if s.untimed == nil {
		s.untimed = map[int64]int{}
	}
	rivalries := r.addTimes(s, path, times, others)
	for _, v := range others {
		for _, c := range rivalries {
			time, paired := c.timeOf[v.place]
			if !paired {
				time = c.usual
			}
			s.timed[c.rows] = c.tables[time]
		}
		r.addVariable(v.array, strings.TrimPrefix(path+"."+v.name, "."), s)
	}
}

// setGrid takes the last of the numbers that state a rate or a step.
func (r *recorder) setGrid(s *scope, spacings []variable) {
	var earlier string
	var earlierStep float64
	for _, v := range spacings {
		step := r.scalar(v.array)
		stated := fmt.Sprintf("%s = %g", v.name, step)
		if rateName().MatchString(v.name) {
			step = 1 / step
		}
		if !(step > 0) || math.IsInf(step, 0) {
			continue
		}
		if earlier == "" {
			s.doubt = ""
		} else if source.StepsDisagree(earlierStep, step) {
			s.doubt = source.TwoSteps(stated, earlier)
		}
		s.untimed, s.grid = nil, &source.Grid{Step: source.FromFloat(step), Doubtful: true}
		earlier, earlierStep = stated, step
	}
}
