package logfile

import (
	"archive/zip"
	"bytes"
	"encoding/hex"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"
	"github.com/pierrec/lz4/v4"
	"github.com/ulikunitz/xz"

	"zonescope/engine/signal"
	"zonescope/internal/logpath"
	"zonescope/internal/store"
)

const (
	smallLog, smallSignal = "time [s],v\n0,1\n1,2\n", "v | 0: 1 | 1: 2 | 2"
	// smallLogInBzip2 is spelled out, since Go has no writer for it.
	smallLogInBzip2 = "425a683931415926535951430bc9000008db80001040047000000a02220d00200031000008219a06a178a1da89669dd2481f17724538509051430bc9"

	smallDump = "$timescale 1 s $end $var real 1 ! v $end $enddefinitions $end #0 r1 ! #1 r2 !\n"
	// The two files of a COMTRADE record.
	smallConfiguration = "a,b,1999\n1,1A,0D\n1,v,,,,0.5,0,0,0,9,1,1,P\n50\n1\n1,2\n1/1/2020,0:0:0.0\n1/1/2020,0:0:0.0\nASCII\n1\n"
	smallSamples       = "1,0,2\n2,1,4\n"
)

func packedBy[W io.WriteCloser](open func(io.Writer) (W, error)) func(string) string {
	return func(text string) string {
		var out strings.Builder
		w, _ := open(&out) // a writer to memory does not fail
		_, _ = io.WriteString(w, text)
		_ = w.Close()
		return out.String()
	}
}

// zipped takes names and contents in turn.
func zipped(files ...string) string {
	var out strings.Builder
	w := zip.NewWriter(&out)
	for file := range slices.Chunk(files, 2) {
		member, _ := w.Create(file[0])
		_, _ = io.WriteString(member, file[1])
	}
	_ = w.Close()
	return out.String()
}

var packers = map[string]func(string) string{
	"gzip": gzipped,
	"zstd": packedBy(func(w io.Writer) (*zstd.Encoder, error) { return zstd.NewWriter(w) }),
	"xz":   packedBy(xz.NewWriter),
	"lz4":  packedBy(func(w io.Writer) (*lz4.Writer, error) { return lz4.NewWriter(w), nil }),
	"zip":  func(text string) string { return zipped("notes.pdf", "", "__MACOSX/._log", "", "runs/log", text) },
}

func TestCompressions(t *testing.T) {
	bzip2, _ := hex.DecodeString(smallLogInBzip2)
	files := []string{string(bzip2), zipped("a.CFG", smallConfiguration, "a.DAT", smallSamples, "a.hdr", "words")}
	for _, pack := range packers {
		files = append(files, pack(smallLog), pack(smallDump), pack(gzipped(smallLog)), gzipped(pack(smallDump)))
	}
	for _, file := range files {
		if got := wantSameEveryWay(t, file, Options{}); got != smallSignal {
			t.Errorf("%.8q: got %s", file, got)
		}
	}
}

func TestCutCompressions(t *testing.T) {
	for name, pack := range packers {
		packed := pack(longLog("t,v", elapsedRow))
		for _, size := range []int{len(packed) / 2, len(packed) - 9} {
			if _, err := Read(t.Context(), "log", strings.NewReader(packed[:size]), Options{}); err == nil || !strings.Contains(err.Error(), "cut short") {
				t.Errorf("%s with %d of %d bytes: %v", name, size, len(packed), err)
			}
		}
	}
}

func TestBombsAreRefusedEarly(t *testing.T) {
	megabyte := strings.Repeat("\n", 1<<20)
	for _, name := range []string{"gzip", "zstd"} { // whose files may simply be joined
		bomb := strings.NewReader(strings.Repeat(packers[name](megabyte), 4000))
		content, err := logpath.CompressionOf([]byte(packers[name](smallLog))).Unpack(bomb, 0)
		if err != nil {
			t.Fatal(err)
		}
		if size, err := io.Copy(io.Discard, content); !errors.Is(err, logpath.ErrTooPacked) || size > 200<<20 {
			t.Errorf("%s: %v after %d MiB", name, err, size>>20)
		}
	}
	var claim bytes.Buffer
	w := zip.NewWriter(&claim)
	_, _ = w.CreateRaw(&zip.FileHeader{Name: "log", Method: zip.Deflate, UncompressedSize64: 1 << 33})
	_ = w.Close()
	if _, err := Read(t.Context(), "log", &claim, Options{}); !errors.Is(err, logpath.ErrTooPacked) {
		t.Errorf("zip: %v", err)
	}
}

func TestZipIsAFolder(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, content := range map[string]string{
		"runs.zip": zipped("run10.csv", smallLog, `cold\a.cfg`, smallConfiguration, "cold/a.dat", smallSamples, "run2.vcd.gz", gzipped(smallDump), "plan.toml", ""),
		"one.zip":  zipped("log", smallLog), "b.cfg": smallConfiguration, "b.dat": smallSamples, "c.cfg.gz": gzipped(smallConfiguration), "c.dat.gz": gzipped(smallSamples),
	} {
		if err := os.WriteFile(name, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	logs, skipped, err := logpath.Find([]string{"."})
	want := "b.cfg c.cfg.gz one.zip runs.zip/cold/a.cfg runs.zip/run2.vcd.gz runs.zip/run10.csv runs.zip/plan.toml"
	if got := filepath.ToSlash(strings.Join(slices.Concat(logs, skipped), " ")); got != want || err != nil {
		t.Fatalf("found %s, %v", got, err)
	}
	for _, path := range append(logs, "b.dat", "c.dat.gz", "runs.zip/cold/a.dat") {
		if file, err := Load(t.Context(), path, Options{}); err != nil || spellLog(t, file.Log) != smallSignal {
			t.Errorf("%s is misread: %v", path, err)
		}
	}
	if logs, _, _ := logpath.Find([]string{"runs.zip/cold"}); len(logs) != 1 || filepath.Base(logs[0]) != "a.cfg" {
		t.Errorf("the folder in the zip file holds %v", logs)
	}
	for path, phrase := range map[string]string{"runs.zip": "holds 3 logs", "runs.zip/absent.csv": "has no absent.csv"} {
		if _, err := Load(t.Context(), path, Options{}); err == nil || !strings.Contains(err.Error(), phrase) {
			t.Errorf("%s: %v", path, err)
		}
	}
}

func TestChangesHoldForEver(t *testing.T) {
	dump := "$timescale 1 s $end $scope module top $end $var wire 1 ! clk $end $enddefinitions $end "
	for i := range 20 {
		dump += "#" + strconv.Itoa(i) + " 1! "
	}
	file := read(t, dump+"#1000\n", Options{})
	if got := spellLog(t, file.Recorded); strings.Contains(got, " -") || !slices.Equal(file.Log.Prefixes, []string{"top."}) {
		t.Errorf("a clock that stops gives %s, with the prefixes %q", got, file.Log.Prefixes)
	}
}

func TestDropoutIsAHole(t *testing.T) {
	message := func(kind, body string) string { return string(rune(len(body))) + "\x00" + kind + body }
	at := func(millions byte) string { // of microseconds, roughly
		return message("D", "\x00\x00\x00\x00"+string(rune(16*millions))+"\x00\x00\x00\x00\x00\x07")
	}
	file := read(t, "ULog\x01\x12\x35\x01"+strings.Repeat("\x00", 8)+message("F", "m:uint64_t timestamp;uint8_t v;")+message("A", "\x00\x00\x00m")+
		at(1)+message("O", "\x05\x00")+at(2), Options{})
	column, err := file.Recorded.Column(t.Context(), 0)
	if err != nil {
		t.Fatal(err)
	}
	var holes []signal.Span
	for hole, err := range store.MarkedHoles(t.Context(), column, file.Log.Span) {
		if err != nil {
			t.Fatal(err)
		}
		holes = append(holes, hole)
	}
	if first := file.Log.Span.From; !slices.Equal(holes, []signal.Span{{From: first + 1, To: file.LastStamp}}) {
		t.Errorf("got the holes %v", holes)
	}
}

func FuzzUnpack(f *testing.F) {
	for _, pack := range packers {
		f.Add(pack(smallLog))
	}
	f.Add(zipped("a.cfg", smallConfiguration, "a.dat", smallSamples))
	f.Fuzz(func(t *testing.T, data string) {
		if _, err := Read(t.Context(), "log", strings.NewReader(data), Options{}); err != nil && strings.Contains(err.Error(), "runtime error") {
			t.Fatal(err)
		}
	})
}
