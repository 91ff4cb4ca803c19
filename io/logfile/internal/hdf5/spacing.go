package hdf5

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/naming"
	"zonescope/io/logfile/internal/source"
	"zonescope/io/logfile/internal/stamp"
)

// spacing is the time of evenly spaced samples, as the attributes of one object state it.
type spacing struct {
	grid source.Grid
	zero stamp.Instant
	// longest is the most rows of the series that take it from their group.
	longest int64
}

// The names of attributes, without their spaces, marks and units.
var (
	rateNames  = strings.Fields("fs sr srate sfreq rate samplerate samplingrate samplefrequency samplingfrequency samplefreq samplingfreq")
	stepNames  = strings.Fields("dt deltat timestep timeincrement sampletime samplingtime sampleperiod samplingperiod sampleinterval samplinginterval wfincrement xincrement xinc xspacing")
	startNames = strings.Fields("t0 starttime startingtime wfstartoffset xorigin xorg")
)

// splitName takes the unit off a name such as "dt_ms" or "Sample Rate (kHz)".
func splitName(title string) (name, unit string) {
	words := strings.FieldsFunc(title, func(r rune) bool { return strings.ContainsRune(" _-[]()", r) })
	if last := len(words) - 1; last > 0 && (naming.TimeUnit(words[last]) != "" || strings.HasSuffix(strings.ToLower(words[last]), "hz")) {
		words, unit = words[:last], words[last]
	}
	return strings.ToLower(strings.Join(words, "")), unit
}

// spacingOf gives nil unless some attribute is a rate or a step.
func (f *finder) spacingOf(attributes []*Attribute) *spacing {
	const mostUnits = 256 // that are searched for each rate and step
	var s spacing
	var taken string // the attribute that gives the step; a rate goes before a step
	var units []*Attribute
	for _, a := range attributes {
		if name, _ := splitName(a.Name); len(units) < mostUnits && (strings.HasSuffix(name, "unit") || strings.HasSuffix(name, "units")) {
			units = append(units, a)
		}
	}
	for _, a := range attributes {
		name, unit := splitName(a.Name)
		isRate, isStep := slices.Contains(rateNames, name), slices.Contains(stepNames, name)
		if !isRate && !isStep && !slices.Contains(startNames, name) {
			continue
		}
		text := f.Text(a)
		if numbers := a.Numbers(); len(numbers) == 1 {
			text = strconv.FormatFloat(numbers[0], 'g', -1, 64)
			if field := a.Type.Field; field.Coding == source.Float && field.Bits == 32 {
				text = strconv.FormatFloat(numbers[0], 'g', -1, 32)
			}
			if unit == "" {
				unit = f.unitBeside(units, name, isRate)
			}
		}
		seconds, ok := parseSeconds(text + unit)
		if isRate {
			seconds, ok = stamp.Rate(text + " " + unit)
		}
		switch stated := a.Name + " = " + text; {
		case !ok:
		case (isRate || isStep) && (stamp.Instant{}).Before(seconds):
			other, differs := stated, taken != "" && source.StepsDisagree(s.grid.Step.Seconds(), seconds.Seconds())
			if isRate || taken == "" {
				s.grid.Step, taken, other = seconds, stated, taken
			}
			if differs {
				f.Suggest(source.TwoSteps(taken, other), guess.Rate)
			}
		case isRate || isStep:
		case seconds.Sec > 3e8 && seconds.Sec < 4e9: // from 1979 to 2096
			s.zero = seconds
		case seconds.Abs().Sec < 3e8:
			s.grid.Start = seconds
		}
	}
	if s.grid.Step == (stamp.Instant{}) {
		return nil
	}
	return &s
}

// parseSeconds reads a number that may have a unit of time.
func parseSeconds(text string) (seconds stamp.Instant, ok bool) {
	digits := strings.TrimRightFunc(text, func(r rune) bool { return r > '9' || r == ' ' })
	number, err := strconv.ParseFloat(digits, 64)
	unit := stamp.Second
	if symbol := strings.TrimSpace(text[len(digits):]); symbol != "" {
		unit, ok = stamp.UnitOf(naming.TimeUnit(symbol))
		if !ok {
			return seconds, false
		}
	}
	if err != nil || !(math.Abs(number) < 1e15) {
		return seconds, false
	}
	return unit.Scale(source.FromFloat(number)), true
}
