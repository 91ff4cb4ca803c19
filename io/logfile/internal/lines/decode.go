package lines

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

// Encoding is how the characters of a text are stored.
type Encoding struct {
	// Name is "" for a text that is UTF-8 or, where its bytes are not valid as
	// that, Windows-1252. Separators and digits are the same in both.
	Name    string
	mark    int               // the length of the byte-order mark
	charset encoding.Encoding // nil where the bytes pass as they are
}

// Detect finds the encoding of the text that starts with head, unless it is given.
func Detect(head []byte, given string) (Encoding, error) {
	const telling = 1024 // a logger may leave the rest of its file zeroed
	head = head[:min(len(head), telling)]
	found := sniff(head)
	if given == "" || strings.EqualFold(given, found.Name) {
		if found.charset == nil && isBinary(head) {
			return found, errors.New("this is not a log: it is neither text nor MDF, TDMS, Parquet or .xlsx")
		}
		return found, nil
	}
	charset, err := htmlindex.Get(given)
	if err != nil {
		return found, fmt.Errorf("--encoding %s is unknown: use a name such as utf-8, utf-16le, windows-1252 or shift_jis", given)
	}
	name, _ := htmlindex.Name(charset) // it came from the index
	if strings.EqualFold(given, "utf-16") && strings.HasPrefix(found.Name, "utf-16") {
		return found, nil
	}
	return Encoding{name, found.mark, charset}, nil
}

func sniff(head []byte) Encoding {
	little := Encoding{"utf-16le", 2, unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)}
	big := Encoding{"utf-16be", 2, unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)}
	switch text := string(head[:min(len(head), 4)]); {
	case strings.HasPrefix(text, "\xef\xbb\xbf"):
		return Encoding{"utf-8", 3, nil}
	case text == "\xff\xfe\x00\x00":
		return Encoding{"utf-32le", 4, utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)}
	case text == "\x00\x00\xfe\xff":
		return Encoding{"utf-32be", 4, utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)}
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

// isBinary tells whether head has more control characters than noise on a serial line leaves.
func isBinary(head []byte) bool {
	controls := 0
	for _, c := range head {
		if c != 0 && c < ' ' && !bytes.ContainsRune([]byte("\t\n\v\f\r\x1a\x1b"), rune(c)) {
			controls++
		}
	}
	return controls > 8 && controls > len(head)/25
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
