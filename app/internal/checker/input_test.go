package checker

import (
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"pgregory.net/rapid"

	"zonescope/app/internal/spec"
	"zonescope/engine/survey"
	"zonescope/internal/store"
	"zonescope/io/logfile"
)

// pipeOf gives one piece at each read.
func pipeOf(pieces []string) io.Reader {
	var readers []io.Reader
	for _, piece := range pieces {
		readers = append(readers, strings.NewReader(piece))
	}
	return io.MultiReader(readers...)
}

// compareWithWhole checks a log as a pipe delivers it in pieces, and once it has been read whole.
func compareWithWhole(t *testing.T, checks []*spec.Resolved, pieces []string, o Options) (diff string) {
	file, err := logfile.Read(t.Context(), "log", strings.NewReader(strings.Join(pieces, "")), logfile.Options{})
	if err != nil {
		return err.Error()
	}
	o.Stdin, o.Cores = pipeOf(pieces), 2
	whole, piped := CheckLog(t.Context(), checks, Log{File: file}, o), CheckLog(t.Context(), checks, Log{Path: spec.StandardInput}, o)
	return cmp.Diff(whole.Results, piped.Results, cmpopts.IgnoreFields(Result{}, "Err", "WorstCase"), cmp.AllowUnexported(Result{}, search{}), cmpopts.EquateNaNs())
}

func TestAPipeFaresAsTheWholeLog(t *testing.T) {
	checks := resolve(t, spec.Forbid, "a > 5", "b > a for 2 s", "mean(b, 3 s) > 5", "mode == 'run' then b < 2", "a > 50 then b > 1",
		"ahead(a, 3 s) > linear(b)", "since(a > 5) > b", "not near(a, b, 1, 0, 2 s)")
	rapid.Check(t, func(r *rapid.T) {
		lines, cell := []string{"time [s],mode,a,b\n0,idle,1,1\n1,run,1,1\n"}, rapid.SampledFrom([]string{"0", "3", "6", "9.5", "NaN", ""})
		for i := range rapid.IntRange(1, 20).Draw(r, "rows") {
			lines = append(lines, fmt.Sprintf("%d,%s,%s,%s\n", i+2, rapid.SampledFrom([]string{"idle", "run"}).Draw(r, "mode"), cell.Draw(r, "a"), cell.Draw(r, "b")))
		}
		between := rapid.SampledFrom([]Between{{}, {From: "0.5"}, {From: "1.5", To: "9.25"}}).Draw(r, "between")
		if diff := compareWithWhole(t, checks, lines, Options{Between: between}); diff != "" {
			r.Fatal(diff)
		}
	})
}

func TestALongPipeDropsOnlyTheRowsThatNoCheckNeeds(t *testing.T) {
	const rows = 20 * store.ChunkRows
	pieces := []string{"time [s],a,unused\n"}
	for first := 0; first < rows; first += 1024 {
		var piece strings.Builder
		for i := first; i < first+1024; i++ {
			fmt.Fprintf(&piece, "%d,%d,0\n", i, i%1000)
		}
		pieces = append(pieces, piece.String())
	}
	checks := resolve(t, spec.Forbid, "a > 990 for 3 s", "mean(a, 100 s) > 940", "a > 2000 for 3 s",
		"ahead(a, 9000 s) > linear(a) + 1", "not near(a, linear(a + 5), 0, 0, 3 s)", "butterworth(a, 0.1, 2) > 990")
	for _, between := range []Between{{}, {From: "150000"}} {
		if diff := compareWithWhole(t, checks, pieces, Options{Between: between}); diff != "" {
			t.Error(between, diff)
		}
	}

	kept := rows
	CheckLog(t.Context(), checks[:2], Log{Path: spec.StandardInput}, Options{Stdin: pipeOf(pieces), Found: func(r *Running, _ []survey.Event) error {
		column, err := r.Log.Column(t.Context(), 0)
		kept = column.Len() - column.Chunks[0].Offset
		return err
	}})
	if kept > rows/2 {
		t.Errorf("at the last event, %d of %d rows were still kept", kept, rows)
	}
}
