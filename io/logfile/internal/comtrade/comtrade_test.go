package comtrade

import (
	"encoding/binary"
	"math"
	"strings"
	"testing"
	"time"

	"zonescope/io/logfile/internal/source/sourcetest"
)

func le(values ...any) []byte { return sourcetest.Pack(binary.LittleEndian, values...) }

// configuration has one analog and one digital channel.
func configuration(rates, coding string) string {
	return strings.ReplaceAll("Yard,Relay,2013\n2,1A,1D\n1,IA,A,Line,kA,0.5,1,0,-32767,32767,400,1,P\n1,trip,,,0\n50\n"+rates+
		"\n03/02/2020,10:00:00.250000\n03/02/2020,10:00:00.500000\n"+coding+"\n1000\n-5h30,-5h30\nB,3\n", "\n", "\r\n")
}

func combined(rates, coding string, data []byte) []byte {
	return le("--- file type: CFG ---\r\n", configuration(rates, coding), "--- file type: HDR ---\r\nany\r\n--- file type: DAT "+coding+" ---\r\n", data)
}

const fourHertz = "1\n4,3"

func binarySamples[T any](first, missing, last T) []byte {
	return le([]uint32{1, 0}, first, uint16(0), []uint32{2, 250}, missing, uint16(1), []uint32{3, 500}, last, uint16(2))
}

var samples = map[string][]byte{
	"ASCII":    []byte("1,0,-4,0\r\n2, 250, 99999, 1\r\n3,500,6,0\r\n\x1a"),
	"BINARY":   binarySamples[int16](-4, math.MinInt16, 6),
	"BINARY32": binarySamples[int32](-4, math.MinInt32, 6),
	"FLOAT32":  binarySamples[float32](-4, -math.MaxFloat32, 6),
}

func TestCodings(t *testing.T) {
	for coding, data := range samples {
		for _, rates := range []string{fourHertz, "0\n0,3"} {
			for _, file := range []*sourcetest.File{
				sourcetest.Open(t, Format{}, combined(rates, coding, data), sourcetest.Options{}),
				sourcetest.Open(t, Format{}, []byte(configuration(rates, coding)), sourcetest.Options{Beside: data}),
			} {
				sourcetest.Want(t, file, "IA [kA] 0:-1 0.25:NaN 0.5:4", "trip 0:0 0.25:1 0.5:0")
				sourcetest.WantWarnings(t, file)
				if got := file.Origin.Format(time.RFC3339Nano); got != "2020-02-03T10:00:00.25-05:30" {
					t.Errorf("the record starts at %s", got)
				}
			}
		}
	}
}

func TestSeveralRates(t *testing.T) {
	data := []byte("1,,0,0\n2,,2,0\n3,,4,0\n4,,6,1\n5,,8,1\n")
	for _, rates := range []string{"2\n10,3\n1,5", "2\n10,3\n1,2"} {
		file := sourcetest.Open(t, Format{}, combined(rates, "ASCII", data), sourcetest.Options{})
		sourcetest.Want(t, file, "IA [kA] 0:1 0.1:2 0.2:3 1.2:4 2.2:5", "trip 0:0 0.1:0 0.2:0 1.2:1 2.2:1")
	}
}

func TestRevision1991WithManyDigitalChannels(t *testing.T) {
	text := "Yard,1\n17,0A,17D\n" + strings.Repeat("1,,0\n", 17) + "60\n1\n1,2\n03/02/95,00:00:00.0\n03/02/95,00:00:00.0\nbinary\n"
	file := sourcetest.Open(t, Format{}, []byte(text), sourcetest.Options{Beside: le([]uint32{1, 0}, []uint16{1 << 15, 0}, []uint32{2, 0}, []uint16{0, 1})})
	for channel, want := range map[int][2]float64{0: {0, 0}, 15: {1, 0}, 16: {0, 1}} {
		if series, err := file.Log.Series(t.Context(), channel); err != nil || [2]float64(series.Values) != want {
			t.Errorf("channel %d is %v, %v", channel, series.Values, err)
		}
	}
	if got := file.Origin.Format(time.DateOnly); got != "1995-03-02" {
		t.Errorf("the record is of %s", got)
	}
}

func TestLooseSectionMarks(t *testing.T) {
	data := strings.NewReplacer("--- file type:", "-- File Type ").Replace(string(combined(fourHertz, "ASCII", samples["ASCII"])))
	sourcetest.Want(t, sourcetest.Open(t, Format{}, []byte(data), sourcetest.Options{}), "IA [kA] 0:-1 0.25:NaN 0.5:4", "trip 0:0 0.25:1 0.5:0")
}

func TestTimeFactorWithoutARevision(t *testing.T) {
	text := strings.Replace(configuration("0\n0,3", "ASCII"), ",2013", "", 1)
	file := sourcetest.Open(t, Format{}, []byte(text), sourcetest.Options{Beside: []byte("1,0,0,0\n2,250,2,0\n3,500,4,1\n")})
	sourcetest.Want(t, file, "IA [kA] 0:1 0.25:2 0.5:3", "trip 0:0 0.25:0 0.5:1")
}

func TestCodePage(t *testing.T) {
	text := []byte(strings.Replace(configuration(fourHertz, "ASCII"), ",IA,", ",Ia\xd2\xcd,", 1))
	sourcetest.WantWarnings(t, sourcetest.Open(t, Format{}, text, sourcetest.Options{Beside: samples["ASCII"]}), "not UTF-8")
	file := sourcetest.Open(t, Format{}, text, sourcetest.Options{Beside: samples["ASCII"], Encoding: "windows-1251"})
	sourcetest.Want(t, file, "IaТН [kA] 0:-1 0.25:NaN 0.5:4", "trip 0:0 0.25:1 0.5:0")
}

func TestAFaultStaysInItsChannel(t *testing.T) {
	text := "a,b,1999\n8,0A,8D\n" + strings.Repeat("1,,0\n", 8) + "60\n1\n1,2\n,\n,\nASCII\n"
	file := sourcetest.Open(t, Format{}, []byte(text), sourcetest.Options{Beside: []byte("1,0,1,1,1,1,1,1,1,1\n2,0,?,0,0,0,0,0,0,0\n")})
	for channel := range 8 {
		if series, err := file.Log.Series(t.Context(), channel); (err != nil) != (channel == 0) || err == nil && [2]float64(series.Values) != [2]float64{1, 0} {
			t.Errorf("channel %d is %v, %v", channel, series.Values, err)
		}
	}
}

func TestRefusals(t *testing.T) {
	for phrase, data := range map[string][]byte{
		"lacks its samples":           []byte(configuration(fourHertz, "ASCII")),
		"ends before an analog":       []byte("a,b\n9,9A,0D\n"),
		"3 of the 9 samples":          combined("1\n4,9", "BINARY", samples["BINARY"]),
		"do not have the 1 analog":    combined(fourHertz, "BINARY", samples["BINARY32"]),
		"does not have the 4 fields":  combined(fourHertz, "ASCII", []byte("1,0,1,0,0\n")),
		"\"2\" in the place of 0 or":  combined(fourHertz, "ASCII", []byte("1,0,1,2\n2,0,1,0\n3,0,1,0\n")),
		"should be ASCII":             combined(fourHertz, "MORSE", nil),
		"ends before its DAT section": combined(fourHertz, "ASCII", nil)[:99],
	} {
		t.Run(phrase, func(t *testing.T) { sourcetest.WantRefusal(t, Format{}, data, phrase) })
	}
}

func FuzzCOMTRADE(f *testing.F) {
	seeds := [][]byte{combined("2\n10,1\n1,3", "ASCII", samples["ASCII"])}
	for coding, data := range samples {
		seeds = append(seeds, combined(fourHertz, coding, data), combined("0\n0,3", coding, data))
	}
	sourcetest.Fuzz(f, Format{}, seeds...)
}
