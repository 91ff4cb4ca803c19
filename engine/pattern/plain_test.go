package pattern_test

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/store/storetest"
)

// changes lists the pieces that continue no other.
func changes(list *[]pattern.Piece) func(*pattern.Piece) bool {
	return func(piece *pattern.Piece) bool {
		if piece.Continues {
			(*list)[len(*list)-1].To = piece.To
		} else {
			*list = append(*list, pattern.Piece{Span: piece.Span, Costs: slices.Clone(piece.Costs)})
		}
		return true
	}
}

// cutRowByRow is the pieces of a whole log, with no store and no block.
func cutRowByRow(t *testing.T, program *pattern.Program, log *signal.Log) (pieces []pattern.Piece) {
	rows, err := log.Rows(t.Context(), program.Channels(), log.Span)
	if err != nil {
		t.Fatal(err)
	}
	cutter := program.NewCutter(pattern.SupInf)
	for row := rows.Next(); row != nil; row = rows.Next() {
		cutter.Feed(row, changes(&pieces))
	}
	if rows.Err() != nil {
		t.Fatal(rows.Err())
	}
	return pieces
}

// nearlyAligned is a log of a and b, whose stamps are equal but for a few. Stamps and values repeat.
func nearlyAligned(r *rand.Rand, rows int) *signal.Log {
	series, now := make([]signal.Series, 2), signal.Time(0)
	for range rows {
		for i := range series {
			if s := &series[i]; r.IntN(3000) > 0 {
				s.Stamps, s.Values = append(s.Stamps, now), append(s.Values, float64(r.IntN(2)))
			}
		}
		now += signal.Time(r.IntN(8))
	}
	return signal.NewLog(signal.Header{Channels: []signal.Channel{{Name: "a"}, {Name: "b"}}}, signal.Span{From: -3, To: now + 1}, series)
}

func compileFor(t *testing.T, log *signal.Log, label string) *pattern.Program {
	program, err := pattern.Compile(chain(label), log.Header, pattern.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return program
}

func TestPiecesDoNotDependOnTheChunks(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for _, label := range []string{"a > b", "a > 0", "mean(a, 30 ns) > mean(b, 9 ns)", "delay(a, 5 ns) > b"} {
		log := nearlyAligned(r, 20_000)
		program := compileFor(t, log, label)
		want := cutRowByRow(t, program, log)
		for _, size := range []int{3, 257, 700, 20_000} {
			var got []pattern.Piece
			if err := program.Pieces(t.Context(), storetest.Log(log, size), log.Span, pattern.SupInf, changes(&got)); err != nil || !reflect.DeepEqual(got, want) {
				t.Errorf("%s in chunks of %d: %d pieces, want %d: %v", label, size, len(got), len(want), err)
			}
		}
	}
}

// A question about the guessed end of a growing log must not spoil the terms of its later rows.
func TestTermsOfAGrowingLogAreThoseOfTheWholeLog(t *testing.T) {
	whole := nearlyAligned(rand.New(rand.NewPCG(3, 4)), 20_000)
	program := compileFor(t, whole, "integral(a) > b")
	reader, log := program.NewPlainReader(false), whole
	for until := signal.Time(5000); until < whole.Span.To+5000; until += 5000 {
		var series []signal.Series
		for channel := range whole.Channels {
			all, _ := whole.Series(t.Context(), channel)
			series = append(series, all.Slice(0, all.Index(until-1)+1))
		}
		log = signal.NewLog(whole.Header, signal.Span{From: whole.Span.From, To: min(until+100, whole.Span.To)}, series)
		if _, _, err := reader.UpTo(t.Context(), log, until); err != nil {
			t.Fatal(err)
		}
		var got []pattern.Piece
		if err := program.Pieces(t.Context(), log, log.Span, pattern.SupInf, changes(&got)); err != nil || !reflect.DeepEqual(got, cutRowByRow(t, program, log)) {
			t.Fatalf("a question about the log until %d has other pieces: %v", until, err)
		}
	}
	plain, rows, err := reader.UpTo(t.Context(), log, whole.Span.To)
	if err != nil || !reflect.DeepEqual(cutRowByRow(t, plain, rows), cutRowByRow(t, program, whole)) {
		t.Errorf("the reader has other pieces: %v", err)
	}
}

func TestPlainRowsKeepWholeNumbersExact(t *testing.T) {
	var a signal.Series
	for i := range 9000 {
		a.Stamps, a.Values, a.Residuals = append(a.Stamps, signal.Time(i)), append(a.Values, 1<<60), append(a.Residuals, float64(i%3))
	}
	log := signal.NewLog(signal.Header{Channels: []signal.Channel{{Name: "a"}}}, signal.Span{To: 9000}, []signal.Series{a})
	_, rows, err := compileFor(t, log, "a > highest(a, 1 s)").PlainOver(t.Context(), log, log.Span.To)
	if err != nil {
		t.Fatal(err)
	}
	if got, err := rows.Series(t.Context(), 0); err != nil || !slices.Equal(got.Residuals, a.Residuals) {
		t.Errorf("the residuals are not those of the log: %v", err)
	}
}
