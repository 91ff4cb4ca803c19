// Package report writes results for people and for other programs: figures as
// PNG and SVG, tables as CSV, and checks as JUnit XML and as one HTML page.
//
// Whatever came from a user, such as the name of a channel, stays text in each
// of them. Equal results give equal files.
package report

import (
	"strconv"

	"zonescope/engine/explain"
	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/listing"
	"zonescope/internal/wording"
)

// Subject is what a result is about: a pattern, compiled into a program for a log.
type Subject struct {
	Pattern *pattern.Pattern
	Program *pattern.Program
	Log     *signal.Log
}

func (s Subject) explainer() *explain.Explainer { return explain.New(s.Pattern, s.Program, s.Log) }

// AppendScore appends a score as programs read it: a number that parses back
// to the same one, or else true, false, inf or -inf.
func AppendScore(dst []byte, s pattern.Semiring, score float64) []byte {
	if s == pattern.Boolean {
		return strconv.AppendBool(dst, score > 0)
	}
	return listing.AppendScore(dst, score)
}

// Count puts a noun in the plural as n needs it.
func Count(n int, noun string) string { return wording.Count(n, noun) }
