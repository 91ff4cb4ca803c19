package stamp

import "strings"

// token is a run of digits or of letters.
type token struct {
	text   string
	value  int32 // of up to nine digits
	number bool
	// before is the punctuation mark in front of the token. It is a space if there are
	// only spaces, and 0 if nothing separates the token from the previous one.
	before byte
}

// tokens holds the tokens of one stamp, in a fixed array so that parsing does not allocate.
type tokens struct {
	list        [16]token
	next, count int
}

// scan cuts text into tokens. It reports false for text that no stamp could be.
func (t *tokens) scan(text string) bool {
	const longest = 80
	if len(text) > longest {
		return false
	}
	var before byte
	for i := 0; i < len(text); {
		start, value := i, int32(0)
		switch c := text[i]; {
		case c-'0' <= 9:
			for ; i < len(text) && text[i]-'0' <= 9; i++ {
				value = 10*value + int32(text[i]-'0')
			}
		case c == ' ' || c == '[' || c == ']' || c >= 0x80 && wideSpace(text[i:]) > 0:
			i += max(1, wideSpace(text[i:]))
			if before == 0 && t.count > 0 {
				before = ' '
			}
			continue
		case isLetter(c):
			for i++; i < len(text) && isLetter(text[i]) && (text[i] < 0x80 || wideSpace(text[i:]) == 0); {
				i++
			}
		case strings.IndexByte("-/.:,_+", c) >= 0:
			before = c
			i++
			continue
		default:
			return false
		}
		if t.count == len(t.list)-1 { // the last stays empty, for peek
			return false
		}
		t.list[t.count] = token{text[start:i], value, text[start]-'0' <= 9, before}
		t.count, before = t.count+1, 0
	}
	return t.count > 0
}

func isLetter(c byte) bool { return c|0x20-'a' < 26 || c >= 0x80 }

// wideSpace is the length of the no-break space that text starts with, or 0.
func wideSpace(text string) int {
	for _, space := range [...]string{"\u00a0", "\u202f"} {
		if strings.HasPrefix(text, space) {
			return len(space)
		}
	}
	return 0
}

// peek returns a token without taking it; 0 is the next one. Past the end it returns an empty token.
func (t *tokens) peek(ahead int) *token { return &t.list[min(t.next+ahead, t.count)] }

func (t *tokens) take() *token {
	next := t.peek(0)
	t.next = min(t.next+1, t.count)
	return next
}

// skip takes the next token if it is one of words, in any letter case.
func (t *tokens) skip(words ...string) bool {
	if next := t.peek(0); !next.number {
		for _, word := range words {
			if strings.EqualFold(next.text, word) {
				t.next++
				return true
			}
		}
	}
	return false
}

func (t *tokens) done() bool { return t.next == t.count }

// digits reports whether the token is a number of lo to hi digits.
func (k *token) digits(lo, hi int) bool { return k.number && len(k.text) >= lo && len(k.text) <= hi }

// after reports whether the token is a number that follows one of signs.
func (k *token) after(signs string) bool { return k.number && strings.IndexByte(signs, k.before) >= 0 }

// part is the value of some of the token's digits.
func (k *token) part(from, to int) (value int32) {
	for _, c := range []byte(k.text[from:to]) {
		value = 10*value + int32(c-'0')
	}
	return value
}
