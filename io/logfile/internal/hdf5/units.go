package hdf5

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"zonescope/io/logfile/internal/naming"
	"zonescope/io/logfile/internal/source"
)

// unitsOf gives the unit of a series, or one for each of its columns. Its own attribute counts first, and then its name.
// Then an attribute of its group does that is named after it or, if the group has no other signal, just "unit".
func (f *finder) unitsOf(s *series) []string {
	units := f.Texts(s.Attribute("units", "unit", "unit_string"))
	if _, named := naming.Split(s.name); len(units) > 0 || named != "" {
		return units
	}
	stated := s.group.Attribute(s.name+"_units", s.name+"_unit")
	if s.rank >= naming.Qualified {
		for g := s.group; g != nil && stated == nil && s.rank >= naming.Total && naming.TimeUnitIn(s.name) == ""; g = g.outer {
			stated = g.Attribute("time_units", "time_unit")
		}
	} else if s.group.signals == 1 {
		stated = cmp.Or(stated, s.group.Attribute("units", "unit", "YUnits"))
	}
	return f.Texts(stated)
}

// packing is how numbers are stored small.
type packing struct{ factor, offset, missing float64 }

// packingOf gives nil for a series that is stored as it is. It knows the attributes of netCDF, of Neurodata
// Without Borders, and of Keysight's oscilloscopes. What others mean by a scale or a gain is open to doubt.
func (f *finder) packingOf(s *series) *packing {
	factor, offset, missing := s.Attribute("scale_factor"), s.Attribute("add_offset"), s.Attribute("_FillValue", "missing_value").Numbers()
	switch t := s.Dataset.Type; {
	case factor != nil || offset != nil:
	case s.Attribute("conversion") != nil:
		factor, offset = s.Attribute("conversion"), s.Attribute("offset")
	case s.group.signals == 1 && s.rank < naming.Qualified && t.Class == Number && t.Field.Coding != source.Float && s.group.Attribute("YInc") != nil:
		factor, offset = s.group.Attribute("YInc"), s.group.Attribute("YOrg")
	default:
		for _, name := range []string{"scale", "scaling", "scaling_factor", "gain", "slope", "factor", "offset"} {
			if numbers := s.Attribute(name).Numbers(); len(numbers) == 1 && numbers[0] != 0 && numbers[0] != 1 {
				f.unscaled = append(f.unscaled, fmt.Sprintf("%s = %g of %s", name, numbers[0], s.name))
			}
		}
	}
	p := packing{only(factor.Numbers(), 1), only(offset.Numbers(), 0), only(missing, math.NaN())}
	if p.factor == 1 && p.offset == 0 && math.IsNaN(p.missing) {
		return nil
	}
	return &p
}

// only gives the number of a list that has one, and else a fallback.
func only(numbers []float64, fallback float64) float64 {
	if len(numbers) != 1 {
		return fallback
	}
	return numbers[0]
}

// unitBeside finds the unit of a rate or a step in another attribute, such as sample_rate_unit or time_units.
func (f *finder) unitBeside(attributes []*Attribute, name string, isRate bool) string {
	owners := []string{name, "time", "x"}
	if isRate {
		owners = []string{name, "rate", "frequency"}
	}
	for _, owner := range owners {
		i := slices.IndexFunc(attributes, func(a *Attribute) bool {
			other, _ := splitName(a.Name)
			return other == owner+"unit" || other == owner+"units"
		})
		if i >= 0 {
			return f.Text(attributes[i])
		}
	}
	return ""
}
