package spice

import (
	"encoding/binary"
	"fmt"
	"math/rand/v2"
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

func TestStepsAreNamedByTheLogBeside(t *testing.T) {
	const log = "Circuit: rc\r\n\r\n.step r=1k c=2n\r\n.step r=2k c=2n\r\n"
	for _, beside := range [][]byte{[]byte(log), wide(log)} {
		file := sourcetest.Open(t, Format{}, stepped, sourcetest.Options{Beside: beside})
		if got := fmt.Sprint(file.Decisions); !strings.Contains(got, "step2 r=2k c=2n") {
			t.Errorf("got %s", got)
		}
	}
}

func TestPaddingIsNoValue(t *testing.T) {
	data := le(strings.Replace(transient("real padded", 2, "Binary"), "voltage", "voltage dims=1", 1), doubles)
	file := sourcetest.Open(t, Format{}, data, sourcetest.Options{})
	sourcetest.Want(t, file, "I(R1) [A] 0:2 0.5:4")
	sourcetest.WantWarnings(t, file, "fewer points than their plot: left out V(out)")
}

// Each variable is read on its own, so the later ones come from the converted points.
func TestTextEqualsBinary(t *testing.T) {
	const variables, points = 9, 3000
	random := rand.New(rand.NewPCG(1, 2))
	head := fmt.Sprintf("Title: a\nPlotname: b\nFlags: real stepped\nNo. Variables: %d\nNo. Points: %d\nVariables:\n0 time time\n", variables, points)
	for i := 1; i < variables; i++ {
		head += fmt.Sprintf("%d v%[1]d voltage\n", i)
	}
	written, packed := []byte(head+"Values:\n"), []byte(head+"Binary:\n")
	for i := range variables * points {
		value := float64(random.IntN(1<<random.IntN(40))) / 8
		if point := i / variables; i%variables == 0 {
			value, written = float64(point%2000), fmt.Appendf(written, "%d\t", point)
		}
		written = fmt.Appendf(written, "%v%s", value, []string{" ", "\n\t", "\r\n\r\n           "}[random.IntN(3)])
		packed = append(packed, le(value)...)
	}
	got, want := sourcetest.Open(t, Format{}, written, sourcetest.Options{}), sourcetest.Open(t, Format{}, packed, sourcetest.Options{})
	sourcetest.Want(t, got, sourcetest.Describe(t, want)...)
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
		"line 12 has \"x\"":    le(transient("real", 2, "Values"), "0 0\nx\n1\n1 1 1 1\n"),
		"place of a point's":   le(transient("real", 2, "Values"), "0 0.0 1.5\n1 1.0 1.5 2.5\n"),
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
