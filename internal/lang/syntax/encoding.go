package syntax

import (
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

// ToUTF8 converts a file that a person has written from the encodings that Windows editors save.
// Such a file nearly always starts with an ASCII character, so a zero in its first two bytes means UTF-16.
func ToUTF8(src []byte) []byte {
	var from encoding.Encoding
	switch {
	case len(src) >= 2 && (src[0] == 0xFF && src[1] == 0xFE || src[1] == 0):
		from = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case len(src) >= 2 && (src[0] == 0xFE && src[1] == 0xFF || src[0] == 0):
		from = unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	case !utf8.Valid(src):
		from = charmap.Windows1252
	default:
		return src
	}
	recoded, _ := from.NewDecoder().Bytes(src) // these decoders replace what they cannot read
	return recoded
}
