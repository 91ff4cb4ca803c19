package cli

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// TestCompareAgreesWithItsDefinition holds the command against a search of every window, on
// logs of several chunks that fail seldom or often.
func TestCompareAgreesWithItsDefinition(t *testing.T) {
	const rows, referenceStep = 9000, 3 // in milliseconds, as all times here
	for seed, c := range []struct {
		abs, rel    float64
		time        int
		interpolate bool
	}{{3, 0, 0, false}, {1, 0, 4, true}, {0.5, 10, 7, false}, {0, 0, 400, true}, {50, 0, 1, false}} {
		random := rand.New(rand.NewPCG(uint64(seed), 0))
		record := func(step int) (values []float64, text string) {
			var log strings.Builder
			log.WriteString("time [ms],x\n")
			for at := 0; at <= rows; at += step {
				values = append(values, 20*math.Sin(float64(at)/300)+random.NormFloat64())
				fmt.Fprintf(&log, "%d,%v\n", at, values[len(values)-1])
			}
			return values, log.String()
		}
		run, runText := record(1)
		reference, referenceText := record(referenceStep)
		margin, failures, failing := math.Inf(1), 0, false
		for at, x := range run {
			low, high := math.Inf(1), math.Inf(-1)
			for other := max(at-c.time, 0); other <= min(at+c.time, rows); other++ {
				y := reference[other/referenceStep]
				if past := other % referenceStep; c.interpolate && past > 0 {
					y += (reference[other/referenceStep+1] - y) * float64(past) / referenceStep
				}
				low, high = min(low, y), max(high, y)
			}
			own := min(x-low+max(c.abs, c.rel/100*math.Abs(low)), high+max(c.abs, c.rel/100*math.Abs(high))-x)
			if own < 0 && !failing {
				failures++
			}
			margin, failing = min(margin, own), own < 0
		}

		path := filepath.Join(t.TempDir(), "golden.csv")
		if err := os.WriteFile(path, []byte(referenceText), 0o600); err != nil {
			t.Fatal(err)
		}
		flags := fmt.Sprintf("--format jsonl --abs %v --rel %v%% --time %dms --interpolate=%t", c.abs, c.rel, c.time, c.interpolate)
		var out bytes.Buffer
		Run(t.Context(), append([]string{"compare", "-", "--reference", path}, strings.Fields(flags)...), Streams{strings.NewReader(runText), &out, io.Discard})
		var got struct{ Margin float64 }
		err := json.Unmarshal(out.Bytes(), &got)
		if failed := strings.Count(out.String(), `{"verdict":"fail"`); err != nil || math.Abs(got.Margin-margin) > 1e-9 || failed != failures {
			t.Errorf("%s: %d failures and the margin %v, want %d and %v: %v", flags, failed, got.Margin, failures, margin, err)
		}
	}
}
