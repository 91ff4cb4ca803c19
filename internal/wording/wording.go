// Package wording has the phrases that the commands, the reports and the window share.
package wording

import (
	"errors"
	"math"
	"strconv"
	"strings"

	"zonescope/engine/pattern"
	"zonescope/engine/present"
)

// Count is a number with a noun, which gets an s unless the number is 1.
func Count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return strconv.Itoa(n) + " " + noun + "s"
}

// Margin words the margin of a check: "7.5 km/h to spare" if it is positive, "over by 2.5 km/h"
// if it is negative, and "at the limit" for a tie. It is empty for one that is not finite.
func Margin(margin float64, unit string) string {
	size := math.Abs(margin)
	switch {
	case math.IsNaN(size) || math.IsInf(size, 0):
		return ""
	case size <= -pattern.Barely:
		return "at the limit"
	case margin > 0:
		return present.Quantity(size, unit) + " to spare"
	}
	return "over by " + present.Quantity(size, unit)
}

// Located makes an error that holds [pattern.Problems] give each of them as locate writes it.
// Any other error stays as it is.
func Located(err error, locate func(pattern.Problem) string) error {
	if problems, ok := errors.AsType[pattern.Problems](err); ok {
		return locatedProblems{problems, locate}
	}
	return err
}

type locatedProblems struct {
	problems pattern.Problems
	locate   func(pattern.Problem) string
}

func (e locatedProblems) Unwrap() error { return e.problems }

// Error gives a fault that recurs, such as an unknown channel, only at its first place.
func (e locatedProblems) Error() string {
	var lines []string
	said := map[string]bool{}
	for _, p := range e.problems {
		if !said[p.Message] {
			lines, said[p.Message] = append(lines, e.locate(p)), true
		}
	}
	return strings.Join(lines, "\n")
}
