package syntax

// Entry is one "name = value" of a list, found without parsing the value.
type Entry struct {
	Name string
	// Whole runs from the name to the end of the value.
	Whole, Value Range
}

// Entries splits a list of definitions, of which some may be unfinished. An entry
// starts at each "name =" that opens the text or follows a comma. No expression
// holds a single =, so a bracket left open does not swallow the entries after it.
func Entries(text string) (entries []Entry) {
	afterComma := true
	for t := scanLeniently(text, 0); t.kind != end; t = scanLeniently(text, t.End) {
		if afterComma && (t.kind == name || t.kind == backquoted) {
			if sign := scan(text, t.End); sign.is("=") {
				entries = append(entries, Entry{t.text, Range{t.Start, sign.End}, Range{sign.End, sign.End}})
				t, afterComma = sign, false
				continue
			}
		}
		afterComma = t.is(",")
		if afterComma || len(entries) == 0 {
			continue
		}
		last := &entries[len(entries)-1]
		if last.Value.Start == last.Value.End {
			last.Value.Start = t.Start
		}
		last.Value.End, last.Whole.End = t.End, t.End
	}
	return entries
}

// scanLeniently takes a quote that is never closed for a sign of its own.
func scanLeniently(text string, offset int) token {
	t := scan(text, offset)
	if t.kind == unclosed {
		t.End = t.Start + 1
	}
	return t
}
