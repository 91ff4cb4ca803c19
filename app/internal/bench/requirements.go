//go:build unix

package main

import (
	"bufio"
	"fmt"
	"math"
	"math/rand/v2"
)

// flickerFormat is a CSV log at 100 Hz in which a is a noisy sine, b is pure noise within 1
// of 0, and c is a square wave. So b > 0 starts to hold in every fourth row.
const flickerFormat = "flicker"

func writeFlicker(out *bufio.Writer, rows int) error {
	random := rand.New(rand.NewPCG(1, 1))
	noise := func() float64 { return 2*random.Float64() - 1 }
	_, err := out.WriteString("time [s],a,b,c\n")
	for i := 0; i < rows && err == nil; i++ {
		_, err = fmt.Fprintf(out, "%.2f,%.3f,%.3f,%d\n", float64(i)/100, 50+40*math.Sin(float64(i)/1000)+noise(), noise(), i/500%2)
	}
	return err
}

var benchRequirements = [][2]string{
	{"--assert", "5 < a < 95"},
	{"--assert", "b < 0"},
	{"--assert", "when c == 1, within 2 s, b < 0.9 for 0.1 s"},
	{"--assert", "when b > 0, within 2 s, a < 60 for 1 s"},
	{"--assert", "while c == 1, abs(a - first(a)) <= 35"},
	{"--assert", "while b > 0, abs(a - first(a)) <= 35"},
	{"--assert", "when b > -0.9 for 0.1 s, within 0.5 s, a > 20 until c == 1"},
	{"--assert", "when b < -0.85, a > 5 until b <= table(elapsed(), 0.15 s: -0.99, 1.5 s: 0.85)"},
	{"--assert", "each b > 0, count(c == 1) == 16"},
	{"--assert", "every 10 min, abs(mean(a) - 50) <= 23 in 95 % of cases"},
	{"--assert", "20 s <= duration(a > max(a) - 5) <= 40 s"},
	{"--assert", "when c == 1, within 2 s, [b > 0 then b <= 0] repeated 5"},
	{"--assert", "never [b > 0.9 then b < -0.9] repeated 3 for at most 1 s"},
	{"--stl", "always((b > 0.5) -> eventually[0,5](always[0,1](a < 70) until[0,10] (b < -0.9)))"},
}

func (b *bench) requirements() {
	million, tenMillion := b.log(logSpec{rows: 1_000_000, format: flickerFormat}), b.log(logSpec{rows: 10_000_000, format: flickerFormat})
	baseline := b.baseline(million)
	b.table("Requirements, on a million noisy rows. Mawk took "+baseline.duration(),
		"requirement", "time", "over mawk", "as JSON lines", "memory on 10,000,000 rows, as JSON lines")
	for _, r := range benchRequirements {
		asJSON := []string{r[0], r[1], "--format", "jsonl"}
		text := b.on(million, "check", r[:]...)
		b.row("`"+r[1]+"`", text.duration(), text.times(baseline), b.on(million, "check", asJSON...).times(baseline), b.on(tenMillion, "check", asJSON...).memory())
	}
}
