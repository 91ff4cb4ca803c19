package tdms

import (
	"fmt"
	"slices"

	"zonescope/io/logfile/internal/source"
)

const (
	// maxScales bounds a chain of scales, each of which names the one that feeds it.
	maxScales = 16
	// maxCoefficients bounds a polynomial.
	maxCoefficients = 64
	// rawInput is the input of a scale that takes the stored values.
	rawInput = 0xFFFF_FFFF
)

// findScale gives a channel the scales of the first of holders that has any,
// or returns why they cannot be applied.
func (o *object) findScale(budget *int64, holders ...*object) (obstacle string) {
	for _, holder := range holders {
		if holder == nil {
			continue
		}
		if holder.properties["NI_Scaling_Status"].text == "scaled" {
			return ""
		}
		if count := holder.scaleCount(); count > 0 {
			if *budget -= int64(len(holder.properties) / 8); *budget < 0 {
				return "scales of this size are not read"
			}
			o.scale, obstacle = holder.chain(count-1, 0)
			return obstacle
		}
	}
	return ""
}

func scaleKey(n int64, name string) string { return fmt.Sprintf("NI_Scale[%d]_%s", n, name) }

func (o *object) scaleCount() int64 {
	if count, ok := o.number("NI_Number_Of_Scales"); ok {
		return int64(min(max(count, 0), rawInput))
	}
	for count := int64(maxScales); count > 0; count-- {
		if o.properties[scaleKey(count-1, "Scale_Type")].text != "" {
			return count
		}
	}
	return 0
}

// chain is scale n applied to all that feed it. It is nil for the stored values,
// which DAQmx numbers like a scale, but without a type.
func (o *object) chain(n int64, depth int) (scale func(float64) float64, obstacle string) {
	kind := o.properties[scaleKey(n, "Scale_Type")].text
	if kind == "" {
		return nil, ""
	}
	if depth == maxScales {
		return nil, "scales that feed each other in a circle are not read"
	}
	prefix := scaleKey(n, kind+"_")
	last := o.oneScale(kind, prefix)
	if last == nil {
		return nil, fmt.Sprintf("scales of type %.40s are not read, or are incomplete", kind)
	}
	input, ok := o.number(prefix + "Input_Source")
	if !ok {
		return last, ""
	}
	first, obstacle := o.chain(int64(min(max(input, -1), rawInput)), depth+1)
	if first == nil {
		return last, obstacle
	}
	return func(x float64) float64 { return last(first(x)) }, obstacle
}

// oneScale is nil for a kind that is not read.
func (o *object) oneScale(kind, prefix string) func(float64) float64 {
	switch kind {
	case "AdvancedAPI":
		return func(x float64) float64 { return x }
	case "Linear":
		slope, hasSlope := o.number(prefix + "Slope")
		if intercept, ok := o.number(prefix + "Y_Intercept"); ok && hasSlope {
			return func(x float64) float64 { return float64(x*slope) + intercept }
		}
	case "Polynomial":
		if coefficients := o.array(prefix + "Coefficients"); len(coefficients) > 0 && len(coefficients) <= maxCoefficients {
			return func(x float64) (y float64) {
				for _, coefficient := range slices.Backward(coefficients) {
					y = y*x + coefficient
				}
				return y
			}
		}
	case "Table":
		xs, ys := o.array(prefix+"Pre_Scaled_Values"), o.array(prefix+"Scaled_Values")
		if !slices.IsSorted(xs) {
			slices.Reverse(xs)
			slices.Reverse(ys)
		}
		if len(xs) > 0 && len(xs) == len(ys) && slices.IsSorted(xs) {
			return func(x float64) float64 { return source.Interpolate(xs, ys, x) }
		}
	}
	return nil
}

// array reads the properties name[0], name[1] and so on.
func (o *object) array(name string) (values []float64) {
	for {
		value, ok := o.number(fmt.Sprintf("%s[%d]", name, len(values)))
		if !ok {
			return values
		}
		values = append(values, value)
	}
}
