package lines

import (
	"bytes"
	"cmp"
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"

	"zonescope/io/logfile/internal/naming"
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

// codePage has the letters beyond ASCII of each language that is written in it.
type codePage struct {
	name, alphabets string
	// ownScript says that its letters do not mix with Latin ones.
	ownScript bool
	// common is, for a set with two bytes a character, the first and last code of those in daily use.
	common [2]string
}

const cyrillic = "абвгдеёжзийклмнопрстуфхцчшщъыьэюяґєії"

// codePages has the likeliest first.
var codePages = []codePage{
	{name: "windows-1252", alphabets: "äöüßéø àâæçéèêëîïôœùûü áéíñóúü ãõáâàçéêíóôú àèéìòù åäöæøé áðéíóúýþæö"},
	{name: "windows-1250", alphabets: "ąćęłńóśźż áčďéěíňóřšťúůýžäľĺôŕ áéíóöőúüű ăâîşţ čćđšž"},
	{name: "windows-1254", alphabets: "çğıiöşüâ"},
	{name: "windows-1257", alphabets: "ąčęėįšųūž āčēģīķļņšūž"},
	{name: "cp850", alphabets: "äöüß àâçéèêëîïôùû áéíñóú"},
	{name: "windows-1251", alphabets: cyrillic, ownScript: true},
	{name: "windows-1253", alphabets: "αβγδεζηθικλμνξοπρστυφχψωςάέήίόύώϊϋΐ", ownScript: true},
	{name: "shift_jis", common: [2]string{"\x81\x40", "\x98\x72"}},
	{name: "gbk", common: [2]string{"\xa1\xa1", "\xd7\xf9"}},
	{name: "euc-kr", common: [2]string{"\xa1\xa1", "\xc8\xfe"}},
	{name: "big5", common: [2]string{"\xa1\x40", "\xc6\x7e"}},
	{name: "ibm866", alphabets: cyrillic, ownScript: true},
}

// guessCodePage scores each code page, for a text that is not UTF-8, by how well its words fit
// one language. It doubts the best, unless that is the usual one and explains every word,
// and those are too many to fit by chance, or ordinary, or the same in every other code page that fits.
func guessCodePage(head []byte) Encoding {
	const enough, few = 200, 2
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
	type reading struct {
		Encoding
		words []string
		score float64
		fits  bool
	}
	var all []reading
	for i, page := range codePages {
		r := reading{score: math.Inf(-1)}
		r.charset, r.Name = lookUp(page.name)
		for _, word := range words {
			text, _ := r.charset.NewDecoder().String(word) // what does not decode does not fit
			r.words = append(r.words, text)
		}
		for alphabet := range strings.SplitSeq(page.alphabets, " ") {
			score, worst := -0.01*float64(i), 0.0
			for _, word := range r.words {
				own := page.scoreWord(word, alphabet, r.charset.NewEncoder())
				score, worst = score+own, min(worst, own)
			}
			r.score, r.fits = max(r.score, score), r.fits || worst == 0
		}
		all = append(all, r)
	}
	usual := all[0]
	slices.SortStableFunc(all, func(a, b reading) int { return cmp.Compare(b.score, a.score) })
	best := all[0]
	telling := slices.Compact(slices.Sorted(slices.Values(slices.DeleteFunc(slices.Clone(usual.words), isOrdinary))))
	sure := best.Name == usual.Name && best.fits
	if sure && len(telling) > few {
		return Encoding{}
	} else if best.Name == usual.Name {
		best.charset = nil // its lines may still be UTF-8
	} else if !all[1].fits || usual.fits { // the best is then shown beside what the user may expect
		all = slices.Insert(all, 1, usual)
	}
	for _, second := range all[1:] {
		for i, word := range best.words {
			if word != second.words[i] && (!sure || !isOrdinary(word) && (second.fits || second.score > best.score-0.3 && !hasLatinWord(word))) {
				best.Second, best.Example = second.Name, [2]string{word, second.words[i]}
				return best.Encoding
			}
		}
	}
	if sure {
		return Encoding{}
	}
	return best.Encoding
}

// isOrdinary reports whether a word of Windows-1252 has nothing beyond ASCII but umlauts and the signs of units.
// Two of those signs in a row are more likely one character of another set.
func isOrdinary(word string) bool { return !extraordinary.MatchString(word) }

var (
	extraordinary = regexp.MustCompile(`[^\x00-\x7f°ºµ²³±‰€©®™·×\x{a0}äöüÄÖÜß]|[°µ²³±€]{2}`)
	hasLatinWord  = regexp.MustCompile(`[a-zA-Z]{2}`).MatchString
)

// scoreWord is -1 for a word that a language would not have, and else about 0. It is a little less for what is
// rare, and a little more for what no code page gives by chance: a unit such as °C, or a word for time.
func (p codePage) scoreWord(word, alphabet string, encoder *encoding.Encoder) (score float64) {
	const signs, powers, rare = "°µ±‰€£§©®™·×–—‘’“”„«»º℃Ω№\u00a0", "²³¹", -0.2
	isLatin := func(r rune) bool { return r < utf8.RuneSelf && unicode.IsLetter(r) }
	runes, run := []rune(" "+word+" "), 0
	for i, r := range runes[:len(runes)-1] {
		run++
		if r < utf8.RuneSelf || strings.ContainsRune(signs, r) {
			run = 0
			continue
		}
		before, after := runes[i-1], runes[i+1]
		fits := strings.ContainsRune(alphabet, unicode.ToLower(r))
		switch {
		case p.common[0] != "":
			code, _ := encoder.String(string(r)) // what cannot be encoded is not common
			fits = unicode.In(r, unicode.Han, unicode.Hangul) || r >= 0x3000 && r <= 0x30ff || r >= 0xff01 && r <= 0xff9f
			if len(code) != 2 || code < p.common[0] || code > p.common[1] || code[1] < p.common[0][1] || isLatin(after) && unicode.IsLower(after) {
				score = rare
			}
		case !p.ownScript:
			fits = fits && run <= 3
		case i == 2 && isLatin(before) && len(runes) > 4 && !isLatin(after): // a symbol and its subscript
			score = rare / 10
		default:
			fits = fits && !isLatin(before) && !isLatin(after)
		}
		isPower := strings.ContainsRune(powers, r) && len(runes) < 8 && !unicode.IsLetter(after)
		isPrefixed := p.ownScript && i == 2 && strings.ContainsRune("км", before)
		if !isPower && (!fits || unicode.IsUpper(r) && unicode.IsLower(before) && !isPrefixed) {
			return -1
		}
	}
	if strings.Contains(word, "°C") || strings.Contains(word, "°F") || naming.TimeRank(word, "") == naming.Plain {
		score += 0.1
	}
	return score
}
