package lines

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"

	"zonescope/io/logfile/internal/guess"
)

// ErrBinary reports a file that is no text.
var ErrBinary = errors.New("this is a binary file of an unknown kind, not a log that can be read: export it as CSV from the program that wrote it")

// Encoding is how the characters of a text are stored.
type Encoding struct {
	// Name is "" for a text that is UTF-8 or, where its bytes are not valid as
	// that, Windows-1252. Separators and digits are the same in both.
	Name string
	// Second is the code page that came second, if the first is a guess that the user
	// should check. Example is a word as each of the two has it.
	Second  string
	Example [2]string
	mark    int               // the length of the byte-order mark
	charset encoding.Encoding // nil where the bytes pass as they are
}

// Report warns of a code page that has a close second.
func (e Encoding) Report(account *guess.Account) {
	if e.Second != "" {
		account.Suggest(fmt.Sprintf("the text is not UTF-8: as %s it has %s, but as %s %s; the first is taken", e.Name, guess.Quote(e.Example[0]), e.Second, guess.Quote(e.Example[1])),
			guess.Encoding, e.Name, e.Second, "")
	}
}

// Detect finds the encoding of the text that starts with head, unless it is given.
func Detect(head []byte, given string) (Encoding, error) {
	const telling = 1024 // a logger may leave the rest of its file zeroed
	found := sniff(head[:min(len(head), telling)])
	if given == "" || strings.EqualFold(given, found.Name) {
		if found.charset == nil && startsBinary(head) || found.hasBinaryPart(head) {
			return found, ErrBinary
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
	found = Encoding{Name: name, mark: found.mark, charset: charset}
	if found.hasBinaryPart(head) {
		return found, fmt.Errorf("as %s, %w", name, ErrBinary)
	}
	return found, nil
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

// isControl reports whether a character is one that no text has.
func isControl(r rune) bool {
	return r > 0 && r < ' ' && !strings.ContainsRune("\t\n\v\f\r\x1a\x1b", r)
}

// HasControls reports whether a line has several such characters.
func HasControls(line string) bool {
	return strings.IndexFunc(line, isControl) != strings.LastIndexFunc(line, isControl)
}

// startsBinary reports whether head starts with more control characters than noise on a serial line leaves, or mostly with zeros.
func startsBinary(head []byte) bool {
	start := head[:min(len(head), 1024)]
	controls, strange := 0, 0
	for _, c := range start {
		if isControl(rune(c)) {
			controls++
		} else if c == 0 || c > '~' {
			strange++
		}
	}
	return controls > 8 && controls > len(start)/25 || controls > 1 && controls+strange > len(start)/2 && bytes.IndexByte(start[:min(len(start), 16)], 0) >= 0
}

// hasBinaryPart reports whether much of head is no text in this encoding, as where a format has
// a header of text before its numbers. It judges short pieces, so that a burst of noise spoils only one.
func (e Encoding) hasBinaryPart(head []byte) bool {
	const piece = 256
	head = bytes.TrimRight(head[min(e.mark, len(head)):], "\x00")
	wide := strings.HasPrefix(e.Name, "utf-16") || strings.HasPrefix(e.Name, "utf-32")
	if wide {
		head, _ = e.charset.NewDecoder().Bytes(head) // what does not decode is replaced
	}
	pieces, spoiled := 0, 0 // from the first spoiled one on
	for text := range slices.Chunk(head, piece) {
		controls, strange, digits := 0, 0, 0
		for _, c := range text {
			switch {
			case isControl(rune(c)):
				controls++
			case c == 0 || c > '~':
				strange++
			case c-'0' <= 9:
				digits++
			}
		}
		// Any two bytes are a character of UTF-16, and most are Chinese. A log in Chinese still has digits.
		if controls > 1 && controls+strange > len(text)/8 || wide && strange > len(text)*3/4 && digits == 0 && len(text) == piece {
			spoiled++
		}
		pieces += min(spoiled, 1)
	}
	return spoiled > 0 && 2*spoiled >= pieces && (spoiled > 1 || len(head) < 4*piece)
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
