package store

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"zonescope/engine/signal"
)

// useFolder gives the test a cache of its own, with room for a few chunks, and a temporary folder.
func useFolder(t *testing.T, folder string) {
	before := shared
	shared = &cache{budget: 3 * 8 * ChunkRows}
	t.Setenv(tempVariable, folder)
	t.Cleanup(func() {
		shared.file.file.Close()
		shared = before
	})
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantSamples(t *testing.T, c signal.Column, want signal.Series) {
	t.Helper()
	got, err := c.Series(t.Context(), signal.Always)
	must(t, err)
	if len(got.Stamps) != len(want.Stamps) || c.Len() != len(want.Stamps) {
		t.Fatalf("read %d samples, Len is %d, want %d", len(got.Stamps), c.Len(), len(want.Stamps))
	}
	for i := range want.Stamps {
		if got.Stamps[i] != want.Stamps[i] || math.Float64bits(got.Values[i]) != math.Float64bits(want.Values[i]) || got.Residual(i) != want.Residuals[i] {
			t.Fatalf("sample %d is %v%+v at %d, want %v%+v at %d", i, got.Values[i], got.Residual(i), got.Stamps[i], want.Values[i], want.Residuals[i], want.Stamps[i])
		}
	}
}

func TestColumnsGiveBackWhatWasWritten(t *testing.T) {
	folder := t.TempDir()
	useFolder(t, folder)
	for seed := range uint64(6) {
		random := rand.New(rand.NewPCG(seed, 0))
		stamps, own := &Stamps{}, NewWriter()
		sharing := stamps.NewWriter()
		var want signal.Series
		var snapshots []signal.Column
		var now signal.Time
		for row := range 5*ChunkRows + 100 {
			now += 10 - signal.Time(random.Uint64N(1+seed%2*10)) // even for every other seed
			value, residual := random.Float64(), float64(random.IntN(9000)/8999)
			must(t, stamps.Append(now))
			if silent := row/ChunkRows == 2 || random.IntN(3) == 0; seed > 1 && silent {
				must(t, sharing.Append(NoSample()))
				continue
			}
			if row%1000 == 0 {
				value = math.NaN()
			}
			want.Stamps, want.Values, want.Residuals = append(want.Stamps, now), append(want.Values, value), append(want.Residuals, residual)
			sharing.SetResidual(residual)
			own.SetResidual(residual)
			must(t, errors.Join(sharing.Append(value), own.Add(now, value)))
			if random.IntN(ChunkRows) == 0 || row == 5*ChunkRows+99 {
				for _, w := range []*Writer{sharing, own} {
					column, err := w.Column()
					must(t, err)
					if column.Len() != len(want.Stamps) {
						t.Fatalf("seed %d: %d samples after %d", seed, column.Len(), len(want.Stamps))
					}
					snapshots = append(snapshots, column)
				}
			}
		}
		for _, column := range snapshots {
			wantSamples(t, column, want.Slice(0, column.Len()))
		}
	}
	if shared.file.end == 0 || shared.used > shared.budget {
		t.Errorf("%d bytes in the file and %d in memory, with a budget of %d", shared.file.end, shared.used, shared.budget)
	}
	if left, _ := os.ReadDir(folder); len(left) > 0 && runtime.GOOS != "windows" {
		t.Errorf("a kill would leave %v", left)
	}
}

func TestAChannelCanBeWrittenAfterItsStamps(t *testing.T) {
	useFolder(t, t.TempDir())
	stamps := &Stamps{}
	for i := range 2 * ChunkRows {
		must(t, stamps.Append(signal.Time(i*i)))
	}
	w := stamps.NewWriter()
	must(t, w.Append(7, 8, 9))
	column, err := w.Column()
	must(t, err)
	wantSamples(t, column, signal.Series{Stamps: []signal.Time{0, 1, 4}, Values: []float64{7, 8, 9}, Residuals: make([]float64, 3)})
}

func TestDroppedChunksMakeRoom(t *testing.T) {
	useFolder(t, t.TempDir())
	w := NewWriter()
	const chunks, kept = 60, 5 * ChunkRows
	for i := range signal.Time(chunks * ChunkRows) {
		must(t, w.Add(i, float64(i)))
		if i%ChunkRows == 0 {
			w.Drop(i - kept)
			runtime.GC()
			time.Sleep(time.Millisecond) // cleanups run on another goroutine
		}
	}
	column, err := w.Column()
	must(t, err)
	const recent = chunks*ChunkRows - kept
	got, err := column.Series(context.Background(), signal.Span{From: recent, To: recent + 2})
	must(t, err)
	if diff := cmp.Diff(signal.Series{Stamps: []signal.Time{recent, recent + 1}, Values: []float64{recent, recent + 1}}, got, cmpopts.EquateEmpty()); diff != "" {
		t.Error(diff)
	}
	if slots := shared.file.end / (8 * ChunkRows); slots > chunks*3/4 {
		t.Errorf("the file grew to %d chunks, though only 5 were ever needed", slots)
	}
}

func TestAnUnusableFolderIsNamedWithItsCure(t *testing.T) {
	folder := filepath.Join(t.TempDir(), "absent")
	useFolder(t, folder)
	w := NewWriter()
	var err error
	for i := 0; i < 5*ChunkRows && err == nil; i++ {
		err = w.Add(signal.Time(i), float64(i))
	}
	if !errors.Is(err, ErrTemporary) || !strings.Contains(err.Error(), folder) || !strings.Contains(err.Error(), tempVariable) {
		t.Errorf("got %v", err)
	}
	runtime.KeepAlive(w)
}
