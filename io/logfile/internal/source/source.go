// Package source is what the readers of binary logs have in common: the one
// interface behind which each sits, and the way from its tables to a log.
package source

import (
	"context"

	"zonescope/engine/signal"
)

// Settings overrule what a file says or leaves open. A zero field means "detect".
type Settings struct {
	TimeColumn string // the name of the channel that holds the time, or its number from 1
	TimeUnit   string // that channel's unit: "fs" to "d", or "excel"
	Rate       string // rows a second, as a decimal, for channels without stamps
	Time       string // what a stamp marks: "start", "end" or "duration"
	DateOrder  string // of dates written as text: "dmy", "mdy" or "ymd"
	TimeJumps  string // what to do where time jumps back: "sort" or "join"
	Empty      string // what an empty cell means: "hold" or "missing"
	DBC        []string
	// Progress, if not nil, is told how far Open has come, in bytes.
	Progress func(done, total int64)
}

// File is an opened log, and an account of how it was read.
type File struct {
	Log       *signal.Log
	Rows      int // of all tables together
	LastStamp signal.Time
	Decisions []Decision
	Warnings  []string
	// Ranges gives the range of every channel. It reads the file once and keeps no samples.
	Ranges func(ctx context.Context) ([]Range, error)
}

// Range is the least and greatest value of a channel. Both are NaN for a text
// channel, and for one that never has a value.
type Range struct{ Min, Max float64 }

// Decision is one thing that the reader settled: "format", or the setting that overrules it.
type Decision struct{ Name, Value string }

// AmbiguousError reports a file that can be read only once a setting is given.
type AmbiguousError struct {
	Cause   string
	Setting string   // as its flag is spelled, without the dashes
	Choices []string // empty where the value is free
}

func (e *AmbiguousError) Error() string { return e.Cause + ": set --" + e.Setting }
