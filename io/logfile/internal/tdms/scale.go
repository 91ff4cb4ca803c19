package tdms

import (
	"fmt"
	"slices"

	"zonescope/io/logfile/internal/scale"
	"zonescope/io/logfile/internal/source"
)

const (
	// maxScales bounds the scales of a channel, each of which names those that feed it.
	maxScales = 16
	// maxInputs bounds the raw inputs of a DAQmx channel.
	maxInputs = 4
	// maxCoefficients bounds a polynomial.
	maxCoefficients = 64
	// rawInput is the input of a scale that takes the stored values.
	rawInput = 0xFFFF_FFFF
)

// scaling is a channel's scales, in an order in which each comes after those that feed it.
type scaling []step

// step is one scale. Its operands are given by their place in [operands].
type step struct {
	apply       func(left, right float64) float64
	left, right int
}

// operands holds the raw inputs of a sample, and after them the result of each step.
type operands [maxInputs + maxScales]float64

func (s scaling) apply(values *operands) (result float64) {
	for i, step := range s {
		result = step.apply(values[step.left], values[step.right])
		values[maxInputs+i] = result
	}
	return result
}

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
			*budget -= int64(len(holder.properties) / 8)
			if *budget < 0 {
				return "scales of this size are not read"
			}
			b := scalingBuilder{holder: holder, inputs: o.index.inputs, places: map[int64]int{}}
			b.place(count - 1)
			if b.obstacle != "" || b.steps != nil {
				o.scale = b.steps
				return b.obstacle
			}
			break
		}
	}
	if len(o.index.inputs) > 1 {
		return "DAQmx channels with several raw inputs and no scale that joins them are not read"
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

// scalingBuilder orders the scales that lead to a channel's last one.
type scalingBuilder struct {
	holder   *object
	inputs   []input
	steps    scaling
	places   map[int64]int // of each scale's result; 0 while those that feed it are looked for
	obstacle string
}

// place adds scale n and all that feed it, and returns the place of its result among the operands.
func (b *scalingBuilder) place(n int64) int {
	kind := b.holder.properties[scaleKey(n, "Scale_Type")].text
	switch place, seen := b.places[n]; {
	case kind == "": // DAQmx numbers its raw inputs like scales, but they have no type
		return max(slices.IndexFunc(b.inputs, func(in input) bool { return in.id == n }), 0)
	case place > 0:
		return place
	case seen || len(b.places) == maxScales:
		b.obstacle = fmt.Sprintf("scales that feed each other in a circle, or are more than %d, are not read", maxScales)
		return 0
	}
	b.places[n] = 0
	prefix := scaleKey(n, kind+"_")
	operand := func(name string) int {
		if feeder, ok := b.holder.number(prefix + name); ok {
			return b.place(int64(min(max(feeder, -1), rawInput)))
		}
		return 0
	}
	var next step
	if join := joins[kind]; join != nil {
		next = step{join, operand("Left_Operand_Input_Source"), operand("Right_Operand_Input_Source")}
	} else if convert := b.holder.oneScale(kind, prefix); convert != nil {
		next = step{apply: func(x, _ float64) float64 { return convert(x) }, left: operand("Input_Source")}
	} else {
		b.obstacle = fmt.Sprintf("scales of type %.40s are not read, or are incomplete", kind)
	}
	b.places[n], b.steps = maxInputs+len(b.steps), append(b.steps, next)
	return b.places[n]
}

// joins are the scales with two operands. NI's own readers take the left one from the right one.
var joins = map[string]func(left, right float64) float64{
	"Add":      func(left, right float64) float64 { return left + right },
	"Subtract": func(left, right float64) float64 { return right - left },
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
			return func(x float64) float64 { return scale.Polynomial(coefficients, x) }
		}
	case "Thermocouple":
		return o.thermocouple(prefix)
	case "RTD":
		return o.rtd(prefix)
	case "Thermistor":
		return o.thermistor(prefix)
	case "Strain":
		return o.strain(prefix)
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
