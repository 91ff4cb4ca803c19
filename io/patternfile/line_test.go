package patternfile_test

import (
	"testing"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/io/patternfile"
)

func TestALineSavesAsAnOrdinaryPattern(t *testing.T) {
	file, err := patternfile.ParseLine("[`a \"b\"` > 1 for hold | gear == 'D'] repeated 2", map[string]string{"hold": "2 s"})
	if err != nil {
		t.Fatal(err)
	}
	saved, err := patternfile.Parse("saved", file.Format(file.Pattern))
	if err != nil || !saved.Pattern.SameMeaning(file.Pattern) {
		t.Errorf("%v:\n%s", err, file.Format(file.Pattern))
	}
}

func TestALineTakesTheParametersThatAreUsed(t *testing.T) {
	file, err := patternfile.ParseLine("v > limit", map[string]string{"limit": "1", "scale": "2", "other": "3"}, "peak = scale * max(v)")
	if err != nil || file.Pattern.Params != "limit = 1, scale = 2" {
		t.Errorf("got %+v, %v", file, err)
	}
}

func TestAnErrorInALinePointsAtItsColumn(t *testing.T) {
	for text, want := range map[string]string{
		"speed ≥ 1 then sped < 0": "pattern:1:16: unknown channel sped; did you mean speed?\n    speed ≥ 1 then sped < 0\n                   ^~~~",
		"speed > 1 for hold":      "pattern:1:15: unknown parameter hold; give it a value with --set hold=VALUE\n    speed > 1 for hold\n                  ^~~~",
	} {
		file, err := patternfile.ParseLine(text, nil)
		if err == nil {
			_, err = file.Compile(signal.Header{Channels: []signal.Channel{{Name: "speed"}}}, pattern.Options{})
		}
		if err == nil || err.Error() != want {
			t.Errorf("got\n%v\nwant\n%s", err, want)
		}
	}
}
