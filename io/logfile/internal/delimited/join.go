package delimited

import (
	"cmp"
	"errors"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"zonescope/io/logfile/internal/cell"
	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/lines"
	"zonescope/io/logfile/internal/naming"
	"zonescope/io/logfile/internal/table"
)

// section is a table below the first, whose columns are joined to that one's.
type section struct {
	line int // of its header
	*joined
}

// joined is what the sections with the same header have in common.
type joined struct {
	splitter cell.Splitter
	skipped  int   // the lines from the header to the first row
	columns  []int // for each of its own, the one that it is joined to, or -1
}

// laterTables is the tables below the first that have its time column.
type laterTables struct {
	sections []section
	known    map[string]*joined // by the header
	samples  []string           // of the different headers, each with the lines below it
	left     int                // the lines that the last sample still takes
}

// mostHeaders is how many different headers the tables of one log may have.
const mostHeaders = 100

// findLaterTables goes through the rest of the text, after the first table has ended in the block that was taken last.
func (r *reader) findLaterTables() (err error) {
	stamps := r.request.Groups[0].Stamps
	if r.header == nil || len(stamps) == 0 {
		return nil
	}
	all := r.Where(func(int, *table.Column) bool { return true })
	later, title := laterTables{known: map[string]*joined{r.header.text: {r.splitter, r.First - r.header.line, all}}}, r.header.cell(stamps[0])
	r.close()
	for i := r.taken - 1; i < r.read; i++ {
		r.scan(&later, r.ring[i%len(r.ring)].block, title)
	}
	for block := (lines.Block{}); !r.ended && err == nil && len(later.samples) <= mostHeaders; err = cmp.Or(err, r.ctx.Err()) {
		block, err = r.text.Next(block.Text)
		r.scan(&later, block, title)
	}
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	if len(later.samples) <= mostHeaders {
		r.later = later
	}
	return nil
}

func (s *Source) scan(later *laterTables, block lines.Block, title string) {
	const sampled = 50
	number, end := block.Line, cmp.Or(s.given.Line(guess.EndLine), math.MaxInt)
	for line := range strings.Lines(string(block.Text)) {
		if bare := line[:len(line)-1]; number >= s.stop.line && number <= end && strings.Contains(line, title) && isHeaderWith(s.splitter.Split(bare, nil), title) {
			later.left = 0
			if later.known[bare] == nil {
				later.known[bare], later.samples, later.left = &joined{}, append(later.samples, ""), sampled
			}
			later.sections = append(later.sections, section{number, later.known[bare]})
		}
		later.left--
		if later.left >= 0 {
			later.samples[len(later.samples)-1] += line
		}
		number += 1 + strings.Count(line, string(lines.Folded))
	}
}

// HasLaterTables reports whether the latest reading has found tables that belong to the first.
func (s *Source) HasLaterTables() bool { return s.later.sections != nil }

// Joined is a source that reads those tables as one with the first.
func (s *Source) Joined() *Source {
	all := s.With(s.given)
	all.Lines, all.sections = s.Lines, s.later.sections
	for _, text := range s.later.samples {
		// A table without rows adds nothing.
		if later, err := Detect(Sample{Text: text, Separator: s.splitter.Separator, Mark: s.sample.Mark}, guess.Given{guess.HeaderLine: "1"}); err == nil {
			header, _, _ := strings.Cut(text, "\n")
			*s.later.known[header] = joined{later.splitter, later.First - 1, all.addColumns(&later.detector)}
		}
	}
	all.Decide("joined-tables", strconv.Itoa(1+len(all.sections)))
	all.setMarks(nil)
	all.setMarks(append(s.censuses, make([]cell.Census, len(all.Columns)-len(s.censuses))...))
	return all
}

func isHeaderWith(cells []string, title string) bool {
	return title != "" && slices.Contains(cells, title) && !slices.ContainsFunc(cells, func(c string) bool { return table.ShapeOf(c).IsValue() })
}

// addColumns joins the columns of a later table to those of the same title. If it shares
// only its time, it is a recording of its own, and that too stays a column of its own.
func (s *Source) addColumns(later *detector) []int {
	columns, shares := make([]int, len(later.Columns)), false
	for i, c := range later.Columns {
		columns[i] = slices.IndexFunc(s.Columns, func(own table.Column) bool { return own.Title == c.Title && !own.Unused })
		shares = shares || columns[i] >= 0 && naming.TimeRank(c.Name, c.Unit) == naming.NotTime
	}
	for i, c := range later.Columns {
		if c.Unused {
			columns[i] = -1
			continue
		} else if !shares || columns[i] < 0 || slices.Contains(columns[:i], columns[i]) {
			columns[i], c.Sample = len(s.Columns), nil
			s.Columns, s.profiles = append(s.Columns, c), append(s.profiles, later.profiles[i])
		}
		own := &s.Columns[columns[i]]
		own.Sample = slices.Concat(own.Sample, make([]string, s.Sampled-len(own.Sample)), later.Columns[i].Sample)
	}
	for i := range s.profiles {
		s.profiles[i].full, s.profiles[i].blank = false, false
	}
	s.Sampled += later.Sampled
	return columns
}

// splitJoined cuts a line of a later table into the cells of the joined one. It reports false for a line of its header.
func (c *chunk) splitJoined(line string, number int) bool {
	at, _ := slices.BinarySearchFunc(c.sections, number+1, func(s section, line int) int { return s.line - line })
	s := c.sections[at-1]
	if number < s.line+s.skipped || s.columns == nil {
		return false
	}
	c.spare, c.row.Text = s.splitter.Split(line, c.spare), c.blankRow()
	for i, text := range c.spare[:min(len(c.spare), len(s.columns))] {
		if s.columns[i] >= 0 {
			c.row.Text[s.columns[i]] = text
		}
	}
	return true
}

func (c *chunk) blankRow() []string {
	texts := slices.Grow(c.row.Text[:0], len(c.Columns))[:len(c.Columns)]
	clear(texts)
	return texts
}
