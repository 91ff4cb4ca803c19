package spice

import (
	"encoding/binary"
	"fmt"
	"strings"
	"testing"
	"unicode/utf16"

	"zonescope/io/logfile/internal/source/sourcetest"
)

func le(values ...any) []byte { return sourcetest.Pack(binary.LittleEndian, values...) }

func wide(text string) []byte { return le(utf16.Encode([]rune(text))) }

func heading(name, flags string, points int, last string) string {
	return fmt.Sprintf("Title: rc\nPlotname: %s\nFlags: %s\nNo. Variables: 3\nNo. Points: %d  \n", name, flags, points) +
		"Variables:\n\t0\ttime\ttime\n\t1\tV(out)\tvoltage\n\t2\tI(R1)\tdevice_current\n" + last + ":\n"
}

func transient(flags string, points int, last string) string {
	return heading("Transient Analysis", flags, points, last)
}

const text = "0\t0.000e+00\n\t1.000e+00\n\t2.000e+00\n\n 1\t5.000e-01\n\t3.000e+00\n\t4.000e+00\n"

var (
	doubles = le(0.0, 1.0, 2.0, 0.5, 3.0, 4.0)
	singles = le(0.0, []float32{1, 2}, -0.5, []float32{3, 4})

	samples = []struct {
		name     string
		data     []byte
		warnings []string
	}{
		{"ngspice", le(transient("real", 2, "Binary"), doubles), nil},
		{"text", le(transient("real", 2, "Values"), text), nil},
		{"text from Windows", le(strings.ReplaceAll(transient("real", 2, "Values")+text, "\n", "\r\n")), nil},
		{"text in UTF-16", wide(transient("real", 2, "Values") + text), nil},
		{"LTspice", le(wide(transient("real forward", 2, "Binary")), singles), nil},
		{"LTspice IV", le(strings.Replace(transient("real", 2, "Binary"), "Variables:\n", "Command: LTspice IV\nVariables:\n", 1), singles), nil},
		{"LTspice with doubles", le(wide(transient("real double", 2, "Binary")), doubles), nil},
		{"fast access", le(wide(transient("real FastAccess", 2, "Binary")), 0.0, 0.5, []float32{1, 3, 2, 4}), nil},
		{"not ended", le(transient("real", 0, "Binary"), doubles, 9.0), []string{"did not end"}},
		{"a table at the end", le(transient("real", 2, "Binary"), doubles, "TIME,V(1),R1:R,R2:R,{V(2)},more,and more\n"), []string{"passed over"}},
		{"among other plots", le(
			heading("Operating Point", "real", 1, "Binary"), make([]float64, 3), heading("AC Analysis", "complex", 2, "Binary"), make([]float64, 12),
			transient("real", 2, "Binary"), doubles, heading("Noise", "complex", 1, "Values"), "0 1,0\n 2, 0\n 3,0\n",
		), []string{"left out AC Analysis"}},
	}
)

func TestWriters(t *testing.T) {
	for _, s := range samples {
		t.Run(s.name, func(t *testing.T) {
			file := sourcetest.Open(t, Format{}, s.data, sourcetest.Options{})
			sourcetest.Want(t, file, "V(out) [V] 0:1 0.5:3", "I(R1) [A] 0:2 0.5:4")
			sourcetest.WantWarnings(t, file, s.warnings...)
		})
	}
}

var stepped = le(wide(transient("real stepped", 4, "Binary")), singles, 0.0, []float32{5, 6}, 0.5, []float32{7, 8})

func TestSteps(t *testing.T) {
	xyce := func(step int) string {
		return heading(fmt.Sprintf("Step Analysis: Step %d of 2 params: name = R1 value = %d  Transient Analysis", step, step), "real", 2, "Binary")
	}
	for _, data := range [][]byte{stepped, le(xyce(1), doubles, xyce(2), 0.0, 5.0, 6.0, 0.5, 7.0, 8.0)} {
		sourcetest.Want(t, sourcetest.Open(t, Format{}, data, sourcetest.Options{}),
			"step1.V(out) [V] 0:1 0.5:3", "step1.I(R1) [A] 0:2 0.5:4", "step2.V(out) [V] 0:5 0.5:7", "step2.I(R1) [A] 0:6 0.5:8")
	}
}

func TestShorterStepHasNoValueAfterItsEnd(t *testing.T) {
	data := le(transient("real stepped", 4, "Binary"), 0.0, 1.0, 2.0, 2.0, 3.0, 4.0, 0.0, 5.0, 6.0, 1.0, 7.0, 8.0)
	sourcetest.Want(t, sourcetest.Open(t, Format{}, data, sourcetest.Options{}), "step1.V(out) [V] 0:1 2:3", "step1.I(R1) [A] 0:2 2:4",
		"step2.V(out) [V] 0:5 1:7 1.000000001:NaN", "step2.I(R1) [A] 0:6 1:8 1.000000001:NaN")
}

func TestRefusals(t *testing.T) {
	for phrase, data := range map[string][]byte{
		"2 of the 9 points":    le(transient("real", 9, "Binary"), doubles),
		"1 of the 2 points":    le(transient("real", 2, "Values"), text[:len(text)-4]),
		"line 12 has \"x\"":    le(transient("real", 2, "Values"), "0 0\nx\n"),
		"start no plot":        le(transient("real", 2, "Binary"), doubles, doubles),
		"ends within a header": le(transient("real", 2, "Binary")[:90]),
		"transient analysis":   le(heading("AC Analysis", "complex", 2, "Binary"), make([]float64, 12)),
		"500000 channels":      le("Title:\nPlotname:\nNo. Variables: 999999999\nVariables:\n"),
	} {
		t.Run(phrase, func(t *testing.T) { sourcetest.WantRefusal(t, Format{}, data, phrase) })
	}
}

func FuzzSPICE(f *testing.F) {
	seeds := [][]byte{stepped}
	for _, s := range samples {
		seeds = append(seeds, s.data)
	}
	sourcetest.Fuzz(f, Format{}, seeds...)
}
