//go:build unix

package main

import (
	"context"
	"math/rand/v2"
	"slices"
	"syscall"
	"time"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/engine/signal/signaltest"
	"zonescope/engine/survey"
	"zonescope/io/patternfile"
)

// The map is about as large as in the window, and gets this many clicks.
const (
	mapColumns, mapRows = 800, 150
	clickCount          = 200
)

// clicks times the exact score of random coloured cells of the whole map. It works
// in this process, which then is large, so it must come after every table of memory.
func (b *bench) clicks() {
	log := signaltest.Cruise(1_000_000, 100, 0.3)
	b.table("From a click on the map to its exact worst margin, on a million rows with noise 0.3", "pattern", "median", "slowest")
	for _, name := range []string{"overshoot", "ringing", "overshoot_unbounded"} {
		times, err := b.click(name, log)
		if err != nil {
			b.err = err
			return
		}
		b.row(name, cost{time: times[len(times)/2]}.duration(), cost{time: times[len(times)-1]}.duration())
	}
}

// click is the time of each click, in order of length.
func (b *bench) click(name string, log *signal.Log) (times []time.Duration, err error) {
	ctx := context.Background()
	file, err := patternfile.Load("testdata/bench/" + name + ".dot")
	if err != nil {
		return nil, err
	}
	program, err := file.Compile(log.Header, pattern.Options{})
	if err != nil {
		return nil, err
	}
	m, err := survey.Draw(ctx, program, log, survey.MapOptions{})
	if err != nil {
		return nil, err
	}
	view := m.Overview(survey.ByDuration, mapColumns, mapRows)
	cells, random := slices.Collect(m.Cells(view)), rand.New(rand.NewPCG(1, 1))
	for range clickCount {
		cell, began := cells[random.IntN(len(cells))], b.now()
		if _, err := m.Select(ctx, view, cell.Column, cell.Row); err != nil {
			return nil, err
		}
		times = append(times, b.now()-began)
	}
	slices.Sort(times)
	return times, nil
}

// now reads the clock by which this process is timed.
func (b *bench) now() time.Duration {
	var usage syscall.Rusage
	if b.processor && syscall.Getrusage(syscall.RUSAGE_SELF, &usage) == nil {
		return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
	}
	return time.Duration(time.Now().UnixNano())
}
