package mat

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"fmt"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"zonescope/io/logfile/internal/source/sourcetest"
)

// writer writes in one byte order.
type writer struct{ order binary.ByteOrder }

var writers = []writer{{binary.LittleEndian}, {binary.BigEndian}}

func (w writer) pack(values ...any) []byte { return sourcetest.Pack(w.order, values...) }

func (w writer) element(kind uint32, values ...any) []byte {
	body := w.pack(values...)
	if 0 < len(body) && len(body) <= 4 {
		return w.pack(uint32(len(body))<<16|kind, body, make([]byte, 4-len(body)))
	}
	return w.pack(kind, uint32(len(body)), body, make([]byte, -len(body)&7))
}

func (w writer) array(name string, class uint32, dims []int32, contents ...any) []byte {
	return w.element(matrixElement, w.element(6, class, uint32(0)), w.element(5, dims), w.element(1, name), w.pack(contents...))
}

func (w writer) matrix(name string, rows int, values ...float64) []byte {
	return w.array(name, doubleClass, []int32{int32(rows), int32(len(values) / max(rows, 1))}, w.element(9, values))
}

func (w writer) vector(name string, values ...float64) []byte {
	return w.matrix(name, len(values), values...)
}

func (w writer) text(text string) []byte {
	units := utf16.Encode([]rune(text))
	return w.array("", charClass, []int32{1, int32(len(units))}, w.element(4, units))
}

func (w writer) structure(name string, fields []string, parts ...[]byte) []byte {
	var names []byte
	for _, field := range fields {
		names = append(names, (field + string(make([]byte, 16)))[:16]...)
	}
	return w.array(name, structClass, []int32{1, int32(len(parts) / len(fields))}, w.element(5, int32(16)), w.element(1, names), slices.Concat(parts...))
}

func (w writer) compressed(variable []byte) []byte {
	var packed bytes.Buffer
	z := zlib.NewWriter(&packed)
	_, _ = z.Write(variable)
	_ = z.Close()
	return w.pack(uint32(compressedElement), uint32(packed.Len()), packed.Bytes())
}

func (w writer) file(variables ...[]byte) []byte {
	return w.pack(fmt.Sprintf("%-124s", "MATLAB 5.0 MAT-file"), uint16(0x0100), uint16('M'<<8|'I'), slices.Concat(variables...))
}

// old is a matrix of version 4.
func (w writer) old(name string, code, rows, columns int32, elements any) []byte {
	if w.order == binary.BigEndian {
		code += 1000
	}
	return w.pack(code, rows, columns, int32(0), int32(len(name)+1), name+"\x00", elements)
}

func (w writer) oldLines(name string, transposed bool, lines ...string) []byte {
	const width = 24
	elements := make([]byte, width*len(lines))
	for i, line := range lines {
		for j, c := range []byte(fmt.Sprintf("%-*s", width, line)) {
			if transposed {
				elements[i*width+j] = c
			} else {
				elements[j*len(lines)+i] = c
			}
		}
	}
	if transposed {
		return w.old(name, 51, width, int32(len(lines)), elements)
	}
	return w.old(name, 51, int32(len(lines)), width, elements)
}

type sample struct {
	name     string
	data     []byte
	channels []string
}

func variables(w writer) []sample {
	t := w.vector("time_s", 0, 0.5, 1)
	return []sample{
		{"vectors", w.file(w.matrix("v", 1, 4, 5, 6), t, w.vector("gain", 2),
			w.array("small", doubleClass, []int32{3, 1}, w.element(1, []int8{-1, 0, 1})),
			w.array("on", 0x200|9, []int32{3, 1}, w.element(2, []uint8{0, 1, 1})),
			w.array("mode", cellClass, []int32{3, 1}, w.text("idle"), w.text("grün"), w.text("idle")),
		), []string{"v 0:4 0.5:5 1:6", "small 0:-1 0.5:0 1:1", "on 0:0 0.5:1 1:1", "mode 0:'idle' 0.5:'grün' 1:'idle'"}},
		{"compressed matrices in both directions", w.file(w.compressed(w.vector("tout", 0, 0.5)),
			w.compressed(w.matrix("a", 2, 1, 2, 3, 4, 5, 6)), w.compressed(w.matrix("b", 3, 1, 2, 3, 4, 5, 6)),
		), []string{"a_1 0:1 0.5:2", "a_2 0:3 0.5:4", "a_3 0:5 0.5:6", "b_1 0:1 0.5:4", "b_2 0:2 0.5:5", "b_3 0:3 0.5:6"}},
		{"structures with and without their own time", w.file(t,
			w.structure("motor", []string{"T"}, w.vector("", 20, 22, 21)),
			w.structure("pump", []string{"flow", "time_ms"}, w.vector("", 1, 2, 3), w.vector("", 0, 10, 20)),
		), []string{"motor.T 0:20 0.5:22 1:21", "pump.flow 0:1 0.01:2 0.02:3"}},
		{"a sample rate", w.file(w.vector("y", 7, 8), w.vector("Fs", 4)), []string{"y 0:7 0.25:8"}},
		{"version 4", slices.Concat(w.old("tout", 0, 2, 1, []float64{0, 2}), w.old("x", 30, 1, 2, []int16{-3, 4})), []string{"x 0:-3 2:4"}},
	}
}

func tools(w writer) []sample {
	simulink := func(name string, time []byte, signals ...[]byte) []byte {
		return w.structure(name, []string{"time", "signals"}, time, w.structure("", []string{"values", "label"}, signals...))
	}
	pages := w.array("", doubleClass, []int32{1, 2, 2}, w.element(9, []float64{1, 2, 3, 4}))
	return []sample{
		{"Simulink", w.file(
			simulink("scope", w.vector("", 0, 0.1), w.vector("", 5, 6), w.text("<speed [rpm]>"), pages, w.text("")),
			simulink("torque", w.vector(""), w.vector("", 7, 8, 9), w.text("")), w.vector("tout", 0, 1, 2),
		), []string{"torque 0:7 1:8 2:9", "speed [rpm] 0:5 0.1:6", "scope_2_1 0:1 0.1:3", "scope_2_2 0:2 0.1:4"}},
		{"ControlDesk", w.file(w.structure("rec1", []string{"X", "Y"},
			w.structure("", []string{"Data", "Unit"}, w.matrix("", 1, 0, 0.1), w.text("s"), w.matrix("", 1, 0, 0.2), w.text("")),
			w.structure("", []string{"Name", "Path", "Unit", "XIndex", "Data"},
				w.text("In1"), w.text("Model Root/Motor/current"), w.text("A"), w.vector("", 1), w.matrix("", 1, 3, 4),
				w.text(`"Model Root"/"Gain"/"Gain"`), w.text(""), w.text(""), w.vector("", 2), w.matrix("", 1, 5, 6)),
		)), []string{"current.In1 [A] 0:3 0.1:4", "Gain 0:5 0.2:6"}},
		{"Modelica", modelica(w, true, 3), modelicaChannels},
		{"Modelica, not transposed", modelica(w, false, 3), modelicaChannels},
	}
}

var modelicaChannels = []string{"a.i [A] 0:1 0.1:0 0.3:3", "b.i 0:-1 0.1:0 0.3:-3", "r.R [Ohm] 0:47 0.3:47"}

func modelica(w writer, transposed bool, steps int32) []byte {
	header := func(layout string) []byte {
		return slices.Concat(w.oldLines("Aclass", false, "Atrajectory", "1.1", "", layout),
			w.oldLines("name", transposed, "Time", "r.R", "a.i", "b.i"),
			w.oldLines("description", transposed, "Time [s]", "Resistance [Ohm]", "Current [A|mA]", "An alias"))
	}
	if transposed {
		return slices.Concat(header("binTrans"), w.old("dataInfo", 20, 2, 4, []int32{0, 1, 1, 2, 2, 2, 2, -2}),
			w.old("data_1", 10, 2, 2, []float32{0, 47, 0.3, 47}), w.old("data_2", 10, 2, steps, []float32{0, 1, 0.1, 0, 0.3, 3}))
	}
	return slices.Concat(header("binNormal"), w.old("dataInfo", 20, 4, 2, []int32{0, 1, 2, 2, 1, 2, 2, -2}),
		w.old("data_1", 0, 2, 2, []float64{0, 0.3, 47, 47}), w.old("data_2", 0, steps, 2, []float64{0, 0.1, 0.3, 1, 0, 3}))
}

func TestSamples(t *testing.T) {
	for _, w := range writers {
		for _, s := range slices.Concat(variables(w), tools(w)) {
			t.Run(w.order.String()+"/"+s.name, func(t *testing.T) {
				file := sourcetest.Open(t, Format{}, s.data, sourcetest.Options{})
				sourcetest.Want(t, file, s.channels...)
				sourcetest.WantWarnings(t, file)
			})
		}
	}
}

func TestSeveralTimesOfOneLength(t *testing.T) {
	w := writers[0]
	values := map[byte][]float64{'1': {0, 1, 2}, '2': {0, 10, 20}, 'a': {5, 7, 6}, 'b': {9, 8, 9}}
	const a, b = " 0:5 1:7 2:6", " 0:9 10:8 20:9"
	for _, c := range []struct {
		names, contents string // a letter for the values of each name
		channels        []string
		warnings        []string
	}{
		{"t1 a t2 b", "1a2b", []string{"a" + a, "b" + b}, []string{"a on t1, b on t2"}},
		{"a t1 b t2", "a1b2", []string{"a" + a, "b" + b}, []string{"a on t1, b on t2"}},
		{"t1 t2 x1 x2", "12ab", []string{"x1" + a, "x2" + b}, nil},
		{"a b b_time t", "ab21", []string{"a" + a, "b" + b}, nil},
		{"a b t t_b", "ab12", []string{"a" + a, "b" + b}, nil},
		{"a_ecu b_can time_can tout", "ab21", []string{"a_ecu" + a, "b_can" + b}, nil},
		{"a t1 t2", "a12", []string{"t2 0:0 1:10 2:20", "a" + a}, []string{"t1, t2 are of one length", "moves by"}},
		{"a t1 t2", "a11", []string{"t2 0:0 1:1 2:2", "a" + a}, nil},
		{"t t_oil p_oil", "12a", []string{"t_oil 0:0 1:10 2:20", "p_oil" + a}, nil},
	} {
		t.Run(c.names, func(t *testing.T) {
			var vectors [][]byte
			for i, name := range strings.Fields(c.names) {
				vectors = append(vectors, w.vector(name, values[c.contents[i]]...))
			}
			file := sourcetest.Open(t, Format{}, w.file(vectors...), sourcetest.Options{TimeUnit: "s"})
			sourcetest.Want(t, file, c.channels...)
			sourcetest.WantWarnings(t, file, c.warnings...)
		})
	}
}

func TestARateAndAStep(t *testing.T) {
	w := writers[0]
	open := func(step float64) *sourcetest.File {
		return sourcetest.Open(t, Format{}, w.file(w.vector("y", 7, 8), w.vector("Fs", 4), w.vector("Ts", step)), sourcetest.Options{})
	}
	sourcetest.WantWarnings(t, open(0.25))
	sourcetest.Want(t, open(2), "y 0:7 2:8")
	sourcetest.WantWarnings(t, open(2), "Fs = 4 and Ts = 2, which disagree")
}

func TestSamplesThatAreMatricesRunAlongTheLastDimension(t *testing.T) {
	w := writers[0]
	column := func(name string) []byte {
		return w.array(name, doubleClass, []int32{3, 1, 3}, w.element(9, []float64{1, 2, 3, 4, 5, 6, 7, 8, 9}))
	}
	for _, data := range [][]byte{
		w.file(w.structure("y", []string{"time", "signals"}, w.vector("", 0, 1, 2), w.structure("", []string{"values"}, column("")))),
		w.file(w.vector("tout", 0, 1, 2), column("y")),
	} {
		sourcetest.Want(t, sourcetest.Open(t, Format{}, data, sourcetest.Options{}), "y_1 0:1 1:4 2:7", "y_2 0:2 1:5 2:8", "y_3 0:3 1:6 2:9")
	}
}

func TestSimulationThatDidNotEnd(t *testing.T) {
	for _, steps := range []int32{0, 500} {
		file := sourcetest.Open(t, Format{}, append(modelica(writers[0], true, steps), 1, 2, 3), sourcetest.Options{})
		sourcetest.Want(t, file, modelicaChannels...)
		sourcetest.WantWarnings(t, file, "did not end")
	}
}

func TestRefusals(t *testing.T) {
	w := writers[0]
	newest := w.file()
	newest[125] = 2
	nested := w.vector("", 1, 2)
	for range maxDepth + 1 {
		nested = w.array("c", cellClass, []int32{1, 1}, nested)
	}
	rotten := w.file(w.compressed(w.vector("y", 1, 2, 3)))
	rotten[len(rotten)-1]++
	for _, c := range []struct {
		name, phrase string
		data         []byte
	}{
		{"version 7.3 without its HDF5", "no HDF5 superblock", newest},
		{"no time", "--rate", w.file(w.vector("y", 3, 1, 2))},
		{"only an object", "Structure with time", w.file(w.element(matrixElement, w.element(6, uint32(opaqueClass), uint32(0)), w.element(1, "out")))},
		{"complex numbers", "complex", w.file(w.array("z", 0x800|doubleClass, []int32{2, 1}))},
		{"too few values", "has 16 bytes", w.file(w.array("y", doubleClass, []int32{1 << 30, 1}, w.element(9, 1.0, 2.0)))},
		{"endless cells", "cut short", w.file(w.array("c", cellClass, []int32{1 << 30, 4}))},
		{"an overflowing size", "claims the size", w.file(w.array("y", doubleClass, []int32{1 << 30, 1 << 30, 1 << 30}))},
		{"deep nesting", "nested", w.file(nested)},
		{"a false unpacked size", "claims to unpack", w.file(w.compressed(w.pack(uint32(matrixElement), uint32(1<<28))))},
		{"a wrong checksum", "cannot be unpacked", rotten},
		{"a huge matrix of version 4", "cut short", w.old("y", 0, 1<<20, 1<<10, 1.0)},
	} {
		t.Run(c.name, func(t *testing.T) { sourcetest.WantRefusal(t, Format{}, c.data, c.phrase) })
	}
}

// The files are from ../hdf5/testdata/make.py.
func TestVersion73(t *testing.T) {
	file := sourcetest.Open(t, Format{}, sourcetest.Gunzip(t, "testdata/variables.mat.gz"), sourcetest.Options{TimeUnit: "s"})
	sourcetest.Want(t, file, "motor.on 0:1 0.5:0 1:1", "rows_1 0:1 0.5:2 1:3", "rows_2 0:4 0.5:5 1:6", "state 0:'idle' 0.5:'run' 1:'idle'",
		"y_1 0:1 0.5:3 1:5", "y_2 0:2 0.5:4 1:6")
	sourcetest.WantWarnings(t, file, "complex numbers are not read: left out z")
	file = sourcetest.Open(t, Format{}, sourcetest.Gunzip(t, "testdata/simulink.mat.gz"), sourcetest.Options{})
	sourcetest.Want(t, file, "speed [rpm] 0:1 0.5:1.5 1:2", "torque 0:2 0.5:2.5 1:3")
}

func TestEveryTruncationIsRefused(t *testing.T) {
	whole := tools(writers[0])[1].data
	for size := range len(whole) {
		if sourcetest.ReadAll(t, Format{}, whole[:size], sourcetest.Options{}) == nil {
			t.Fatalf("%d of %d bytes were accepted", size, len(whole))
		}
	}
}

func FuzzMAT(f *testing.F) {
	seeds := [][]byte{sourcetest.Gunzip(f, "testdata/variables.mat.gz"), sourcetest.Gunzip(f, "testdata/simulink.mat.gz")}
	for _, w := range writers {
		for _, s := range slices.Concat(variables(w), tools(w)) {
			seeds = append(seeds, s.data)
		}
	}
	sourcetest.Fuzz(f, Format{}, seeds...)
}
