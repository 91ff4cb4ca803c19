// Package cell cuts lines into cells, and reads the numbers and words in them.
package cell

import (
	"slices"
	"strings"
)

// Special values of [Splitter.Separator].
const (
	Spaces byte = ' '  // any run of spaces and tabs
	None   byte = '\n' // a line is one cell
)

// Splitter cuts lines into cells.
type Splitter struct {
	Separator byte
	// Starts is the offset of each column in a table that is aligned with spaces. A line
	// with too few or too many words is cut at these offsets.
	Starts []int
	// Lists gives each number of a list in brackets a cell of its own.
	Lists bool
	// Lead parts a first cell that starts with a digit by [CutLead].
	Lead bool
}

// CutLead parts a stamp from the first value, where the two have another separator than the values have among them.
func CutLead(text string) (lead, value string) {
	at := strings.LastIndexAny(text, "|;\t")
	if at < 0 {
		at = strings.LastIndexByte(text, ' ')
	}
	if at < 0 {
		return text, ""
	}
	return strings.TrimRight(text[:at], " :-"), strings.TrimSpace(text[at+1:])
}

// Split appends the cells of line, trimmed and unquoted, to cells[:0].
func (s *Splitter) Split(line string, cells []string) []string {
	if s.Lists {
		cells = cells[:0]
		for _, group := range s.Groups(line) {
			cells = append(cells, Spread(group)...)
		}
		return cells
	}
	if s.Lead {
		cells = (&Splitter{Separator: s.Separator}).Split(line, cells)
		if LeadingDigits(cells[0]) > 0 {
			cells = slices.Insert(cells, 1, "")
			cells[0], cells[1] = CutLead(cells[0])
		}
		return cells
	}
	if s.Separator == Spaces {
		cells = splitSpaces(line, cells[:0])
		if s.Starts != nil && len(cells) != len(s.Starts) && s.aligns(line) {
			return s.cut(line, cells[:0])
		}
		return cells
	}
	cells = cells[:0]
	separator := s.Separator
	for i := 0; ; i++ {
		for i < len(line) && isSpace(line[i]) && line[i] != separator {
			i++
		}
		start := i
		if i < len(line) && (line[i] == '"' || line[i] == '=') {
			if text, length := unquote(line[i:], separator); length > 0 {
				cells = append(cells, text)
				i += length
				if i == len(line) {
					return cells
				}
				continue
			}
		}
		for i < len(line) && line[i] != separator {
			i++
		}
		end := i
		for end > start && isSpace(line[end-1]) {
			end--
		}
		cells = append(cells, line[start:end])
		if i == len(line) {
			return cells
		}
	}
}

func isSpace(c byte) bool { return c == ' ' || c == '\t' }

func splitSpaces(line string, cells []string) []string {
	for i := 0; i < len(line); {
		if isSpace(line[i]) {
			i++
			continue
		}
		if line[i] == '"' {
			if text, length := unquote(line[i:], Spaces); length > 0 {
				cells, i = append(cells, text), i+length
				continue
			}
		}
		start := i
		if line[i] == '\'' && LeadingDigits(line[i+1:]) > 0 { // a stamp as Fortran quotes it
			i += 1 + strings.IndexByte(line[i+1:], '\'')
		}
		for i++; i < len(line) && !isSpace(line[i]) && (line[i] != '-' || !touch(line[start:i], line[i:])); {
			i++
		}
		cells = append(cells, line[start:i])
	}
	return cells
}

// touch reports whether a negative number fills its whole field, so that no space parts it from the number before.
func touch(before, rest string) bool {
	var d decimal
	whole := 1 + LeadingDigits(rest[1:])
	return whole < len(rest) && rest[whole] == '.' && d.scan(before, '.') && d.fraction > 0
}

// unquote reads the quoted cell that text starts with, also in Excel's form
// ="007". The length reaches to the next separator, and is 0 if the quotes do
// not enclose a whole cell.
func unquote(text string, separator byte) (inner string, length int) {
	start := 1
	if text[0] == '=' {
		start++
	}
	if len(text) <= start || text[start-1] != '"' {
		return "", 0
	}
	end, doubled := start, false
	for {
		next := strings.IndexByte(text[end:], '"')
		if next < 0 {
			return "", 0
		}
		end += next
		if end+1 == len(text) || text[end+1] != '"' {
			break
		}
		end, doubled = end+2, true
	}
	for length = end + 1; length < len(text) && text[length] != separator; length++ {
		if !isSpace(text[length]) {
			return "", 0
		}
		if separator == Spaces {
			break
		}
	}
	inner = strings.TrimSpace(text[start:end])
	if doubled {
		inner = strings.ReplaceAll(inner, `""`, `"`)
	}
	return inner, length
}

// aligns reports whether no word of line lies across the start of a column.
func (s *Splitter) aligns(line string) bool {
	for _, start := range s.Starts[1:] {
		if start < len(line) && line[start] != ' ' && line[start-1] != ' ' {
			return false
		}
	}
	return true
}

func (s *Splitter) cut(line string, cells []string) []string {
	for i, start := range s.Starts {
		end := len(line)
		if i+1 < len(s.Starts) {
			end = min(end, s.Starts[i+1])
		}
		cells = append(cells, strings.TrimSpace(line[min(start, end):end]))
	}
	return cells
}

// Extent is the number of cells up to the last that is not empty.
func Extent(cells []string) int {
	n := len(cells)
	for n > 0 && cells[n-1] == "" {
		n--
	}
	return n
}

// Uncomment strips the marks that make a line a comment, and reports whether it had any.
func Uncomment(line string) (string, bool) {
	text := strings.TrimLeft(line, " \t")
	if text == "" || text[0] != '#' && text[0] != '%' && text[0] != '!' && !strings.HasPrefix(text, "//") {
		return line, false
	}
	if first := text[:strings.IndexAny(text+" ", " ,;\t|")]; first[0] == '#' && first[len(first)-1] != '#' && Classify(first) == Missing {
		return line, false // a spreadsheet error
	}
	return strings.TrimLeft(text, text[:1]), true
}
