package source

import (
	"errors"

	"zonescope/io/logfile/internal/naming"
)

// merit ranks the time columns of a table.
type merit int

const (
	absent merit = iota
	unreadable
	coarse // a date without its time of day, or the number of a step
	erratic
	flawed
	partial // by its name
	qualified
	dated
	elapsed
)

func (c *clock) merit() merit {
	switch {
	case errors.As(c.err, new(*AmbiguousError)):
		return flawed
	case c.err != nil || c.len() == 0:
		return unreadable
	}
	switch rises, falls := c.steps(); {
	case 2*(rises+falls) < c.len()-1:
		return coarse
	case rises > 0 && falls > 0:
		return erratic
	case falls > 0 || c.len() < c.rows:
		return flawed
	case c.rank == naming.Partial:
		return partial
	case c.dated:
		return dated
	case c.rank == naming.Qualified:
		return qualified
	}
	return elapsed
}

// isMeasurement reports whether neither name nor values suit a clock, as with a rise time.
func (c *clock) isMeasurement() bool {
	return !c.dated && c.rank < naming.Total && c.merit() <= erratic
}

// best is the first candidate's clock of the highest merit, or nil.
func best(candidates []Column, clocks map[int]*clock) (chosen *clock) {
	if len(candidates) == 1 {
		return clocks[candidates[0].ID]
	}
	highest := absent
	for _, column := range candidates {
		if merit := clocks[column.ID].merit(); merit > highest {
			chosen, highest = clocks[column.ID], merit
		}
	}
	return chosen
}
