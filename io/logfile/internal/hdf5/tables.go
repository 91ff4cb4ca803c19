package hdf5

import (
	"cmp"
	"slices"
	"strings"

	"zonescope/engine/signal"
	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/naming"
	"zonescope/io/logfile/internal/source"
)

// timeRank does not count a T without a unit of time, which is mostly a temperature.
func timeRank(c signal.Channel) naming.Rank {
	if c.Name == "T" && naming.TimeUnit(c.Unit) == "" {
		return naming.NotTime
	}
	return naming.TimeRank(c.Name, c.Unit)
}

// timesFor gives the times with some number of rows in the nearest group that has any.
func (g *group) timesFor(rows int64) []*series {
	for ; g != nil; g = g.outer {
		if times := g.times[rows]; times != nil {
			return times
		}
	}
	return nil
}

// orient lets the samples run along the first axis or the last: that which is as long as
// a time, or else that which can grow, or else the longer.
func (f *finder) orient(s *series) {
	d := s.Dataset
	merit := func(axis int) []int64 {
		return []int64{min(d.Dims[axis], 2), min(int64(len(s.group.timesFor(d.Dims[axis]))), 1), max(-d.limits[axis], 0), d.Dims[axis]}
	}
	if last := len(d.Dims) - 1; slices.Compare(merit(last), merit(0)) > 0 {
		s.axis = last
	}
	if list := s.Attribute("DIMENSION_LIST"); list != nil && list.Type.Class == sequenceClass && len(list.data) == len(d.Dims)*list.Type.Size {
		s.scale = f.cursor(f.sequence(list.Type, list.data[s.axis*list.Type.Size:])).address()
	}
	if inherited := s.group.spacing; inherited != nil {
		inherited.longest = max(inherited.longest, s.rows())
	}
}

// findTimes gives each series the vector that has its stamps. Of several that fit, it takes that which
// labels the series' axis, or is named after it, as speed_time is, or else is most plainly a time.
func (f *finder) findTimes() {
	const most, mostNamed = 64, 1024 // of the times whose ranks are compared, and whose names
	var doubtful []string
	// A vector with the name of a time is a channel like any other, unless some series has chosen it.
	for _, named := range []bool{false, true} {
		for _, s := range f.series {
			times := s.group.timesFor(s.rows())
			if lone := f.allTimes[s.rows()]; times == nil && s.group.spacing == nil && len(lone) == 1 && lone[0].group.signals == 0 && lone[0].rank >= naming.Total {
				times = lone
			}
			if s.time != nil || len(times) == 0 || named != (s.rank >= naming.Qualified) {
				continue
			}
			i := slices.IndexFunc(times, func(time *series) bool { return time.Address == s.scale })
			if i < 0 && !named && len(times) > 1 {
				names := make([]string, min(len(times), mostNamed))
				for k := range names {
					names[k] = times[k].name
				}
				i = naming.TimeOf(s.name, names)
			}
			if i >= 0 {
				times = times[i:][:1]
			}
			times = times[:min(len(times), most)]
			s.time = slices.MaxFunc(times, func(a, b *series) int { return cmp.Compare(a.rank, b.rank) })
			s.time.time = s.time
			if !named && slices.ContainsFunc(times, func(other *series) bool { return other != s.time && other.rank == s.time.rank }) {
				doubtful = append(doubtful, s.name+" on "+s.time.name)
			}
		}
	}
	if doubtful != nil {
		f.Warn("several times are of the same length, so the first is taken: %s", guess.List(doubtful))
	}
}

// tableKey is what the series of one table have in common.
type tableKey struct {
	rows  int64
	time  *series // which has the stamps, perhaps among other columns
	group *group  // of series without a time
	spacing
}

// mayCountSamples reports whether a time has whole numbers, and nothing gives their unit.
func (s *series) mayCountSamples() bool {
	t := s.Dataset.Type
	return t.Class == Number && t.Field.Coding != source.Float && s.Attribute("units", "unit") == nil && naming.TimeUnitIn(s.name) == ""
}

func (f *finder) addSeries(s *series) {
	own := f.columnsOf(s)
	key, stated, inherited := tableKey{rows: s.rows(), time: s.time}, f.spacingOf(s.Attributes), s.group.spacing
	hasTime := len(own) > 1 && slices.ContainsFunc(own, func(c column) bool {
		rank := timeRank(c.Channel)
		return rank >= naming.Total || rank == naming.Qualified && s.time == nil && stated == nil && inherited == nil
	})
	// A rate that a group states is not that of its much shorter series, which may be events or summaries.
	isShort := inherited != nil && 10*s.rows() < 9*inherited.longest
	switch {
	case hasTime:
		key.time = s
	case s.time != nil && isShort && stated == nil && s.time.mayCountSamples():
		f.Omit(s.name+" in "+cmp.Or(s.group.path[strings.LastIndexByte(s.group.path, '.')+1:], "/"), "some short series have a time that seems to count samples")
		return
	case s.time != nil && (s.time.rank >= naming.Total && s.time.group == s.group || stated == nil && (inherited == nil || isShort || s.time.rank >= naming.Total)):
	case stated != nil:
		key = tableKey{rows: key.rows, spacing: *stated}
	case inherited != nil && !isShort:
		key = tableKey{rows: key.rows, spacing: *inherited}
	case inherited == nil && len(f.described) == 1:
		key = tableKey{rows: key.rows, spacing: *f.described[0].spacing}
		f.borrowed = append(f.borrowed, s.name+" takes the rate in "+f.described[0].path)
	default:
		key.group = s.group
	}
	if key.time != nil && key.time != s && s.group.timesFor(s.rows()) == nil {
		f.borrowed = append(f.borrowed, s.name+" takes the time in "+key.time.group.path)
	}
	f.addColumns(key, s, own)
}

func (f *finder) addColumns(key tableKey, s *series, own []column) {
	index, known := f.tables[key]
	if !known {
		index, f.tables[key] = len(f.Tables), len(f.Tables)
		f.Tables = append(f.Tables, source.Table{Name: cmp.Or(s.group.path, s.name), Rows: key.rows, Zero: key.zero})
		if key.grid != (source.Grid{}) {
			f.Tables[index].Grid = &key.grid
		}
	}
	table := &f.Tables[index]
	for _, c := range own {
		c.ID = len(f.columns)
		f.columns, table.Columns = append(f.columns, c), append(table.Columns, c.Column)
	}
}

// hasNoSignal tells a table that is only a time, or only texts without one, which are labels.
func hasNoSignal(t source.Table) bool {
	isTime := func(c source.Column) bool { return timeRank(c.Channel) >= naming.Qualified }
	hasNumbers := slices.ContainsFunc(t.Columns, func(c source.Column) bool { return c.Kind != signal.Text })
	return t.Grid == nil && (len(t.Columns) == 1 && isTime(t.Columns[0]) || !hasNumbers && !slices.ContainsFunc(t.Columns, isTime))
}
