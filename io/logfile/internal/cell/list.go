package cell

import "strings"

// hidden stands for a separator within brackets while a line is cut.
const hidden = '\x1f'

// Groups cuts a line as [Splitter.Split] does, but never within brackets.
func (s *Splitter) Groups(line string) []string {
	text, depth := []byte(line), 0
	for i, c := range text {
		switch {
		case c == '(' || c == '[':
			depth++
		case (c == ')' || c == ']') && depth > 0:
			depth--
		case depth > 0 && (c == s.Separator || s.Separator == Spaces && isSpace(c)):
			text[i] = hidden
		}
	}
	groups := (&Splitter{Separator: s.Separator}).Split(string(text), nil)
	for i, group := range groups {
		groups[i] = strings.ReplaceAll(group, string(hidden), string(rune(s.Separator)))
	}
	return groups
}

// Items is what a cell in brackets lists, such as "(1 2 3)" or "[[1, 2], [3, 4]]". For any other cell it is nil.
func Items(group string) []string {
	if len(group) < 2 || !strings.Contains("([", group[:1]) || !strings.Contains(")]", group[len(group)-1:]) {
		return nil
	}
	for i, depth := 0, 0; i < len(group)-1; i++ {
		depth += strings.Count("([", group[i:i+1]) - strings.Count(")]", group[i:i+1])
		if depth == 0 { // another list follows
			return nil
		}
	}
	return strings.FieldsFunc(group, func(r rune) bool { return strings.ContainsRune("()[],; \t", r) })
}

// Spread is the cells that a group makes: the numbers that it lists, or else itself.
func Spread(group string) []string {
	if items := Items(group); len(items) > 0 && (Classify(items[0]) == Number || Classify(items[0]) == Missing) {
		return items
	}
	return []string{group}
}
