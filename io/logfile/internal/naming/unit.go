// Package naming interprets the names of columns. It finds their units, and
// recognises the names of time, key, value and counter columns.
package naming

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// vocabulary is a set of words with a space on both sides of each. A search of
// it is quick enough for names, and costs nothing when the program starts.
type vocabulary string

func (v vocabulary) has(word string) bool {
	return word != "" && !strings.Contains(word, " ") && strings.Contains(string(v), " "+word+" ")
}

const (
	// symbols may follow an SI prefix.
	symbols vocabulary = " s m g A V W J N C F H K T S l L Hz Pa bar Ohm ohm Ω Ω Ah Wh Nm VA var mol rad eV lx lm cd B bit Torr As Ws Vpp Vrms Arms "
	// unitWords stand alone, in any letter case.
	unitWords vocabulary = " % ‰ ° °c °f °k ºc ℃ ℉ degc degf degk deg degree degrees celsius kelvin fahrenheit rpm rps psi psia psig barg ppm ppb pct percent " +
		"db dbm dba dbv volt volts amp amps ampere amperes watt watts newton newtons ohms hertz meter meters metre metres kmh kph mph mps kt kn knots " +
		"ft in inch lb lbs lbf gal gpm lpm sccm slm hp cc rh %rh mmhg inhg atm count counts adc lsb bpm u rev strain µe ue sequence h hr d ah wh vdc vac dc ac v "
	prefixes = "fpnuµμmcdhkKMG"
)

// IsUnit reports whether text is a unit that people commonly write, such as V, km/h or mA.h.
func IsUnit(text string) bool {
	factors := strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune("/.·*^ -²³0123456789", r) })
	for _, factor := range factors {
		first, size := utf8.DecodeRuneInString(factor)
		prefixed := strings.ContainsRune(prefixes, first) && symbols.has(factor[size:])
		if !prefixed && !symbols.has(factor) && !unitWords.has(strings.ToLower(factor)) && TimeUnit(factor) == "" {
			return false
		}
	}
	return len(factors) > 0
}

// Unbracket takes the brackets off a cell of a units row.
func Unbracket(text string) (inner string, bracketed bool) {
	if before, inner, _ := cutBracket(text); before == "" && len(text) > 1 {
		return inner, true
	}
	return text, false
}

// cutBracket splits off the bracket that text ends in. Without one, before is all of text.
func cutBracket(text string) (before, inner string, open byte) {
	for _, pair := range [...]string{"[]", "()", "{}"} {
		if !strings.HasSuffix(text, pair[1:]) {
			continue
		}
		for i, depth := len(text)-1, 0; i >= 0; i-- {
			switch text[i] {
			case pair[1]:
				depth++
			case pair[0]:
				depth--
				if depth == 0 {
					return strings.TrimSpace(text[:i]), strings.TrimSpace(text[i+1 : len(text)-1]), pair[0]
				}
			}
		}
	}
	return text, "", 0
}

// Split divides a column's title into its name and its unit, as in "speed [km/h]",
// "Voltage(V)" and "Temp, °F". A name that ends in its unit, as "actual_rpm"
// does, stays whole.
func Split(title string) (name, unit string) {
	before, inner, open := cutBracket(title)
	switch {
	case before == "" || open == 0, isProbe(title, inner):
	case open == '[' && strings.Trim(inner, "0123456789:,") != "" || open == '[' && inner == "", IsUnit(inner), LooksLikeUnit(inner):
		return strings.TrimRight(before, "_, "), inner
	case strings.Contains(inner, ": "): // remarks, such as a logger's serial number
		return Split(before)
	}
	for _, mark := range [...]string{", ", " / ", " in "} {
		if i := strings.LastIndex(title, mark); i > 0 && IsUnit(title[i+len(mark):]) {
			return strings.TrimSpace(title[:i]), title[i+len(mark):]
		}
	}
	if i := strings.LastIndexAny(title, "_ "); i > 0 && len(title) > i+2 {
		if last := title[i+1:]; IsUnit(last) && !vocabulary(" min in count counts u adc as sequence ").has(strings.ToLower(last)) && !strings.ContainsAny(last, "0123456789") {
			return title, last
		}
	}
	return title, ""
}

// isProbe reports whether a title is a circuit simulator's, such as V(in), whose bracket names a node.
func isProbe(title, inner string) bool {
	return strings.ContainsRune("VvIi", rune(title[0])) && title[1] == '(' && !strings.ContainsAny(inner, "VA/") && !strings.EqualFold(inner, "volt")
}

// LooksLikeUnit guesses whether an unknown text in brackets is a unit and not a remark:
// it has just two letters, or is short and has a character such as / or °.
func LooksLikeUnit(text string) bool {
	letters := strings.IndexFunc(text, func(r rune) bool { return !unicode.IsLetter(r) }) < 0
	return text == "-" || letters && len(text) == 2 || len(text) <= 12 && !strings.Contains(text, " ") && strings.ContainsAny(text, "/°%µ^")
}

// SplitSlash divides a title such as "Ewe/V" or "rate/mV/h". Paths look the same,
// so it suits only headers that are written this way throughout.
func SplitSlash(title string) (name, unit string) {
	for i := 1; i < len(title) && title[0] != '/'; i++ {
		if title[i] == '/' && len(title)-i < 20 && IsUnit(title[i+1:]) {
			return strings.TrimSpace(title[:i]), strings.TrimSpace(title[i+1:])
		}
	}
	return title, ""
}
