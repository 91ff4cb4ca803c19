package pattern

import (
	"zonescope/internal/lang"
)

// Function is one way to call a built-in function.
type Function struct {
	Name string
	// Usage is the call with its arguments, such as "mean(x, time)".
	Usage   string
	Summary string
	Group   FunctionGroup
	// Condition says that the call holds or fails, and is no value.
	Condition bool
}

// FunctionGroup is the heading under which a function is listed.
type FunctionGroup string

// The groups of functions. Only a measure or a requirement can call those of [MeasureFunctions].
const (
	ArithmeticFunctions FunctionGroup = "Arithmetic"
	ConditionFunctions  FunctionGroup = "Conditions"
	MemoryFunctions     FunctionGroup = "Values that remember"
	SlidingFunctions    FunctionGroup = "Values that slide"
	AheadFunctions      FunctionGroup = "Looking ahead"
	MeasureFunctions    FunctionGroup = "Measures"
)

// Functions lists every built-in function, group by group.
func Functions() []Function {
	list := make([]Function, len(lang.Functions))
	for i, f := range lang.Functions {
		list[i] = Function{f.Name, f.Usage, f.Summary, FunctionGroup(f.Group), f.Condition}
	}
	return list
}
