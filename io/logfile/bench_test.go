package logfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"regexp"
	"testing"
	"time"
)

func noisyLog(rows int, stamp func(row int) string) []byte {
	random := rand.New(rand.NewPCG(1, 2))
	text := []byte("time,v,v_ref\n")
	for row := range rows {
		setPoint := 20 + 30*(row/25000%2)
		text = fmt.Appendf(text, "%s,%.10g,%d\n", stamp(row), float64(setPoint)+0.3*random.NormFloat64(), setPoint)
	}
	return text
}

func elapsed(row int) string { return fmt.Sprintf("%.10g", float64(row)/100) }

func BenchmarkRead(b *testing.B) {
	plain := noisyLog(1e6, elapsed)
	dated := noisyLog(1e6, func(row int) string {
		return time.UnixMilli(17e11 + 10*int64(row)).UTC().Format("2006-01-02T15:04:05.000Z")
	})
	run := func(name string, text []byte, read func(io.Reader) error) {
		b.Run(name, func(b *testing.B) {
			b.SetBytes(int64(len(text)))
			b.ReportAllocs()
			for b.Loop() {
				if err := read(bytes.NewReader(text)); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
	load := func(r io.Reader) error { _, err := Read(b.Context(), "log", r, Options{}); return err }
	run("summary", plain, func(r io.Reader) error { _, err := Summarize(b.Context(), "log", r, Options{}); return err })
	run("load", plain, load)
	run("stream", plain, func(r io.Reader) error {
		stream, err := NewStream(b.Context(), "log", r, Options{Expect: allChannels})
		if err != nil {
			return err
		}
		defer stream.Close()
		for stream.Select(allChannels(stream.Header())); err == nil; {
			_, err = stream.Next()
		}
		return pick(errors.Is(err, io.EOF), nil, err)
	})
	run("load/json", regexp.MustCompile(`(?m)^([^,]*),([^,]*),(.*)$`).ReplaceAll(plain[bytes.IndexByte(plain, '\n')+1:], []byte(`{"time":$1,"v":$2,"v_ref":$3}`)), load)
	run("load/crlf", bytes.ReplaceAll(plain, []byte("\n"), []byte("\r\n")), load)
	run("load/dates", dated, load)
	run("load/1000 rows", noisyLog(1000, elapsed), load)
}
