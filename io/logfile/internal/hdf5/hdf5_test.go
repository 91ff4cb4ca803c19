package hdf5

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"testing"

	"zonescope/io/logfile/internal/source/sourcetest"
)

// The files are h5py's, from testdata/make.py. The old ones have its default structures, and the new ones the latest.
var ages = []string{"old", "new"}

func load(t testing.TB, name string) []byte { return sourcetest.Gunzip(t, "testdata/"+name+".h5.gz") }

func openRoot(t *testing.T, name string) (*Reader, *Object) {
	t.Helper()
	data := load(t, name)
	r, err := NewReader(t.Context(), io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data))))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if r.Err != nil {
			t.Error(r.Err)
		}
	})
	return r, r.Object(r.Root)
}

func TestEveryStorageAlongEveryAxis(t *testing.T) {
	for _, age := range ages {
		r, root := openRoot(t, "storage-"+age)
		indexes := map[uint64]bool{}
		for _, link := range root.Links {
			d := r.Object(link.Address).Dataset
			indexes[d.index] = true
			for axis := range d.Dims {
				t.Run(fmt.Sprint(age, " ", link.Name, " ", axis), func(t *testing.T) { checkRamp(t, d, axis) })
			}
		}
		if want := map[string]int{"old": 1, "new": 6}[age]; len(indexes) != want {
			t.Errorf("the %s file has the indexes %v", age, indexes)
		}
	}
}

// checkRamp reads all lanes at once, each but for as many last elements as its number leaves over 3.
func checkRamp(t *testing.T, d *Dataset, axis int) {
	rows, inner := d.Dims[axis], product(d.Dims[axis+1:])
	lanes := make([]Lane, d.Count()/rows)
	got, want := make([][]float64, len(lanes)), make([][]float64, len(lanes))
	for i := range int64(len(lanes)) {
		lanes[i] = Lane{Index: i, Limit: rows - i%3, Take: func(element []byte) { got[i] = append(got[i], d.Type.Field.Number(element)) }}
		for row := range lanes[i].Limit {
			want[i] = append(want[i], float64(((i/inner*rows+row)*inner+i%inner)%251))
		}
	}
	if err := d.Scan(t.Context(), axis, lanes); err != nil || !slices.EqualFunc(got, want, slices.Equal) {
		t.Errorf("got %.200s, %v", fmt.Sprint(got), err)
	}
}

func TestUnshuffleOfAnySize(t *testing.T) {
	for shuffled, size := range map[string]int{"aAbB!": 2, "aAbBcCdDeEfF!!": 6} {
		if got, want := string(unshuffle(nil, []byte(shuffled), size)), "abcdef"[:size]+"ABCDEF"[:size]+shuffled[2*size:]; got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestUnwrittenElementsHaveTheFillValue(t *testing.T) {
	for _, age := range ages {
		r, root := openRoot(t, "sparse-"+age)
		for i, written := range [][]int{{3, 140_000, 199_998}, nil} {
			d := r.Object(root.Links[i].Address).Dataset
			want := slices.Repeat([]float64{-1}, int(d.Count()))
			for _, at := range written {
				want[at] = float64(at % 251)
			}
			if got := (&Attribute{Type: d.Type, data: r.Elements(d, d.Count())}).Numbers(); !slices.Equal(got, want) {
				t.Errorf("the %s %s is misread", age, root.Links[i].Name)
			}
		}
	}
}

func TestManyLinksAndAttributes(t *testing.T) {
	for _, age := range ages {
		_, root := openRoot(t, "crowded-"+age)
		for i := range 120 {
			if got := root.Attribute(fmt.Sprint("attribute", i)).Numbers(); !slices.Equal(got, []float64{float64(i)}) {
				t.Fatalf("the %s attribute %d is %v", age, i, got)
			}
			if got := root.Links[i].Name; got[80:] != fmt.Sprint(i) {
				t.Fatalf("the %s link %d is %q", age, i, got)
			}
		}
	}
}

func TestSignals(t *testing.T) {
	for _, age := range []string{"old", "v2", "new"} {
		file := sourcetest.Open(t, Format{}, load(t, "signals-"+age), sourcetest.Options{})
		sourcetest.Want(t, file,
			"count 0:1 2:5", "at.pos[0] 0:1 2:3", "at.pos[1] 0:2 2:4", "tag 0:'ab' 2:'abc'",
			"gear 0:0='P' 0.5:3='D' 1:7", "on 0:1 0.5:0 1:1", "speed [rpm] 0:1 0.5:2 1:3", "state 0:'kühl' 0.5:'warm' 1:'kühl'",
			"x [mm] 0:1 0.5:2 1:3", "y [mm] 0:4 0.5:5 1:6",
			"fast_1 1:1 1.0001:3 1.0002:5 1.0003:7", "fast_2 1:2 1.0001:4 1.0002:6 1.0003:8", "u 0:5 0.5:NaN 1:15 1.5:20")
		sourcetest.WantWarnings(t, file, "complex numbers are not read: left out spectrum")
	}
}

func TestEachSeriesFindsItsTime(t *testing.T) {
	file := sourcetest.Open(t, Format{}, load(t, "pairs"), sourcetest.Options{TimeUnit: "s"})
	sourcetest.Want(t, file, "a 0:1 1:2", "b 0:3 2:4", "c 0:5 3:6")
	sourcetest.WantWarnings(t, file)
}

func TestUnitsScalesAndTimesNearASeries(t *testing.T) {
	file := sourcetest.Open(t, Format{}, load(t, "neighbours"), sourcetest.Options{})
	sourcetest.Want(t, file, "a [rpm] 0:1 0.0005:2", "b 0:1 0.002:2", "data [V] 1:1.5 1.25:2", "c [Volt] 1:1 1.5:3", "e 0:1 0.1:2", "d 0:1 0.01:2 0.03:3")
	sourcetest.WantWarnings(t, file, "so e takes the rate in metadata, d takes the time in axes", "without the attributes gain = 5 of b")
}

func TestDamage(t *testing.T) {
	for _, age := range ages {
		data := load(t, "signals-"+age)
		for _, size := range []int{20, 100, len(data) - 1} {
			sourcetest.WantRefusal(t, Format{}, data[:size], "cut short")
		}
	}
	data := load(t, "signals-new")
	data[bytes.Index(data, []byte("speed"))]++
	sourcetest.WantRefusal(t, Format{}, data, "checksum")
	if _, err := checkFletcher([]byte{1, 2, 3, 0, 0, 0, 0}); err == nil {
		t.Error("a wrong checksum of a chunk is accepted")
	}
}

func FuzzHDF5(f *testing.F) {
	verifies = false
	defer func() { verifies = true }()

	var seeds [][]byte
	for _, name := range []string{"signals-old", "signals-new", "storage-old", "storage-new", "pairs", "neighbours"} {
		seeds = append(seeds, load(f, name))
	}
	sourcetest.Fuzz(f, Format{}, seeds...)
}
