package delimited

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"zonescope/io/logfile/internal/cell"
	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/lines"
	"zonescope/io/logfile/internal/stamp"
	"zonescope/io/logfile/internal/table"
)

// yield reads a text with no later stage: its first column only has to hold a number.
func yield(t *testing.T, text string) (columns, rows string, account guess.Account) {
	t.Helper()
	text = strings.ReplaceAll(text, "¶", "\n")
	s, err := Detect(Sample{Text: text}, guess.Given{})
	if err != nil {
		t.Fatal(err)
	}
	s.Lines = func() (*lines.Reader, error) { return lines.NewReader(strings.NewReader(text)), nil }
	group := table.Group{Stamps: []int{0}, NewStamper: func([]cell.Numbers) table.Stamper {
		return func(row *table.StampCells) stamp.Instant {
			if table.ShapeOf(row.Text[0]) != table.Number {
				return table.Unstamped
			}
			return stamp.Instant{}
		}
	}}
	for again := true; again && err == nil; {
		uses := slices.Repeat([]table.Use{table.AsValue}, len(s.Columns))
		uses[0], rows = table.AsStamp, ""
		err = s.Read(t.Context(), []table.Request{{Uses: uses, Groups: []table.Group{group}}}, func(batch *table.Batch) error {
			rows += spell(batch)
			return nil
		})
		if err != nil {
			break
		}
		again, err = s.Revise(t.Context())
		if s.HasLaterTables() {
			s, again = s.Joined(), true
		}
	}
	if err = cmp.Or(err, s.Report(&account)); err != nil {
		t.Fatal(err)
	}
	for _, c := range s.Columns {
		columns += fmt.Sprintf("%s[%s]%s ", c.Name, c.Unit, []string{"empty", "missing", "number", "time", "word"}[c.Holds])
	}
	return strings.TrimSpace(columns), strings.TrimSpace(rows), account
}

func spell(batch *table.Batch) (rows string) {
	for row, line := range batch.Places {
		rows += fmt.Sprint(" ", line, ":")
		for _, cells := range batch.Columns[1:] {
			switch value := cells.Values[row]; {
			case table.IsEmpty(value):
				rows += "_,"
			case math.IsNaN(value):
				rows += "'" + cells.Word(value).Text + "',"
			default:
				rows += fmt.Sprint(value, ",")
			}
		}
	}
	return rows
}

func TestATextYieldsNamedTypedColumns(t *testing.T) {
	for _, c := range []struct{ text, columns, rows string }{
		{"n,v [V],mode,lap¶1,2.5,on,0:01:00¶2,,idle,0:02:00¶", "n[]number v[V]number mode[]word lap[]time", "2:2.5,'on',60, 3:_,'idle',120,"},
		{"Bench 4¶¶a;b¶-;mA¶5;1,5¶3;2,5¶", "a[]number b[mA]number", "5:1.5, 6:2.5,"},
		{"1 3.3V¶2 3.4V¶", "[]number [V]number", "1:3.3, 2:3.4,"},
		{"t,a¶0,1¶1,2¶t,b,a¶2,3,4¶", "t[]number a[]number b[]number", "2:1,_, 3:2,_, 5:4,3,"},
	} {
		if columns, rows, _ := yield(t, c.text); columns != c.columns || rows != c.rows {
			t.Errorf("%s\n got %s | %s\nwant %s | %s", c.text, columns, rows, c.columns, c.rows)
		}
	}
}

func TestLinesThatAreNoRowsAreAccountedFor(t *testing.T) {
	_, rows, account := yield(t, "t,v¶0,1¶# note¶t,v¶1,2¶restart¶2,3,4¶3,5¶")
	want := `[line 6 ("restart"): not a row of the table, so left out line 7 ("2,3,4"): more cells than the table has columns, so the row is left out]`
	if got := fmt.Sprint(account.Warnings); rows != "2:1, 5:2, 8:5," || got != want {
		t.Errorf("got %s, with %s", rows, got)
	}
}

func TestAGridIsTakenFromTheNotes(t *testing.T) {
	s, err := Detect(Sample{Text: "Sample rate: 2 kHz\nStart: -1 ms\nv\n1\n2\n"}, guess.Given{})
	if err != nil {
		t.Fatal(err)
	}
	if grid := s.Columns[0].Grid; grid == nil || grid.Start.Decimal() != "-0.001" || grid.Step.Decimal() != "0.0005" {
		t.Errorf("got %+v", grid)
	}
}
