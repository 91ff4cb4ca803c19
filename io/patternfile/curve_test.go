package patternfile_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"zonescope/engine/pattern"
	"zonescope/io/patternfile"
)

func TestCurvesAreReadAsPeopleSaveThem(t *testing.T) {
	folder := t.TempDir()
	read := func(text string) (pattern.Curve, error) {
		if err := os.WriteFile(filepath.Join(folder, "curve.csv"), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		return patternfile.Curves(folder)("curve.csv")
	}
	for text, units := range map[string][2]string{
		"0.5,1.5\n10,-2": {},
		"\uFEFFspeed [km/h], gap (m)\r\n0.5, 1.5\r\n10, -2\r\n,\r\n":  {"km/h", "m"},
		"Grenze\nT;U\n[\xb0C];[V]\n0,5;1,5;\n10;-2;\n;;\n":            {"°C", "V"},
		"# from the standard\nx\ty\n0,5\t1,5\n\n# the end\n1e1\t-2\n": {},
		"\"x\",\"y\"\r\"0,5\",\"1,5\"\r\"10\",\"-2\"\r":               {},
		"  0,5   1,5\n 10  -2\n":                                      {},
	} {
		got, err := read(text)
		want := pattern.Curve{X: []float64{0.5, 10}, Y: []float64{1.5, -2}, XUnit: units[0], YUnit: units[1]}
		if diff := cmp.Diff(want, got); diff != "" || err != nil {
			t.Errorf("%q: %v\n%s", text, err, diff)
		}
	}
	for text, want := range map[string]string{
		"x,y\n": "curve.csv has no points", "1,2\n3,4,5\n": "curve.csv:2:", "1,2\n\nx,4\n": "curve.csv:3:", "1,NaN": "curve.csv:1:", "1\n2\n": "curve.csv:1:",
		"1O,2\n20,3\n": "curve.csv:1:",
	} {
		if _, err := read(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %s", text, err, want)
		}
	}
	if _, err := patternfile.Curves(folder)("."); err == nil {
		t.Error("a folder was read as a curve")
	}
}
