package named

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"zonescope/io/logfile/internal/naming"
	"zonescope/io/logfile/internal/table"
)

// Stanzas is a text whose records take several lines: a stamp with values on the lines
// below it, or a cycle of lines such as "flow = 3.1 l/s". A line goes by its first name.
type Stanzas struct {
	// opener is the name of the line that starts a record.
	opener string
	// loose has the names of lines without a colon or an equals sign, such as "Flow 3.1 l/s" or "120 free
	// pages". Prose and rows of tables look the same, so only those count that recur under stamps.
	loose map[string]bool
	// repeats counts how often a name came again within its record, in so many records.
	repeats map[string]int
	records int
}

// stanzasIn gives the format of a text whose last lines come in a cycle, or nil.
func stanzasIn(text string, last []string) *Stanzas {
	const recurring = 3
	// Most texts are tables, and those are spared a look at all their lines.
	if !slices.ContainsFunc(last, func(line string) bool { return nameIn(bareLine(line)) > 0 || loneStamp(line) != "" }) {
		return nil
	}
	var all [][]string // the names in each line that is not blank or a ruler
	var order []string
	count, afterBreak, isLoose, broken := map[string]int{}, map[string]int{}, map[string]bool{}, true
	for line := range strings.Lines(text) {
		if !strings.ContainsFunc(line, func(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }) {
			broken = true
			continue
		}
		var names []string
		loose := splitStanzaLine(line, func(name, _ string) { names = append(names, name) })
		all = append(all, names)
		if names == nil {
			continue
		}
		first := names[0]
		if count[first] == 0 {
			order = append(order, first)
		}
		if broken {
			afterBreak[first]++
		}
		count[first], isLoose[first], broken = count[first]+1, loose, false
	}
	s, most, best := &Stanzas{loose: map[string]bool{}, repeats: map[string]int{}}, 0, -1
	order = slices.DeleteFunc(order, func(name string) bool {
		return count[name] < recurring || isLoose[name] && max(count[stampName], count[dateName]) < recurring
	})
	for _, name := range order {
		s.loose[name], most = isLoose[name], max(most, count[name])
	}
	// A record most likely starts after a blank line, else at its stamp, and else as the first one does.
	for _, name := range order {
		score := 0
		if 2*afterBreak[name] > count[name] {
			score += 2
		}
		if name == stampName || name == dateName {
			score++
		}
		if score > best && recurring*count[name] >= most {
			s.opener, best = name, score
		}
	}
	if len(order) < 2 || !s.explains(all, order) {
		return nil
	}
	return s
}

// explains reports whether most of the later lines have names that recur, and each of those about once in a record.
func (s *Stanzas) explains(lines [][]string, recurring []string) bool {
	known, repeats, seen := 0, 0, map[string]bool{}
	lines = lines[len(lines)/4:] // past a header
	for _, names := range lines {
		if names == nil || !slices.Contains(recurring, names[0]) {
			continue
		}
		known++
		if names[0] == s.opener {
			s.records++
			clear(seen)
		}
		if slices.ContainsFunc(names, func(name string) bool { return seen[name] && name != stampName && isTime(name) }) { // each line has its own time
			return false
		} else if seen[names[0]] {
			repeats++
			s.repeats[names[0]]++
		}
		for _, name := range names {
			seen[name] = true
		}
	}
	return s.records > 1 && 5*known > 3*len(lines) && 2*known > 3*s.records && 4*repeats < known
}

// Name implements [delimited.LineFormat].
func (*Stanzas) Name() string { return "records of several lines" }

// SharesStamps implements [delimited.LineFormat].
func (*Stanzas) SharesStamps() bool { return false }

// Opens implements [delimited.RecordFormat].
func (s *Stanzas) Opens(line string) bool {
	// All lines pass here on one core, so those that lack the name are not split.
	if word := s.opener[:strings.IndexAny(s.opener+" ", " .")]; word != stampName && word != dateName && !strings.Contains(line, word) {
		return false
	}
	first, found := s.firstName(line)
	return found && first == s.opener
}

// Repeats implements [delimited.RecordFormat].
func (s *Stanzas) Repeats(line string) bool {
	first, _ := s.firstName(line)
	return 2*s.repeats[first] > s.records
}

// Split implements [delimited.LineFormat].
func (s *Stanzas) Split(line string, emit func(name, value string)) bool {
	var cells [][2]string
	loose := splitStanzaLine(line, func(name, value string) { cells = append(cells, [2]string{name, value}) })
	if cells == nil || loose && !s.loose[cells[0][0]] {
		return false
	}
	for _, c := range cells {
		emit(c[0], c[1])
	}
	return true
}

func (s *Stanzas) firstName(line string) (first string, found bool) {
	s.Split(line, func(name, _ string) {
		if !found {
			first, found = name, true
		}
	})
	return first, found
}

// dateName names a date that has a line to itself.
const dateName = "date"

// bareLine is a line without its indent, and without the mark that Teleplot gives it.
func bareLine(line string) string { return strings.TrimPrefix(strings.TrimSpace(line), ">") }

// loneStamp is the stamp that a line has with nothing but ornament around it, or "".
func loneStamp(line string) string {
	line = strings.Trim(line, "[]<>-=*# \t")
	if table.ShapeOf(line) == table.Time {
		return line
	}
	return ""
}

// splitStanzaLine emits the cells of a line, if it has any. Loose says that no sign parts their name from them.
func splitStanzaLine(line string, emit func(name, value string)) (loose bool) {
	line = bareLine(line)
	if at := loneStamp(line); strings.Contains(at, ":") {
		emit(stampName, at)
		return false
	} else if at != "" {
		emit(dateName, at)
		return true
	}
	length := nameIn(line)
	if length > 0 && (strings.ContainsAny(line[:length], separators) || loneStamp(strings.Fields(line[length-1:])[0]) != "") { // the colon is that of a stamp in a row
		return true
	}
	if length > 0 && (Serial{}).Split(line, func(_, _ string) {}) {
		Serial{}.Split(line, emit)
		return false
	}
	name, rest := strings.TrimSpace(line[:length]), strings.TrimSpace(line[length+min(length, 1):])
	comma := ", "
	if !strings.ContainsAny(rest, "; \t") && strings.Count(rest, ",")+strings.Count(rest, ".") > 1 { // it is no decimal mark
		comma = ","
	}
	words := strings.Fields(strings.ReplaceAll(strings.ReplaceAll(rest, comma, " "), ";", " "))
	isNumber := func(word string) bool { return table.ShapeOf(word) == table.Number }
	from := slices.IndexFunc(words, isNumber)
	to := from + 1
	for to < len(words) && isNumber(words[to]) {
		to++
	}
	switch unit := strings.Join(words[to:], " "); {
	case length > 0 && (from != 0 || slices.ContainsFunc(words[to:], isNumber) || table.ShapeOf(rest) == table.Time):
		emit(name, rest)
		return false
	case from < 0 || slices.ContainsFunc(words[to:], isNumber) || strings.Contains(rest, ":") && length == 0:
		return true
	case length == 0 && from == 0:
		name = unit
	case naming.IsUnit(unit):
		name += strings.Join(words[:from], " ") + " [" + unit + "]"
	default:
		name += strings.Join(words[:from], " ")
	}
	for i, number := range words[from:to] {
		if to-from > 1 && name != "" {
			bare, unit, _ := strings.Cut(name, " [")
			emit(strings.TrimSuffix(bare+"."+strconv.Itoa(i)+" ["+unit, " ["), number)
		} else {
			emit(name, number)
		}
	}
	return length == 0
}
