package mat

import (
	"fmt"
	"math"
	"regexp"
	"sync"

	"zonescope/io/logfile/internal/source"
)

// Dymola and OpenModelica write a result as these matrices:
//
//	Aclass       "Atrajectory", a version, a comment, and "binTrans" if all others are transposed
//	name         the variables' names
//	description  a sentence for each, which ends in its unit: "Temperature [K|degC]"
//	dataInfo     for each the number of its data matrix, and its column there; a negative one negates it
//	data_1       the parameters, at the start and at the end
//	data_2       all that changes. The first column of both is the time.
//
// Version 1.0 has only names and data.

func (r *recorder) isModelica(workspace *array) bool {
	class := r.lines(workspace.field(0, "Aclass"), false)
	return len(class) > 0 && class[0] == "Atrajectory"
}

var modelicaUnit = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`\[([^\[\]|:,]*)[^\[\]]*\]$`)
})

func (r *recorder) addModelica(workspace *array) {
	get := func(name string) *array { return workspace.field(0, name) }
	class := r.lines(get("Aclass"), false)
	transposed := len(class) > 3 && class[3] == "binTrans"
	r.Format += ", Modelica result"

	names, descriptions := r.lines(get("name"), transposed), r.lines(get("description"), transposed)
	place := func(i int) (string, float64) { return "data", float64(i + 1) }
	if info := get("dataInfo"); info.count() == 0 {
		names = r.lines(get("names"), transposed)
	} else {
		m := orient(info, transposed)
		values := r.numbers(info, min(info.count(), 8*source.MaxChannels))
		if m.rows != int64(len(names)) || m.width < 2 || int64(len(values)) != info.count() {
			r.err = source.Damaged("dataInfo does not describe its %d names", len(names))
			return
		}
		place = func(i int) (string, float64) {
			row := int64(i) * m.stride
			return fmt.Sprint("data_", values[row+m.column(0).first]), values[row+m.column(1).first]
		}
	}

	tables := map[string]int{}
	// What changes is listed before the parameters, of which there may be thousands.
	for _, parameters := range []bool{false, true} {
		for i := 0; i < len(names) && r.err == nil; i++ {
			matrixName, number := place(i)
			if (matrixName == "data_1") != parameters || matrixName == "data_0" || i == 0 { // the last two are the time
				continue
			}
			data, index := get(matrixName), math.Abs(number)
			if data != nil && data.count() == 0 {
				r.Omit(names[i], "some channels have no samples")
				continue
			}
			if !data.isNumeric() || !(1 <= index && index <= float64(orient(data, transposed).width)) {
				r.err = source.Damaged("%s is said to be column %v of %s, which the file lacks", names[i], number, matrixName)
				return
			}
			m := orient(data, transposed)
			if _, known := tables[matrixName]; !known {
				tables[matrixName] = r.newTable(matrixName, m.rows, new(m.column(0)), "s")
			}
			c, unit := m.column(int64(index)-1), ""
			c.negated = number < 0
			if i < len(descriptions) {
				if match := modelicaUnit().FindStringSubmatch(descriptions[i]); match != nil {
					unit = match[1]
				}
			}
			table := &r.Tables[tables[matrixName]]
			table.Columns = append(table.Columns, r.newColumn(c, names[i], unit))
		}
	}
}
