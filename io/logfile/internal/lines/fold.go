package lines

import (
	"bytes"
	"slices"
	"strings"
)

// maxFolds is the most line ends in one quoted cell. A quote that stays open
// for longer is taken for a stray one.
const maxFolds = 20

// fold replaces the line ends inside quoted cells by [Folded]. It returns the
// length of the text up to a line whose quote may yet be closed by what follows,
// and the number of lines in that much. Text ends in a line end.
func fold(text []byte, last bool) (whole, count int) {
	whole = len(text)
	for at := 0; ; {
		next := bytes.IndexByte(text[at:], '"')
		if next < 0 {
			break
		}
		open := at + next
		at = open + 1
		if open > 0 && !isBorder(text[open-1]) {
			continue
		}
		length, folds := quoted(text[at:])
		if length < 0 && !last {
			whole = bytes.LastIndexByte(text[:open], '\n') + 1
			break
		}
		if folds > 0 && areRows(text, open, at+length) {
			continue
		}
		for i := at; folds > 0 && i < at+length; i++ {
			if text[i] == '\n' {
				text[i] = Folded
			}
		}
		at += max(length, 0)
	}
	return whole, Block{Text: text[:whole]}.Count()
}

// areRows reports whether the quotes at open and before end are stray ones in two whole rows, such
// as ditto marks or inches. A cell with line ends would share one row's separators between those lines.
func areRows(text []byte, open, end int) bool {
	lineOf := func(at int) []byte {
		return text[bytes.LastIndexByte(text[:at], '\n')+1 : at+bytes.IndexByte(text[at:], '\n')]
	}
	first, last := lineOf(open), lineOf(end-1)
	lone := isBorder(text[open+1]) && isBorder(text[end-2])
	if !lone && (first[0]-'0' > 9 || last[0]-'0' > 9) {
		return false
	}
	return slices.ContainsFunc([]byte(",;\t|"), func(separator byte) bool {
		count := bytes.Count(first, []byte{separator})
		return count > 0 && count == bytes.Count(last, []byte{separator})
	})
}

// quoted measures a quoted cell, from after its opening quote to after its
// closing one. The length is 0 if it is no such cell, and -1 if text ends first.
func quoted(text []byte) (length, folds int) {
	for i := 0; i < len(text); i++ {
		switch {
		case text[i] == '\n':
			folds++
			if folds > maxFolds {
				return 0, 0
			}
		case text[i] != '"':
		case text[i+1] == '"':
			i++
		case isBorder(text[i+1]) || folds == 0:
			return i + 1, folds
		default:
			return 0, 0
		}
	}
	return -1, 0
}

func isBorder(c byte) bool { return strings.IndexByte(",;\t|\n", c) >= 0 }

// FoldRecords makes one line of each line that opens a record and those up to the next. Unless the
// text is the last, it leaves a record that may yet go on as it is, and returns the length before that.
func FoldRecords(text []byte, opens func(line string) bool, last bool) (whole int) {
	const longest = 64 << 10 // lines that come after that much belong to no record
	at, open := 0, false
	end := func() {
		for i := whole; open && i < at-1; i++ {
			if text[i] == '\n' {
				text[i] = Folded
			}
		}
		whole = at
	}
	for line := range strings.Lines(string(text)) {
		if starts := opens(line); starts || !open || at-whole > longest {
			end()
			open = starts
		}
		at += len(line)
	}
	if last || !open {
		end()
	}
	return whole
}
