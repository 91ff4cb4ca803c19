package mat

import (
	"cmp"
	"fmt"
	"strings"

	"zonescope/engine/signal"
	"zonescope/io/logfile/internal/naming"
	"zonescope/io/logfile/internal/source"
)

// addSimulink adds a "Structure with time", and reports false for anything else. It has
// the fields time and signals, and each signal has values and a label. The time may be empty.
func (r *recorder) addSimulink(a *array, element int64, name string, s *scope) bool {
	time, signals := a.field(element, "time"), a.field(element, "signals")
	if !time.isNumeric() || signals.field(0, "values") == nil {
		return false
	}
	if rows := time.count(); rows > 0 {
		s = &scope{timed: map[int64]int{rows: r.newTable(name, rows, &column{series: series{time, rows, 1}}, "s")}, untimed: s.untimed}
	}
	for i := int64(0); i < signals.count() && r.err == nil; i++ {
		label := strings.Trim(cmp.Or(r.text(signals.field(i, "label")), r.text(signals.field(i, "title"))), "<>")
		block := r.text(signals.field(i, "blockName"))
		switch {
		case label != "":
		case block != "":
			label = block[strings.LastIndexByte(block, '/')+1:]
		case signals.count() == 1:
			label = name
		default:
			label = fmt.Sprint(name, "_", i+1)
		}
		switch values := signals.field(i, "values"); {
		case values.kind == unread:
			r.Omit(label, values.obstacle)
		case values.isNumeric() && values.count() > 0:
			m := fit(values, s)
			if len(values.dims) > 2 { // a matrix at each step
				m = orient(values, true)
			}
			like := source.Column{Origin: name}
			like.Name, like.Unit = naming.Split(oneLine(label))
			r.addMatrix(r.tableIn(s, m.rows), m, like)
		}
	}
	return true
}

// oneLine joins the lines of a block's name.
func oneLine(name string) string { return strings.Join(strings.Fields(name), " ") }

// addControlDesk adds a recording of dSPACE's ControlDesk, and reports false for anything else.
// X lists a time for each raster, and Y the signals, which name their time by XIndex or Raster.
func (r *recorder) addControlDesk(a *array, element int64, name string) bool {
	x, y := a.field(element, "X"), a.field(element, "Y")
	if x.field(0, "Data") == nil || y.field(0, "Data") == nil || y.field(0, "Name") == nil {
		return false
	}
	first, byRaster, byRows := len(r.Tables), map[string]int{}, map[int64]int{}
	for i := int64(0); i < x.count() && r.err == nil; i++ {
		time, raster, rows := x.field(i, "Data"), r.text(x.field(i, "Raster")), int64(0)
		if time.isNumeric() {
			rows = time.count()
		}
		table := r.newTable(cmp.Or(raster, name), rows, &column{series: series{time, rows, 1}}, r.text(x.field(i, "Unit")))
		byRaster[raster], byRows[rows] = table, table
	}
	for i := int64(0); i < y.count() && r.err == nil; i++ {
		values, like := y.field(i, "Data"), r.controlDeskChannel(y, i)
		table, found := byRaster[r.text(y.field(i, "Raster"))]
		if index := r.scalar(y.field(i, "XIndex")); 1 <= index && index <= float64(len(r.Tables)-first) {
			table = first + int(index) - 1
		} else if !found || len(byRaster) == 1 {
			table = cmp.Or(byRows[values.count()], first)
		}
		if values.isNumeric() && values.count() > 0 {
			if m := orient(values, values.dims[0] != r.Tables[table].Rows); m.rows == r.Tables[table].Rows {
				r.addMatrix(table, m, like)
				continue
			}
		}
		r.Omit(like.Name, cmp.Or(values.obstacle, "signals that are not a number for each stamp are not read"))
	}
	return true
}

// controlDeskChannel names a signal. Many are called after their port, such as Out1
// or Value, and then the block before that in the path says what they are.
func (r *recorder) controlDeskChannel(y *array, i int64) source.Column {
	path := strings.ReplaceAll(r.text(y.field(i, "Path"))+"/"+r.text(y.field(i, "Name")), `"`, "")
	parts := strings.FieldsFunc(strings.Replace(oneLine(path), "Model Root/", "", 1), func(r rune) bool { return r == '/' })
	if len(parts) == 0 {
		return source.Column{}
	}
	last := len(parts) - 1
	if port := strings.TrimRight(parts[last], "0123456789"); last > 0 && (port == "In" || port == "Out" || port == "Value") {
		last--
	}
	channel := signal.Channel{Name: strings.Join(parts[last:], "."), Unit: r.text(y.field(i, "Unit"))}
	return source.Column{Channel: channel, Origin: strings.Join(parts[:last], ".")}
}
