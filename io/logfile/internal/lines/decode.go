package lines

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

// Encoding is how the characters of a text are stored.
type Encoding struct {
	// Name is "" for a text that is UTF-8 or, where its bytes are not valid as
	// that, Windows-1252. Separators and digits are the same in both.
	Name string
	// Doubt is a word as it is read, if the code page is a guess that the user should check.
	Doubt   string
	mark    int               // the length of the byte-order mark
	charset encoding.Encoding // nil where the bytes pass as they are
}

// Detect finds the encoding of the text that starts with head, unless it is given.
func Detect(head []byte, given string) (Encoding, error) {
	const telling = 1024 // a logger may leave the rest of its file zeroed
	found := sniff(head[:min(len(head), telling)])
	if given == "" || strings.EqualFold(given, found.Name) {
		if found.charset == nil && isBinary(head) {
			return found, errors.New("this is a binary file of an unknown kind, not a log that can be read: export it as CSV from the program that wrote it")
		}
		if found.Name == "" {
			found = guessCodePage(head)
		}
		return found, nil
	}
	charset, name := lookUp(given)
	if charset == nil {
		return found, fmt.Errorf("--encoding %s is unknown: use a name such as utf-8, utf-16le, windows-1252 or shift_jis", given)
	}
	if strings.EqualFold(given, "utf-16") && strings.HasPrefix(found.Name, "utf-16") {
		return found, nil
	}
	return Encoding{Name: name, mark: found.mark, charset: charset}, nil
}

func sniff(head []byte) Encoding {
	little := Encoding{Name: "utf-16le", mark: 2, charset: unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)}
	big := Encoding{Name: "utf-16be", mark: 2, charset: unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)}
	switch text := string(head[:min(len(head), 4)]); {
	case strings.HasPrefix(text, "\xef\xbb\xbf"):
		return Encoding{Name: "utf-8", mark: 3}
	case text == "\xff\xfe\x00\x00":
		return Encoding{Name: "utf-32le", mark: 4, charset: utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)}
	case text == "\x00\x00\xfe\xff":
		return Encoding{Name: "utf-32be", mark: 4, charset: utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)}
	case strings.HasPrefix(text, "\xff\xfe"):
		return little
	case strings.HasPrefix(text, "\xfe\xff"):
		return big
	}
	// Without a mark, UTF-16 shows by the zeros in every other byte of its digits.
	var zeros [2]int
	for i, c := range head {
		if c == 0 {
			zeros[i%2]++
		}
	}
	little.mark, big.mark = 0, 0
	switch {
	case zeros[1] > len(head)/3 && zeros[0] <= len(head)/20:
		return little
	case zeros[0] > len(head)/3 && zeros[1] <= len(head)/20:
		return big
	}
	return Encoding{}
}

// isBinary reports whether head has more control characters than noise on a serial line leaves.
// Some formats start with text, and some are mostly zeros, so its second half is judged apart.
func isBinary(head []byte) bool {
	count := func(b []byte) (controls, strange int) {
		for _, c := range b {
			if c != 0 && c < ' ' && !strings.ContainsRune("\t\n\v\f\r\x1a\x1b", rune(c)) {
				controls++
			} else if c == 0 || c > '~' {
				strange++
			}
		}
		return controls, controls + strange
	}
	start := head[:min(len(head), 1024)]
	if controls, strange := count(start); controls > 8 && controls > len(start)/25 || controls > 1 && strange > len(start)/2 && bytes.IndexByte(start[:min(len(start), 16)], 0) >= 0 {
		return true
	}
	head = bytes.TrimRight(head[:min(len(head), 8192)], "\x00")
	controls, strange := count(head[len(head)/2:])
	return controls > max(1, len(head)/1000) && strange > len(head)/16
}

// Decode reads source, from its start, as text.
func (e Encoding) Decode(source io.Reader) (io.Reader, error) {
	if _, err := io.CopyN(io.Discard, source, int64(e.mark)); err != nil {
		return nil, err
	}
	if e.charset == nil {
		return source, nil
	}
	return transform.NewReader(source, e.charset.NewDecoder()), nil
}
