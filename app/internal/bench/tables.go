//go:build unix

package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// experiment is one of the paper's: a pattern with qtpm's flags, on a log.
type experiment struct {
	pattern string
	rows    int
	hz      float64
}

func (e experiment) log() logSpec { return logSpec{e.rows, e.hz, 0.2, "qtpm"} }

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
		columns = append(columns, "qtpm", "qtpm's time over ours")
	}
	b.table("Exact zones", columns...)
	for _, e := range []experiment{
		{"overshoot", 30_000, 0.1},
		{"overshoot --minplus", 30_000, 0.1},
		{"ringing", 6_000, 0.1},
		{"overshoot", 3_000, 1},
		{"overshoot_unbounded", 800, 0.1},
	} {
		ours := b.ours(e)
		cells := []string{e.pattern, e.log().String(), ours.duration(), ours.memory()}
		if b.qtpm != "" {
			theirs := b.measure(b.qtpm, b.arguments(e)...)
			cells = append(cells, theirs.duration(), theirs.times(ours))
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

// baseline is mawk reading a log and adding up its columns: about the least that any tool must do.
func (b *bench) baseline(log string) cost {
	return b.measure("mawk", "-F,", "{ a += $1; b += $2; c += $3 } END { print a, b, c }", log)
}

// on measures one of our commands, with the log as its last argument.
func (b *bench) on(log, command string, arguments ...string) cost {
	if command == "map" {
		arguments = append([]string{"-o", filepath.Join(b.folder, "map.png")}, arguments...)
	}
	return b.measure(b.cli, slices.Concat([]string{command}, arguments, []string{log})...)
}

func (b *bench) denseLogs() {
	million, tenMillion := b.log(logSpec{1_000_000, 100, 0.3, "csv"}), b.log(logSpec{10_000_000, 100, 0.3, "csv"})
	baseline := b.baseline(million)
	b.table("Dense logs, at 100 Hz and noise 0.3. On a million rows mawk took "+baseline.duration(),
		"command", "1,000,000 rows", "over mawk", "10,000,000 rows", "over a million", "memory")
	measure := func(name, command string, arguments ...string) {
		small, large := b.on(million, command, arguments...), b.on(tenMillion, command, arguments...)
		b.row(name, small.duration(), small.times(baseline), large.duration(), large.times(small), large.memory())
	}
	measure("info", "info")
	for _, pattern := range []string{"overshoot", "ringing"} {
		for _, command := range []string{"find", "map"} {
			measure(command+" "+pattern, command, "testdata/bench/"+pattern+".dot")
		}
	}
}

// memory measures the work whose memory must not follow the size of the log.
func (b *bench) memory() {
	const long, overshoot = 10_000_000, "testdata/bench/overshoot.dot"
	dbc := filepath.Join(b.folder, "cruise.dbc")
	b.err = os.WriteFile(dbc, []byte(cruiseDBC), 0o600)
	b.table("Memory on long logs", "work", "rows", "time", "memory", "at most")
	measure := func(work, limit string, rows int, format, command string, arguments ...string) {
		c := b.on(b.log(logSpec{rows, 100, 0.3, format}), command, arguments...)
		b.row(work, fmt.Sprint(rows), c.duration(), c.memory(), limit)
	}
	measure("map", "150 MB", long, "csv", "map", overshoot)
	measure("check --report", "150 MB", long, "csv", "check", "--require", overshoot, "--report", filepath.Join(b.folder, "report.html"))
	measure("map of one channel among 500", "150 MB", 100_000, "wide", "map", "v > 70 for 2 s")
	measure("find with a measure, on one event", "80 MB", long, "csv", "find", "v > -100", "--measure", "average=mean(v)")
	measure("find, long layout", "80 MB", long/2, "long", "find", "v > 70 for 2 s")
	measure("find, CAN", "80 MB", long, "can", "find", "v > 70 for 2 s", "--dbc", dbc)
	measure("find, MDF", "80 MB", long, "mdf", "find", "v > 70 for 2 s")
	measure("find, TDMS", "80 MB", long, "tdms", "find", "v > 70 for 2 s")
	measure("find, Parquet", "80 MB", long, "parquet", "find", "v > 70 for 2 s")
}

func (b *bench) totals() {
	million := b.log(logSpec{1_000_000, 100, 0.3, "csv"})
	baseline := b.baseline(million)
	b.table("Maps of the highest total, on a million rows with noise 0.3. Mawk took "+baseline.duration(), "pattern", "time", "over mawk", "memory")
	for _, pattern := range []string{"overshoot", "ringing"} {
		c := b.on(million, "map", "--semiring", "maxplus", "testdata/bench/"+pattern+".dot")
		b.row(pattern, c.duration(), c.times(baseline), c.memory())
	}
}

// hardPatterns have their thresholds inside the noise. Each is a file in
// testdata/bench/hard, or a template with its flags.
var hardPatterns = []string{
	"five_peaks", "crossing", "chatter", "narrow_gap", "three_gaps",
	"ringing --bind signal=v --set swing=4 --set period=28s",
	"steady_state_error --bind signal=v --bind setpoint=v_ref --set tolerance=1 --set hold=50ms",
}

func (b *bench) thresholdsInTheNoise() {
	tenth, million := b.log(logSpec{100_000, 100, 1.5, "csv"}), b.log(logSpec{1_000_000, 100, 1.5, "csv"})
	baseline := b.baseline(million)
	b.table("Thresholds in the noise, on a million rows with noise 1.5. Mawk took "+baseline.duration(),
		"pattern", "find", "over mawk", "over 100,000 rows", "map", "over mawk", "over 100,000 rows")
	for _, pattern := range hardPatterns {
		arguments := strings.Fields(pattern)
		cells := []string{arguments[0]}
		if len(arguments) == 1 {
			arguments[0] = "testdata/bench/hard/" + pattern + ".dot"
		}
		for _, command := range []string{"find", "map"} {
			small, large := b.on(tenth, command, arguments...), b.on(million, command, arguments...)
			cells = append(cells, large.duration(), large.times(baseline), large.times(small))
		}
		b.row(cells...)
	}
}
