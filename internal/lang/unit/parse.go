package unit

import (
	"regexp"
	"strconv"
	"strings"
	"unicode"
)

// MaxLength is the most bytes in a unit that is taken apart. A longer one is a kind of its own.
const MaxLength = 64

// maxExponent keeps the exact size of a unit small.
const maxExponent = 24

// separators stand between the symbols of a unit.
const separators = "/*·⋅.- "

// factors has the exponent of each symbol of a unit.
type factors map[string]int

// parse takes a unit apart. What cannot be is one symbol.
func parse(text string) factors {
	if f, parted := parseFactors(text); parted {
		return f
	}
	text = strings.TrimSpace(text)
	if text == "" || text == "-" {
		return factors{}
	}
	return factors{text: 1}
}

var (
	superscripts = strings.NewReplacer("⁻", "^-", "¹", "1", "²", "2", "³", "3", "⁴", "4", "**", "^")
	exponentText = regexp.MustCompile(`^\^?(-?[1-9]\d?)`)
)

// parseFactors reads from left to right, so "km/h·s" is a length.
func parseFactors(text string) (factors, bool) {
	text = strings.TrimSpace(text)
	if len(text) > MaxLength {
		return nil, false
	}
	if spelt, found := phrases[strings.ToLower(text)]; found {
		text = spelt
	}
	f, rest, sign := factors{}, superscripts.Replace(text), 1
	for {
		factor, after := cutFactor(rest)
		if factor == nil {
			return nil, false
		}
		times := sign
		if found := exponentText.FindStringSubmatch(after); found != nil && len(factor) > 0 {
			n, _ := strconv.Atoi(found[1]) // it has two digits at most
			times, after = sign*n, after[len(found[0]):]
		}
		for symbol, exponent := range factor {
			f[symbol] += exponent * times
			if max(f[symbol], -f[symbol]) > maxExponent {
				return nil, false
			}
		}
		if after == "" {
			return f, true
		}
		rest, sign = strings.TrimLeft(after, separators), 1
		if rest == after {
			return nil, false
		}
		if strings.Contains(after[:len(after)-len(rest)], "/") {
			sign = -1
		}
	}
}

// cutFactor reads a symbol, a 1, or a unit in brackets. It gives nil if text begins with none.
func cutFactor(text string) (factors, string) {
	switch {
	case strings.HasPrefix(text, "("):
		for i, depth := 0, 0; i < len(text); i++ {
			depth += strings.Count(text[i:i+1], "(") - strings.Count(text[i:i+1], ")")
			if depth == 0 {
				return parse(text[1:i]), text[i+1:]
			}
		}
		return nil, ""
	case strings.HasPrefix(text, "1"):
		return factors{}, text[1:]
	}
	rest := strings.TrimLeftFunc(text, InSymbol)
	if rest == text {
		return nil, ""
	}
	return factors{text[:len(text)-len(rest)]: 1}, rest
}

// InSymbol reports whether r can be part of a unit's symbol.
func InSymbol(r rune) bool { return unicode.IsLetter(r) || strings.ContainsRune("%‰°℃℉_", r) }
