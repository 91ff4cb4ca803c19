package requirement_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"zonescope/engine/signal"
	"zonescope/internal/requirement"
	"zonescope/internal/store"
)

// flicker is a log at 100 Hz in which a is a noisy sine, b is pure noise within 1 of 0, and c is a square wave.
func flicker(b *testing.B, rows int) *signal.Log {
	random, writer := rand.New(rand.NewPCG(1, 1)), store.NewRowWriter(3)
	for i := range rows {
		at := signal.Time(i) * 10_000_000
		values := []float64{50 + 40*math.Sin(float64(i)/1000) + random.Float64()*2 - 1, random.Float64()*2 - 1, float64(i / 500 % 2)}
		if err := writer.Append(&signal.Row{Span: signal.Span{From: at, To: at + 10_000_000}, Values: values}); err != nil {
			b.Fatal(err)
		}
	}
	columns, err := writer.Columns()
	if err != nil {
		b.Fatal(err)
	}
	return store.NewLog(signal.Header{Channels: []signal.Channel{{Name: "a"}, {Name: "b"}, {Name: "c"}}}, writer.Span(), columns)
}

func BenchmarkMillionRows(b *testing.B) {
	log := flicker(b, 1_000_000)
	for _, source := range []requirement.Source{
		{Text: "5 < a < 95"},
		{Text: "b < 0"},
		{Text: "when c == 1, within 2 s, b < 0.9 for 0.1 s"},
		{Text: "when b > 0, within 2 s, a < 60 for 1 s"},
		{Text: "when b > 0, within 1 h, a < 60 for 10 min"},
		{Text: "while c == 1, abs(a - first(a)) <= 35"},
		{Text: "while b > 0, abs(a - first(a)) <= 35"},
		{Text: "when b > -0.9 for 0.1 s, within 0.5 s, a > 20 until c == 1"},
		{Text: "each b > 0, count(c == 1) == 16"},
		{Text: "every 10 min, abs(mean(a) - 50) <= 23 in 95 % of cases"},
		{Text: "20 s <= duration(a > max(a) - 5) <= 40 s"},
		{Text: "when c == 1, within 2 s, [b > 0 then b <= 0] repeated 3 for at most 1 s"},
		{Text: "always((b > 0.5) -> eventually[0,5](always[0,1](a < 70) until[0,10] (b < -0.9)))", STL: true},
	} {
		r, err := requirement.Compile(source, &log.Header, requirement.Options{})
		if err != nil {
			b.Fatal(err)
		}
		b.Run(source.Text, func(b *testing.B) {
			for b.Loop() {
				m := r.Start(signal.Always)
				for until := signal.Time(0); until < log.Span.To && err == nil; until += 300 * signal.Nanosecond.PerSecond() {
					_, err = m.Advance(b.Context(), log, until)
				}
				if _, err := m.Finish(b.Context(), log, log.Span.To); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
