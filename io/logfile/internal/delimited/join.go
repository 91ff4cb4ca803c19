package delimited

import (
	"cmp"
	"context"
	"errors"
	"io"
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

// Joined reports whether several tables are read as one.
func (s *Source) Joined() bool { return s.sections != nil }

// join finds the tables below the first that have its time column, and makes one table of all.
func (s *Source) join(ctx context.Context) (bool, error) {
	const mostHeaders, sampled = 100, 50
	text, err := s.Lines()
	var headers []string // the different ones, each with the lines below it
	known, left := map[string]*joined{s.header.text: {s.splitter, s.First - s.header.line, s.Where(func(int, *table.Column) bool { return true })}}, 0
	for block := (lines.Block{}); err == nil && len(headers) <= mostHeaders; err = cmp.Or(err, ctx.Err()) {
		block, err = text.Next(block.Text)
		number := block.Line
		for line := range strings.Lines(string(block.Text)) {
			if bare := line[:len(line)-1]; number >= s.stop && strings.Contains(line, s.stopTitle) && isHeaderWith(s.splitter.Split(bare, nil), s.stopTitle) {
				left = 0
				if known[bare] == nil {
					known[bare], headers, left = &joined{}, append(headers, ""), sampled
				}
				s.sections = append(s.sections, section{number, known[bare]})
			}
			left--
			if left >= 0 {
				headers[len(headers)-1] += line
			}
			number += 1 + strings.Count(line, string(lines.Folded))
		}
	}
	if !errors.Is(err, io.EOF) {
		s.sections = nil
		return false, err
	}
	for _, sample := range headers {
		later := &detector{sample: Sample{Text: sample, Separator: s.splitter.Separator, Mark: s.sample.Mark}, given: guess.Given{guess.HeaderLine: "1"}}
		if header, _, _ := strings.Cut(sample, "\n"); later.detect() == nil { // a table without rows adds nothing
			*known[header] = joined{later.splitter, later.First - 1, s.addColumns(later)}
		}
	}
	s.Decide("joined-tables", strconv.Itoa(1+len(s.sections)))
	s.setMarks(nil)
	return true, nil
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
