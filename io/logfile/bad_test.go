package logfile

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
)

// endless repeats a text for ever.
type endless string

func (e endless) Read(p []byte) (int, error) {
	return copy(p, bytes.Repeat([]byte(e), max(1, len(p)/len(e)))), nil
}

func gzipped(text string) string {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	_, _ = io.WriteString(w, text) // memory does not fail
	w.Close()
	return b.String()
}

func TestBadInput(t *testing.T) {
	noise := make([]byte, 5000)
	_, _ = rand.NewChaCha8([32]byte{}).Read(noise) // never fails
	packed := gzipped(longLog("t,v", elapsedRow))
	for _, c := range []struct{ flags, text, says string }{
		{"", "", "empty"},
		{"", "\n\n", "no rows"},
		{"", "time,v\n", "no rows"},
		{"", `[{"t":0,"v":1},{"t":1,"v":2}]`, "each line is one object"},
		{"", "time,v\n0,1\n", "two rows"},
		{"", "time,v\n3,1\n3,2\n", "two rows"},
		{"", "\x89PNG\r\n\x1a\n", "picture"},
		{"", string(noise), "not a log"},
		{"", "PK\x03\x04 and no more", "damaged"},
		{"", packed[:len(packed)/2], "cut short"},
		{"", "t,v\n0,1\n1e30,2\n", "line 3: the time is too large"},
		{"", "t,v\n0,1\n1e9999,2\n", "too large"},
		{"", "t" + strings.Repeat(",v", 20_001) + "\n0" + strings.Repeat(",1", 20_001) + "\n", "columns"},
		{"--rate 1", "\xff\n", "no rows"},
		{"--time duration", "1 1\n-1 2\n", "line 2"},
		{"--time end", "-1 1\n1 2\n", "negative"},
		{"--time middle", "t,v\n0,1\n1,2\n", "--time cannot be"},
		{"--rate 0", "1\n2\n", "--rate cannot be"},
		{"--encoding klingon", "t,v\n0,1\n1,2\n", "--encoding"},
		{"--header-line 9", "t,v\n0,1\n1,2\n", "no rows"},
	} {
		o := parseFlags(t, c.flags)
		_, whole := Read(t.Context(), "log", strings.NewReader(c.text), o)
		_, streamed := spellStream(t, pipe{strings.NewReader(c.text)}, o)
		for _, err := range []error{whole, streamed} {
			if err == nil || !strings.HasPrefix(err.Error(), "log: ") || !strings.Contains(err.Error(), c.says) {
				t.Errorf("%.30q: got %v, want %q", c.text, err, c.says)
			}
		}
	}
}

func elapsedRow(i int) string { return elapsed(i) + ",1" }

func TestEndlessInputIsRefused(t *testing.T) {
	for _, source := range []func() io.Reader{
		func() io.Reader { return endless("1,") },
		func() io.Reader { return endless("word\n") },
		func() io.Reader { return endless("\n") },
		func() io.Reader { return io.MultiReader(strings.NewReader(longLog("t,v", elapsedRow)), endless("9")) },
	} {
		_, whole := Read(t.Context(), "log", source(), Options{})
		_, streamed := spellStream(t, source(), Options{})
		for _, err := range []error{whole, streamed} {
			if err == nil || !strings.Contains(err.Error(), "not a log") {
				t.Errorf("got %v", err)
			}
		}
	}
}

func TestErrorsKeepTheirCause(t *testing.T) {
	if _, err := Load(t.Context(), "nowhere.csv", Options{}); !errors.Is(err, fs.ErrNotExist) || strings.Count(err.Error(), "nowhere.csv") != 1 {
		t.Errorf("a missing file: %v", err)
	}
	if _, err := Load(t.Context(), "testdata", Options{}); err == nil {
		t.Error("a folder reads as a log")
	}
	broken := errors.New("cable pulled")
	if _, err := Read(t.Context(), "log", io.MultiReader(strings.NewReader("t,v\n0,1\n1,2\n"), iotest.ErrReader(broken)), Options{}); !errors.Is(err, broken) {
		t.Errorf("a failed read: %v", err)
	}
}

func TestProgressAndCancel(t *testing.T) {
	text := string(noisyLog(200_000, elapsed))
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var last int64
	_, err := Read(ctx, "log", strings.NewReader(text), Options{Progress: func(done, total int64) {
		last = done
		if total != int64(len(text)) {
			t.Errorf("total = %d", total)
		}
		cancel()
	}})
	if !errors.Is(err, context.Canceled) || last == 0 || last > int64(len(text))/2 {
		t.Errorf("got %v after %d bytes", err, last)
	}
}

// FuzzText checks that any text is either refused or read as a sound log, alike in every way.
func FuzzText(f *testing.F) {
	paths, _ := filepath.Glob("testdata/forms/*") // the pattern is valid
	flags := []string{"", "--rate 10", "--time end", "--time duration", "--time-jumps sort", "--time-jumps join", "--layout long", "--layout paired",
		"--header-line 2", "--data-line 3", "--time-column 2+1", "--separator spaces", "--text-columns 1", "--name-column 2 --value-column 1", "--empty missing"}
	for i, path := range paths {
		if data, err := os.ReadFile(path); err == nil && binaryFormat(data) == nil {
			f.Add(string(data), uint8(0))
			f.Add(string(data), uint8(i))
		}
	}
	f.Fuzz(func(t *testing.T, text string, choice uint8) {
		if binaryFormat([]byte(text)) != nil {
			t.Skip("the binary formats have their own targets")
		}
		checkSound(t, text, parseFlags(t, flags[int(choice)%len(flags)]))
	})
}

func checkSound(t *testing.T, text string, o Options) {
	piped, pipeErr := spellStream(t, pipe{strings.NewReader(text)}, o)
	file, err := Read(t.Context(), "log", strings.NewReader(text), o)
	if err != nil {
		return
	}
	if file.Log.Span.Length() <= 0 || len(file.Log.Channels) == 0 {
		t.Fatalf("span %v, channels %v", file.Log.Span, file.Log.Channels)
	}
	names := map[string]bool{"": true}
	for i, channel := range file.Log.Channels {
		series, _ := file.Log.Series(t.Context(), i)
		if names[channel.Name] || !slices.IsSorted(series.Stamps) || len(series.Stamps) != len(series.Values) {
			t.Fatalf("channel %q: %v", channel.Name, series)
		}
		names[channel.Name] = true
	}
	// A pipe cannot know that a line is the last, or look ahead at one that is open.
	if want := spellLog(t, file.Log); pipeErr == nil && strings.HasSuffix(text, "\n\n") && !strings.Contains(text, `"`) && o.Rate == "" && piped != want {
		t.Fatalf("from a pipe\n got %s\nwant %s", piped, want)
	}
}
