package desktop

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"testing"
)

func TestErrorsAreSentences(t *testing.T) {
	for want, err := range map[string]error{
		"Matching was cancelled.":                     errors.New("matching was cancelled"),
		"run.csv: line 7 is cut short.":               errors.New("run.csv: line 7 is cut short"),
		"Is this the log?":                            errors.New("is this the log?"),
		"/logs/run.csv does not exist.":               &fs.PathError{Op: "stat", Path: "/logs/run.csv", Err: fs.ErrNotExist},
		"Not saved: there is no permission to use a.": fmt.Errorf("not saved: %w", &fs.PathError{Op: "open", Path: "a", Err: fs.ErrPermission}),
	} {
		if got := sentence(err); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestSpeedNames(t *testing.T) {
	for speed, want := range map[float64]string{2e-7: "200 ns/s", 0.005: "5 ms/s", 0.1: "0.1×", 2000: "2000×", math.Inf(1): "Fastest"} {
		if got := speedName(speed); got != want {
			t.Errorf("%g: got %q, want %q", speed, got, want)
		}
	}
}

func TestLongNamesKeepBothEnds(t *testing.T) {
	if got := shorten("Prüfstand-Müller-Lauf-7.csv", 12); got != "Prüfst…-7.csv" {
		t.Errorf("got %q", got)
	}
}
