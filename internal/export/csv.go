package export

import (
	"bufio"
	"io"
	"math"
	"math/big"
	"strings"
	"time"

	"zonescope/engine/signal"
	"zonescope/internal/charts"
	"zonescope/internal/listing"
	"zonescope/io/logfile"
)

type csvWriter struct {
	Table
	out    *bufio.Writer
	layout string // of a date
	line   []byte
}

func (t Table) newCSVWriter(w io.Writer) (*csvWriter, error) {
	c := &csvWriter{Table: t, out: bufio.NewWriterSize(w, 1<<16), line: []byte(t.timeName()), layout: "15:04:05.000000000"}
	if t.hasDate() {
		c.layout = time.DateOnly + "T" + c.layout
		if t.Log.Origin.Location() != time.UTC { // a log that names no zone is kept as UTC
			c.layout += "-07:00"
		}
	}
	if !t.Dates {
		c.line = append(c.line, " [s]"...)
	}
	for _, column := range t.Columns {
		c.line = AppendName(append(c.line, ','), column.Channel)
	}
	_, err := c.out.Write(append(c.line, '\n'))
	return c, err
}

func (c *csvWriter) row(row *signal.Row) error {
	if c.Dates {
		c.line = c.Log.Origin.Add(c.Log.Tick.Duration(row.From)).AppendFormat(c.line[:0], c.layout)
	} else {
		c.line = c.Log.Tick.Append(c.line[:0], row.From)
	}
	for i := range c.Columns {
		c.line = append(c.line, ',')
		if !row.Held[i] {
			c.line = AppendCell(c.line, c.Columns[i].Kind, row, i)
		}
	}
	c.line = append(c.line, '\n')
	_, err := c.out.Write(c.line)
	return err
}

func (c *csvWriter) finish() error { return c.out.Flush() }

// AppendName appends the head of a channel's column in CSV, with its unit.
func AppendName(dst []byte, channel signal.Channel) []byte {
	if channel.Kind == signal.Text {
		channel.Unit = "text" // so that it stays one, even if these rows have only numbers
	}
	name := charts.WithUnit(channel.Name, channel.Unit)
	if strings.ContainsAny(name, ",;|#\"\t\r\n") || listing.Inert(name) != name {
		return appendQuoted(dst, listing.Inert(name))
	}
	return append(dst, name...)
}

// AppendCell appends the value at a place of a row as a cell of CSV, which no spreadsheet takes for a formula.
func AppendCell(dst []byte, kind signal.Kind, row *signal.Row, place int) []byte {
	switch value := row.Values[place]; {
	case math.IsNaN(value):
		return append(dst, "NaN"...) // an empty cell would hold the last value
	case kind == signal.Text:
		return appendQuoted(dst, logfile.Escape(row.Words[place][int(value)]))
	case kind == signal.Flag:
		return append(dst, [...]string{"false", "true"}[int(value)]...)
	case row.Residuals != nil && row.Residuals[place] != 0:
		return whole(value, row.Residuals[place]).Append(dst, 10)
	case 1<<53 < math.Abs(value) && math.Abs(value) < 1<<64: // the shortest digits would read back as another whole number
		return whole(value, 0).Append(dst, 10)
	default:
		return listing.AppendNumber(dst, value)
	}
}

func appendQuoted(dst []byte, text string) []byte {
	return append(append(append(dst, '"'), strings.ReplaceAll(text, `"`, `""`)...), '"')
}

// whole is a whole number that a float cannot hold, and that is stored as a value and a residual.
func whole(value, residual float64) *big.Int {
	n, _ := big.NewFloat(value).Int(nil)
	return n.Add(n, big.NewInt(int64(residual)))
}
