//go:build unix

package main

import (
	"fmt"
	"os"
	"path/filepath"
)

func (b *bench) terms() {
	million := b.log(logSpec{1_000_000, 100, 0.3, "csv"})
	baseline := b.baseline(million)
	b.table("Terms, with find on a million rows. Mawk took "+baseline.duration(), "condition", "time", "over mawk", "memory")
	for _, condition := range []string{
		"v > table(v_ref, 0: 10, 50: 60, 100: 105)",
		"v > steps(v_ref, 0: 60, 50: 80, 100: 105)",
		"ahead(v, 10 s) > 70",
		"count(v > 70, v < 40) > 3",
		"median(v, 1 s) > 70",
		"median(v, 100 s) > 70",
		"butterworth(v, 5 Hz, 4) > 70",
		"linear(v) > 70",
		"not once(sampled(v), 15 ms)",
		"not near(v, v_ref, 20, 0, 1 s)",
	} {
		c := b.on(million, "find", condition+" for 2 s")
		b.row("`"+condition+"`", c.duration(), c.times(baseline), c.memory())
	}
}

func (b *bench) severalFiles() {
	run, reference := b.log(logSpec{1_000_000, 100, 0.3, "csv"}), b.log(logSpec{1_000_000, 100, 0.2, "csv"})
	reading := b.on(run, "info", "--reference", reference)
	b.table("Two files of a million rows. Reading both with info took "+reading.duration(), "work", "time", "over reading", "memory")
	measure := func(work, command string, arguments ...string) {
		c := b.on(run, command, append(arguments, "--reference", reference)...)
		b.row(work, c.duration(), c.times(reading), c.memory())
	}
	for _, tolerance := range []string{"0", "100ms", "1000s"} {
		measure("compare --time "+tolerance, "compare", "--abs", "5", "--time", tolerance)
	}
	measure("compare --time 100ms --interpolate", "compare", "--abs", "5", "--time", "100ms", "--interpolate")
	noisy := b.log(logSpec{1_000_000, 100, 10, "csv"}) // the cruise repeats itself, so only its noise tells the shift
	aligned := b.on(noisy, "info", "--reference", noisy, "--align", "like:v")
	b.row("info --align like:v", aligned.duration(), aligned.times(reading), aligned.memory())
	measure("export as CSV", "export", "-o", os.DevNull)
	measure("export as Parquet", "export", "-o", os.DevNull, "--format", "parquet")

	b.table("Parts of 10,000 rows, with find", "parts", "time", "memory")
	part, folder, linked := b.log(logSpec{10_000, 100, 0.3, "csv"}), filepath.Join(b.folder, "parts"), 0
	for _, count := range []int{1, 100, 1000} {
		for ; linked < count && b.err == nil; linked++ {
			b.err = os.MkdirAll(folder, 0o700)
			if b.err == nil {
				b.err = os.Link(part, filepath.Join(folder, fmt.Sprint(linked, ".csv")))
			}
		}
		c := b.on(filepath.Join(folder, "0.csv"), "find", "v > 70 for 2 s", "--then", folder)
		b.row(fmt.Sprint(count), c.duration(), c.memory())
	}
}
