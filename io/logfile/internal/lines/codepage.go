package lines

import (
	"bytes"
	"cmp"
	"math"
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

// guessCodePage scores each code page, for a text that is not UTF-8, by how well its words fit
// one language. It doubts the best, unless that is the usual one and explains every word.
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
				own := scoreWord(word, alphabet, page.scripts)
				score, worst = score+own, min(worst, own)
			}
			r.score, r.fits = max(r.score, score), r.fits || worst == 0
		}
		all = append(all, r)
	}
	// The best is shown beside what the user may expect, and the usual one beside the best of the others.
	best, second := slices.MaxFunc(all[1:], func(a, b reading) int { return cmp.Compare(a.score, b.score) }), all[0]
	if second.score >= best.score {
		best, second = second, best
		best.charset = nil // its lines may still be UTF-8
		if best.fits {
			return Encoding{}
		}
	}
	for i, word := range best.words {
		if word != second.words[i] {
			best.Second, best.Example = second.Name, [2]string{word, second.words[i]}
			break
		}
	}
	return best.Encoding
}

// scoreWord is -1 for a word that a language with an alphabet, or with some scripts, would not
// have, and else 0. A unit such as °C, which no code page gives by chance, scores a little more, and
// a Chinese character amid a Latin word a little less.
func scoreWord(word, alphabet string, scripts []*unicode.RangeTable) (score float64) {
	const signs, powers = "°µ±‰€£§©®™·×–—‘’“”„«»º℃Ω\u00a0", "²³¹"
	isLatin := func(r rune) bool { return r < utf8.RuneSelf && unicode.IsLetter(r) }
	runes, run := []rune(" "+word+" "), 0
	for i, r := range runes[:len(runes)-1] {
		run++
		if r < utf8.RuneSelf || strings.ContainsRune(signs, r) {
			run = 0
			continue
		}
		before, after := runes[i-1], runes[i+1]
		fits := strings.ContainsRune(alphabet, unicode.ToLower(r)) && run <= 3
		if scripts != nil {
			fits = unicode.In(r, scripts...) && (unicode.In(r, unicode.Lo, unicode.Lm) || !isLatin(before) && !isLatin(after))
		}
		isPower := strings.ContainsRune(powers, r) && len(runes) < 8 && !unicode.IsLetter(after)
		if !isPower && (!fits || unicode.IsUpper(r) && unicode.IsLower(before)) {
			return -1
		} else if unicode.Is(unicode.Han, r) && isLatin(after) && unicode.IsLower(after) {
			score = -0.2
		}
	}
	if strings.Contains(word, "°C") || strings.Contains(word, "°F") {
		score += 0.1
	}
	return score
}
