//go:build unix

package main

import (
	"fmt"
	"path/filepath"
	"strings"
)

// experiment is one of the paper's: a pattern with qtpm's flags, on a log.
type experiment struct {
	pattern string
	rows    int
	hz      float64
}

func (e experiment) log() logSpec { return logSpec{e.rows, e.hz, 0.2, true} }

func (b *bench) arguments(e experiment) []string {
	words := strings.Fields(e.pattern)
	return append(words[1:], "--abs", "-f", "testdata/bench/positional/"+words[0]+".dot", "-i", b.log(e.log()))
}

func (b *bench) ours(e experiment) cost {
	return b.measure(b.cli, append([]string{"qtpm"}, b.arguments(e)...)...)
}

func (b *bench) exactZones() {
	columns := []string{"pattern", "log", "time", "memory"}
	if b.qtpm != "" {
		columns = append(columns, "qtpm", "as fast", "wanted")
	}
	b.table("Exact zones", columns...)
	for _, e := range []struct {
		experiment
		wanted int
	}{
		{experiment{"overshoot", 30_000, 0.1}, 50},
		{experiment{"overshoot --minplus", 30_000, 0.1}, 30},
		{experiment{"ringing", 6_000, 0.1}, 30},
		{experiment{"overshoot", 1_000, 1}, 500},
		{experiment{"overshoot_unbounded", 600, 0.1}, 1000},
	} {
		ours := b.ours(e.experiment)
		cells := []string{e.pattern, e.log().String(), ours.duration(), ours.memory()}
		if b.qtpm != "" {
			theirs := b.measure(b.qtpm, b.arguments(e.experiment)...)
			cells = append(cells, theirs.duration(), theirs.times(ours), fmt.Sprint(e.wanted, " ×"))
		}
		b.row(cells...)
	}
}

func (b *bench) growth() {
	patterns := []string{"overshoot", "overshoot --minplus", "ringing", "overshoot_unbounded"}
	series := func(title, column string, steps []experiment, label func(experiment) string) {
		b.table(title, append([]string{column}, patterns...)...)
		for _, step := range steps {
			cells := []string{label(step)}
			for _, step.pattern = range patterns {
				c := b.ours(step)
				cells = append(cells, c.duration()+", "+c.memory())
			}
			b.row(cells...)
		}
	}
	series("Growth in rows, at 0.1 Hz", "rows",
		[]experiment{{rows: 6_000, hz: 0.1}, {rows: 60_000, hz: 0.1}, {rows: 600_000, hz: 0.1}},
		func(e experiment) string { return fmt.Sprint(e.rows) })
	series("Growth in sampling rate, over 6,000 s", "rate",
		[]experiment{{rows: 600, hz: 0.1}, {rows: 1_200, hz: 0.2}, {rows: 3_000, hz: 0.5}, {rows: 6_000, hz: 1}},
		func(e experiment) string { return fmt.Sprint(e.hz, " Hz") })
}

func (b *bench) denseLogs() {
	million, tenMillion := b.log(logSpec{1_000_000, 100, 0.3, false}), b.log(logSpec{10_000_000, 100, 0.3, false})
	noisy := b.log(logSpec{1_000_000, 100, 1.5, false})
	baseline := b.measure("mawk", "-F,", "{ a += $1; b += $2; c += $3 } END { print a, b, c }", million)
	b.table("Dense logs, at 100 Hz. The baseline, mawk on a million rows, took "+baseline.duration(),
		"command", "1,000,000 rows", "of the baseline", "wanted", "10,000,000 rows", "of a million's", "memory", "1,000,000 rows, noise 1.5")
	measure := func(name string, wanted int, arguments ...string) {
		on := func(log string) cost { return b.measure(b.cli, append(arguments, log)...) }
		small, large := on(million), on(tenMillion)
		b.row(name, small.duration(), small.times(baseline), fmt.Sprint(wanted, " ×"),
			large.duration(), large.times(small), large.memory(), on(noisy).duration())
	}
	measure("info", 1, "info")
	for _, pattern := range []string{"overshoot", "ringing"} {
		file := "testdata/bench/" + pattern + ".dot"
		measure("find "+pattern, 5, "find", file)
		measure("map "+pattern, 15, "map", "-o", filepath.Join(b.folder, "map.png"), file)
	}
}
