package patternfile

import (
	"cmp"
	"slices"
	"sort"
	"strings"

	"zonescope/io/patternfile/internal/dot"
)

// editor collects changes to a document's text, and makes them all at once.
type editor struct {
	*document
	newline string // as the text has it
	edits   []edit
}

func newEditor(d *document) *editor {
	if strings.Contains(d.text, "\r\n") {
		return &editor{document: d, newline: "\r\n"}
	}
	return &editor{document: d, newline: "\n"}
}

type edit struct {
	dot.Range
	text string
}

func (e *editor) replace(r dot.Range, text string) { e.edits = append(e.edits, edit{r, text}) }
func (e *editor) insert(at int, text string)       { e.replace(dot.Range{Start: at, End: at}, text) }

// remove deletes r, except for the comments in it. If that empties its line, the line goes too.
func (e *editor) remove(r dot.Range) {
	if comments := e.keptComments(r); comments != "" {
		e.replace(r, comments)
		return
	}
	before := strings.TrimRight(e.text[:r.Start], " \t")
	after := strings.TrimLeft(e.text[r.End:], " \t")
	if rest, ends := strings.CutPrefix(after, e.newline); ends && strings.HasSuffix(before, "\n") {
		r = dot.Range{Start: len(before), End: len(e.text) - len(rest)}
	}
	e.replace(r, "")
}

// result is the text with the edits made. They do not overlap.
func (e *editor) result() string {
	slices.SortStableFunc(e.edits, func(a, b edit) int { return cmp.Or(cmp.Compare(a.Start, b.Start), cmp.Compare(a.End, b.End)) })
	var out []byte
	put := func(text string) {
		if len(out) > 0 && text != "" && dot.Joins(out[len(out)-1], text[0]) {
			out = append(out, ' ')
		}
		out = append(out, text...)
	}
	done := 0
	for _, change := range e.edits {
		put(e.text[done:max(done, change.Start)])
		put(change.text)
		done = max(done, change.End)
	}
	put(e.text[done:])
	return string(out)
}

// commentsIn lists the comments within r.
func (d *document) commentsIn(r dot.Range) []dot.Range {
	all := d.graph.Comments
	from := func(offset int) int { return sort.Search(len(all), func(i int) bool { return all[i].Start >= offset }) }
	return all[from(r.Start):from(r.End)]
}

// keptComments is the comments within the ranges, each ending its line.
func (e *editor) keptComments(ranges ...dot.Range) string {
	var kept strings.Builder
	for _, r := range ranges {
		for _, comment := range e.commentsIn(r) {
			kept.WriteString(comment.Of(e.text) + e.newline + "  ")
		}
	}
	return kept.String()
}

// lineBreak starts a new line, indented like the one that s starts on.
func (e *editor) lineBreak(s *dot.Statement) string {
	before := strings.TrimRight(e.text[:s.Start], " \t")
	if !strings.HasSuffix(before, "\n") {
		return e.newline + "  "
	}
	return e.newline + e.text[len(before):s.Start]
}

// addStatements puts each on a line of its own after the first count statements
// of the graph, and after any comment on the line of the last of those.
func (e *editor) addStatements(count int, statements []string) {
	if len(statements) == 0 {
		return
	}
	body, lineBreak := e.graph.Body, e.newline+"  "
	gap := dot.Range{Start: body.Start + 1, End: body.End - 1}
	if count < len(body.Statements) {
		gap.End, lineBreak = body.Statements[count].Start, e.lineBreak(body.Statements[count])
	}
	if count > 0 {
		gap.Start, lineBreak = body.Statements[count-1].End, e.lineBreak(body.Statements[count-1])
	}
	at := gap.Start
	for _, comment := range e.commentsIn(gap) {
		if !strings.ContainsAny(e.text[at:comment.Start], "\r\n") {
			at = comment.End
		}
	}
	e.insert(at, lineBreak+strings.Join(statements, lineBreak))
}
