package tdms

import (
	"cmp"
	"math"

	"zonescope/engine/signal"
	"zonescope/io/logfile/internal/naming"
	"zonescope/io/logfile/internal/source"
	"zonescope/io/logfile/internal/stamp"
)

// timing is what the channels of one table have in common.
type timing struct {
	group string
	rows  int64
	grid  source.Grid
	zero  stamp.Instant
}

// tables gathers the channels of a group that have the same length and waveform timing.
func (p *parser) tables() {
	var root *object
	groups := map[string]*object{}
	for _, o := range p.objects {
		switch len(o.path) {
		case 0:
			root = o
		case 1:
			groups[o.path[0]] = o
		}
	}
	places := map[timing]int{}
	var before timing
	for _, o := range p.objects {
		if len(o.path) != 2 || o.rows == 0 && o.index.kind == 0 {
			continue
		}
		obstacle := o.findScale(&p.budget, o, groups[o.path[0]], root)
		obstacle = cmp.Or(o.obstacle, types[o.index.kind].obstacle, obstacle)
		if obstacle != "" {
			p.recording.Omit(o.path[1], obstacle)
			continue
		}
		t := o.timing()
		// A channel whose timing was cut off has that of the one before it, if they were recorded together.
		if p.cut && t.grid == (source.Grid{}) && t.group == before.group && t.rows == before.rows {
			t = before
		}
		before = t
		if _, known := places[t]; !known {
			places[t] = len(p.recording.Tables)
			table := source.Table{Name: t.group, Rows: t.rows, Zero: t.zero}
			if t.grid != (source.Grid{}) {
				table.Grid = &t.grid
			}
			p.recording.Tables = append(p.recording.Tables, table)
		}
		table := &p.recording.Tables[places[t]]
		table.Columns = append(table.Columns, o.column())
	}
}

// number is a finite numeric property.
func (o *object) number(name string) (float64, bool) {
	value, ok := o.properties[name]
	if !ok || math.IsNaN(value.number) || math.IsInf(value.number, 0) {
		return 0, false
	}
	return value.number, true
}

func (o *object) timing() timing {
	t := timing{group: o.path[0], rows: o.rows}
	step, _ := o.number("wf_increment")
	offset, _ := o.number("wf_start_offset")
	unit := o.properties["wf_xunit_string"].text
	symbol := naming.TimeUnit(cmp.Or(unit, "s"))
	if step <= 0 || symbol == "" && naming.IsUnit(unit) { // a spectrum is a waveform too
		return t
	}
	if length, ok := stamp.UnitOf(symbol); ok {
		step, offset = step*length.Of("1").Seconds(), offset*length.Of("1").Seconds()
	}
	t.grid = source.Grid{Start: source.FromFloat(offset), Step: source.FromFloat(step), Doubtful: step == 1}
	// A start in 1904 is LabVIEW's way to say "relative time".
	switch start := o.properties["wf_start_time"].date; {
	case start.Sec > 0:
		t.zero = start
	case start.Sec < labviewEpoch+365*86400 && start.Sec >= labviewEpoch:
		t.grid.Start = t.grid.Start.Add(start).Sub(stamp.Instant{Sec: labviewEpoch})
	}
	return t
}

func (o *object) column() source.Column {
	column := source.Column{ID: o.id, Dated: o.index.kind == timestampType}
	column.Name, column.Unit = o.path[1], cmp.Or(o.properties["unit_string"].text, o.properties["NI_UnitDescription"].text)
	if column.Unit == "" {
		column.Name, column.Unit = naming.Split(column.Name)
	}
	switch info := types[o.index.kind]; o.index.kind {
	case stringType:
		column.Kind = signal.Text
	case booleanType:
		column.Kind = signal.Flag
	default:
		column.Single = info.size == 4 && info.coding == source.Float && o.scale == nil
	}
	return column
}
