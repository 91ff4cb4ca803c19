package lines

import (
	"bytes"
	"cmp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
)

// lookUp finds a character set by a name of the web's, or else of IANA's, which has those of DOS.
func lookUp(name string) (charset encoding.Encoding, usual string) {
	if charset, err := htmlindex.Get(name); err == nil {
		usual, _ = htmlindex.Name(charset) // it came from the index
		return charset, usual
	}
	charset, _ = ianaindex.IANA.Encoding(name) // nil if it is unknown
	return charset, strings.ToLower(name)
}

// codePages lists, likeliest first, the letters beyond ASCII that one language has, or its scripts.
var codePages = []struct {
	name      string
	alphabets string
	scripts   []*unicode.RangeTable
}{
	{name: "windows-1252", alphabets: "äöüßéø àâæçéèêëîïôœùûü áéíñóúü ãõáâàçéêíóôú àèéìòù åäöæøé áðéíóúýþæö"},
	{name: "windows-1250", alphabets: "ąćęłńóśźż áčďéěíňóřšťúůýžäľĺôŕ áéíóöőúüű ăâîşţ čćđšž"},
	{name: "windows-1254", alphabets: "çğıiöşüâ"},
	{name: "windows-1257", alphabets: "ąčęėįšųūž āčēģīķļņšūž"},
	{name: "cp850", alphabets: "äöüß àâçéèêëîïôùû áéíñóú"},
	{name: "windows-1251", scripts: []*unicode.RangeTable{unicode.Cyrillic}},
	{name: "windows-1253", scripts: []*unicode.RangeTable{unicode.Greek}},
	{name: "shift_jis", scripts: []*unicode.RangeTable{unicode.Han, {R16: []unicode.Range16{{Lo: 0x3000, Hi: 0x30ff, Stride: 1}}}}},
	{name: "gbk", scripts: []*unicode.RangeTable{unicode.Han}},
}

// guessCodePage picks, for a text that is not UTF-8, the first code page in which all
// its words could be of one language. It doubts any but the usual one.
func guessCodePage(head []byte) Encoding {
	const enough = 200
	var words []string // without the bytes FF, with which instruments fill what is unused
	valid := 0
	head = head[:bytes.LastIndexAny(head, "\r\n\t,;\"")+1] // the last word may be cut
	for word := range strings.FieldsFuncSeq(string(head), func(r rune) bool { return r < '@' }) {
		word = strings.ReplaceAll(word, "\xff", "")
		if !utf8.ValidString(word) && len(words) < enough {
			words = append(words, word)
		} else if utf8.ValidString(word) && utf8.RuneCountInString(word) < len(word) {
			valid++
		}
	}
	if len(words) <= valid { // UTF-8, perhaps with some lines from elsewhere
		return Encoding{}
	}
	var doubt string
	for i, page := range codePages {
		charset, _ := lookUp(page.name)
		text, _ := charset.NewDecoder().String(strings.Join(words, " ")) // what does not decode does not fit
		for alphabet := range strings.SplitSeq(page.alphabets, " ") {
			misfit := misfitIn(text, alphabet, page.scripts)
			switch {
			case misfit != "":
				doubt = cmp.Or(doubt, misfit)
			case i == 0:
				return Encoding{}
			default:
				return Encoding{Name: page.name, Doubt: slices.MaxFunc(strings.Split(text, " "), func(a, b string) int { return len(a) - len(b) }), charset: charset}
			}
		}
	}
	return Encoding{Doubt: doubt}
}

// misfitIn is the first word that a language with an alphabet, or with some scripts, would not have.
func misfitIn(text, alphabet string, scripts []*unicode.RangeTable) string {
	const signs, powers = "°µ±‰€£§©®™·×–—‘’“”„«»º℃Ω\u00a0", "²³¹"
	for word := range strings.FieldsSeq(text) {
		runes, run := []rune(" "+word+" "), 0
		for i, r := range runes[:len(runes)-1] {
			run++
			if r < utf8.RuneSelf || strings.ContainsRune(signs, r) {
				run = 0
				continue
			}
			before, after := runes[i-1], runes[i+1]
			fits := strings.ContainsRune(alphabet, unicode.ToLower(r)) && run <= 3 && (r != 'ø' || after != 'C') // as DOS writes °C
			if scripts != nil {
				isLatin := func(r rune) bool { return r < utf8.RuneSelf && unicode.IsLetter(r) }
				fits = unicode.In(r, scripts...) && (unicode.IsOneOf([]*unicode.RangeTable{unicode.Lo, unicode.Lm}, r) || !isLatin(before) && !isLatin(after))
			}
			isPower := strings.ContainsRune(powers, r) && len(runes) < 8 && !unicode.IsLetter(after)
			if !isPower && (!fits || unicode.IsUpper(r) && unicode.IsLower(before)) {
				return word
			}
		}
	}
	return ""
}
