package store

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"zonescope/engine/signal"
)

// holedLog has a sample every 2 ticks, whose value is its stamp, with some pauses.
func holedLog(random *rand.Rand, samples int) (stamps []signal.Time) {
	for t := signal.Time(0); len(stamps) < samples; t += 2 {
		if random.IntN(1000) == 0 || len(stamps)%ChunkRows == 0 && len(stamps) > 0 {
			t += signal.Time(15 + random.IntN(10))
		}
		stamps = append(stamps, t)
	}
	return stamps
}

func TestAMaskedLogHasAValueJustWhereItWasRecorded(t *testing.T) {
	for seed := range uint64(6) {
		random := rand.New(rand.NewPCG(seed, 1))
		stamps := holedLog(random, 2*ChunkRows+500)
		end := stamps[len(stamps)-1] + 50 // the channel stops before the log does
		leftOut := []signal.Span{{From: stamps[100], To: stamps[101]}, {From: stamps[ChunkRows-2] + 1, To: stamps[ChunkRows+1] + 1}}
		header := signal.Header{Channels: []signal.Channel{{Name: "x"}}, Stale: []signal.Time{0, 7, NeverStale}[seed%3]}
		stale := []signal.Time{20, 7, NeverStale}[seed%3]

		var masks Masks
		var held, recorded signal.Column
		w := NewWriter()
		for i, stamp := range stamps {
			if err := w.Add(stamp, float64(stamp)); err != nil {
				t.Fatal(err)
			}
			last := stamp
			if i == len(stamps)-1 {
				last = end
			} else if seed < 3 || i < 50 || random.IntN(300) > 0 { // the later seeds read the log as it grows
				continue
			}
			column, _ := w.Column()
			a, b := masks.Apply(NewLog(header, signal.Span{To: last + 1}, []signal.Column{column}), last, func(int) []signal.Span { return leftOut })
			held, _ = a.Column(t.Context(), 0)
			recorded, _ = b.Column(t.Context(), 0)
		}

		gotHeld, _ := held.Series(t.Context(), signal.Always)
		got, _ := recorded.Series(t.Context(), signal.Always)
		if len(got.Stamps) != recorded.Len() {
			t.Fatalf("seed %d: the chunks count %d samples, and have %d", seed, recorded.Len(), len(got.Stamps))
		}
		var marked, inHoles signal.Time
		for hole, err := range MarkedHoles(t.Context(), recorded, signal.Span{To: end}) {
			if err != nil {
				t.Fatal(err)
			}
			marked += hole.Length()
		}
		for at := range end {
			i, exact := slices.BinarySearch(stamps, at)
			if !exact {
				i--
			}
			want, wantHeld := float64(stamps[i]), float64(stamps[i])
			if at-stamps[i] >= stale {
				want, inHoles = math.NaN(), inHoles+1
			}
			if header.Stale != 0 {
				wantHeld = want
			}
			if !exact && slices.ContainsFunc(leftOut, func(s signal.Span) bool { return s.From <= at && at < s.To }) {
				want = math.NaN()
			}
			same := func(a, b float64) bool { return a == b || math.IsNaN(a) && math.IsNaN(b) }
			if !same(got.At(at), want) || !same(gotHeld.At(at), wantHeld) {
				t.Fatalf("seed %d, at %d: recorded %v and held %v, want %v and %v", seed, at, got.At(at), gotHeld.At(at), want, wantHeld)
			}
		}
		if marked != inHoles {
			t.Errorf("seed %d: %d ticks are marked as holes, want %d", seed, marked, inHoles)
		}
	}
}
