package charts

import (
	"math"
	"slices"

	"zonescope/engine/pattern"
	"zonescope/engine/present"
	"zonescope/engine/signal"
	"zonescope/engine/survey"
	"zonescope/internal/store/pyramid"
)

// Quantity is a number that each event or case has, such as its margin, its duration or a measure.
type Quantity struct {
	Name, Unit string
	// Values has one for each. NaN is no value.
	Values []float64
}

// Caption is the name with the unit.
func (q Quantity) Caption() string { return WithUnit(q.Name, q.Unit) }

// Format writes a value with the unit.
func (q Quantity) Format(value float64) string {
	if q.Unit == "" || math.IsNaN(value) {
		return present.Digits(value, 6)
	}
	return present.Digits(value, 6) + " " + q.Unit
}

// Quantities lists what events can be compared by: the pattern's measures, the
// margin and the duration. The first is the one to show unless the user chooses,
// so those that are the same for all events come last.
func Quantities(program *pattern.Program, tick signal.Tick, events []survey.Event) []Quantity {
	var quantities []Quantity
	add := func(name, unit string, of func(*survey.Event) float64) {
		q := Quantity{name, unit, make([]float64, len(events))}
		for i := range events {
			q.Values[i] = of(&events[i])
		}
		quantities = append(quantities, q)
	}
	for i, measure := range program.Measures() {
		add(measure.Name, measure.Unit, func(e *survey.Event) float64 { return e.Measures[i] })
	}
	add("margin", marginUnit(events), func(e *survey.Event) float64 { return e.Best.Score })
	add("duration", "s", func(e *survey.Event) float64 { return tick.Seconds(e.Length()) })
	return varyingFirst(quantities)
}

func varyingFirst(quantities []Quantity) []Quantity {
	var varying, flat []Quantity
	for _, q := range quantities {
		finite := noValues
		finite.include(q.Values...)
		if finite.Lo < finite.Hi || len(q.Values) == 1 && !finite.empty() {
			varying = append(varying, q)
		} else {
			flat = append(flat, q)
		}
	}
	return append(varying, flat...)
}

// marginUnit is the unit of the events' margins, if they all have the same.
func marginUnit(events []survey.Event) string {
	var units []string
	for _, event := range events {
		if limit := event.Best.Limit; limit != nil && !slices.Contains(units, limit.Unit) {
			units = append(units, limit.Unit)
		}
	}
	return soleUnit(units)
}

func soleUnit(units []string) string {
	if len(units) != 1 {
		return ""
	}
	return units[0]
}

// tameRange is the range of some values without the wild ones.
func tameRange(values []float64) Range {
	fences, tame := pyramid.FencesOf(values), noValues
	for _, value := range values {
		if fences.Tame(value) {
			tame.include(value)
		}
	}
	return tame
}

// Statistics describes the finite ones of some values.
type Statistics struct {
	// Count is how many are finite. Infinite and Missing count the others.
	Count, Infinite, Missing int
	// Deviation is the sample standard deviation. It is NaN for fewer than two values.
	Mean, Deviation, Min, Max float64
}

// Describe takes the statistics of some values.
func Describe(values []float64) Statistics {
	s := Statistics{Min: math.Inf(1), Max: math.Inf(-1)}
	var squares float64
	for _, value := range values {
		switch {
		case math.IsNaN(value):
			s.Missing++
		case math.IsInf(value, 0):
			s.Infinite++
		default:
			// Welford's method, which keeps a small spread about a large mean.
			s.Count++
			before := value - s.Mean
			s.Mean += before / float64(s.Count)
			squares += before * (value - s.Mean)
			s.Min, s.Max = min(s.Min, value), max(s.Max, value)
		}
	}
	s.Deviation = math.NaN()
	if s.Count > 1 {
		s.Deviation = math.Sqrt(squares / float64(s.Count-1))
	}
	return s
}

// Readings writes the statistics, with enough digits to tell the extremes apart.
func (s Statistics) Readings() []Reading {
	count := func(n int) string { return present.Number(float64(n)) }
	readings := []Reading{{"count", count(s.Count)}}
	if s.Count > 0 {
		digits := digitsApart(s.Min, s.Max)
		readings = append(readings, Reading{"mean", present.Digits(s.Mean, digits)})
		if s.Count > 1 {
			readings = append(readings, Reading{"std. deviation", present.Digits(s.Deviation, 3)})
		}
		readings = append(readings, Reading{"min", present.Digits(s.Min, digits)}, Reading{"max", present.Digits(s.Max, digits)})
	}
	if s.Infinite > 0 {
		readings = append(readings, Reading{"infinite", count(s.Infinite)})
	}
	if s.Missing > 0 {
		readings = append(readings, Reading{"no value", count(s.Missing)})
	}
	return readings
}

// digitsApart is five digits, or as many more as two values that differ need so that they do not look alike.
func digitsApart(a, b float64) int {
	digits := 5
	for digits < 15 && (a < b || a > b) && present.Digits(a, digits) == present.Digits(b, digits) {
		digits++
	}
	return digits
}
