package events

import (
	"math"
	"slices"
	"strconv"

	"zonescope/engine/pattern"
	"zonescope/engine/present"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
	"zonescope/internal/pane/table"
)

// SetMeasures gives a column to each of the numbers in the events' Measures, on a
// log with a tick. Call it before [Table.SetEvents].
func (t *Table) SetMeasures(measures []pattern.Measure, tick signal.Tick) {
	// One more measure is one that the user has just added, and wants to see.
	t.added = len(measures) == len(t.measures)+1 && slices.Equal(measures[:len(t.measures)], t.measures)
	t.measures, t.tick = measures, tick
}

func (t *Table) measureColumns(events []survey.Event) (columns []column) {
	for i, m := range t.measures {
		value := func(index int) float64 {
			e := events[index]
			if i >= len(e.Measures) {
				return math.NaN() // an event that is still under way
			}
			return e.Measures[i]
		}
		columns = append(columns, column{
			Column: table.Column{Title: m.Name, Trailing: true}, key: "measure " + m.Name, measure: m.Name,
			highestFirst: !m.Moment,
			rank:         func(index int) rank { return rank{blank: math.IsNaN(value(index)), number: value(index)} },
			cell:         func(index int) table.Cell { return t.measureCell(m, value(index)) },
		})
	}
	return columns
}

// measureCell writes moments and lengths of time as the other columns do.
func (t *Table) measureCell(m pattern.Measure, value float64) table.Cell {
	if math.IsNaN(value) {
		return table.Cell{Text: "no value", Ink: table.Muted}
	}
	// Going by the decimal keeps the rounding of a float out of the last digits.
	exact, err := t.tick.Parse(strconv.FormatFloat(value, 'g', 15, 64))
	switch {
	case err == nil && m.Moment:
		return table.Cell{Text: t.moment(exact)}
	case err == nil && m.Unit == "s":
		return table.Cell{Text: t.clock.Duration(exact)}
	}
	return table.Cell{Text: present.Quantity(value, m.Unit)}
}
