package spec

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

func writeTable(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "plan.csv")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// listChecks has a line for each check of the plan at a path.
func listChecks(t *testing.T, path string) (lines string) {
	t.Helper()
	plan, err := LoadPlan(path)
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range plan.Checks {
		lines += fmt.Sprintf("%s|%s|%s|%s\n", c.ID, c.Wording, c.Demand, c.Line)
	}
	return lines
}

func TestTablesAsPeopleSaveThem(t *testing.T) {
	const (
		commas     = "id,text,assert,forbid\nA-1,\"Kühl, at once\",\"when mode == 'on', t <= 5\",\nA-2,,,t > 9\n"
		semicolons = "id;text;assert;forbid\r\nA-1;Kühl, at once;when mode == 'on', t <= 5;\r\nA-2;;;t > 9\r\n"
		want       = "A-1|Kühl, at once|assert|when mode == 'on', t <= 5\nA-2||forbid|t > 9\n"
	)
	encode := func(e encoding.Encoding, text string) string {
		encoded, err := e.NewEncoder().String(text)
		if err != nil {
			t.Fatal(err)
		}
		return encoded
	}
	for name, text := range map[string]string{
		"commas":          commas,
		"byte order mark": "\ufeff" + commas,
		"old Mac":         strings.ReplaceAll(commas, "\n", "\r"),
		"Western Excel":   encode(charmap.Windows1252, "sep=;\r\n"+semicolons),
		"Unicode text":    encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), strings.ReplaceAll(semicolons, ";", "\t")),
		"autocorrected":   strings.NewReplacer("'on'", "‘on’", " <= ", "\u00a0≤ ").Replace(commas),
		"a title, sections and own columns": "Cooling, rev. 3;;;;\n;;;;\nOwner; Req. ID ;FORBID;Assert;Requirement text\n1 Limits;;;;\n" +
			"QA;A-1;;when mode == 'on', t <= 5;Kühl, at once\n;;;;\nQA;A-2;t > 9\n",
	} {
		t.Run(name, func(t *testing.T) {
			if got := listChecks(t, writeTable(t, text)); got != want {
				t.Errorf("got\n%s", got)
			}
		})
	}
}

func TestAFaultyRowIsNamedAsASpreadsheetNumbersIt(t *testing.T) {
	const start = "id,text,assert\n\nA,\"two\nlines\",x > 1\n"
	for rows, want := range map[string]string{
		"B,words,\n":                     "row 4: fill in just one",
		"A,again,x > 2\n":                `row 4: an earlier check has the id "A"`,
		"B,words,when a > 1, x > 2\n":    "row 4: it has more cells",
		"B,\"words,x > 2\nC,,x > 3\n":    "row 4: a double quote is not closed",
		"B,words,x > 2\nC,words,x >> \n": "row 5: assert:1:",
	} {
		plan, err := LoadPlan(writeTable(t, start+rows))
		if err == nil {
			_, err = plan.Resolve(Settings{})
		}
		if err == nil || !strings.Contains(err.Error(), "plan.csv: "+want) {
			t.Errorf("%q: got %v, want %s", rows, err, want)
		}
	}
}

func TestAWorkbookHasTheChecksOfItsVisibleSheets(t *testing.T) {
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	book, path := excelize.NewFile(), filepath.Join(t.TempDir(), "plan.xlsx")
	fill := func(sheet string, rows ...[]any) {
		_, err := book.NewSheet(sheet)
		must(err)
		for i, row := range rows {
			must(book.SetSheetRow(sheet, fmt.Sprint("B", i+3), &row))
		}
	}
	fill("Sheet1", []any{"A cover page"})
	fill("Brakes", []any{"ID", "Text", "STL"}, []any{7, "two\nlines", "G(x > 1)"})
	fill("Old", []any{"ID", "Text", "Assert"}, []any{7, "", "x > 0"})
	fill("Lamps", []any{"ID", "Require"}, []any{8.5, "lamp == 1"})
	must(book.SetSheetVisible("Old", false))
	must(book.SaveAs(path))
	if got, want := listChecks(t, path), "7|two\nlines|stl|G(x > 1)\n8.5||require|lamp == 1\n"; got != want || !IsTableOfChecks(path) {
		t.Errorf("got\n%s", got)
	}

	must(book.SetSheetRow("Brakes", "B6", &[]any{9, "No formula yet"}))
	must(book.SaveAs(path))
	if _, err := LoadPlan(path); err == nil || !strings.Contains(err.Error(), `sheet "Brakes", row 6`) {
		t.Errorf("got %v", err)
	}
}

func TestAColumnThatIsNearlyKnownIsNotPassedOverInSilence(t *testing.T) {
	plan, err := LoadPlan(writeTable(t, "id,require,Threshold [V],Log,Logbook\nA,x > 5,6,a.csv,\n"))
	if err != nil || len(plan.Warnings) != 2 || !strings.HasSuffix(plan.Warnings[0], "call it threshold") || !strings.HasSuffix(plan.Warnings[1], "call it logs") {
		t.Errorf("got %+v, %v", plan, err)
	}
}

func TestALogIsNoPlan(t *testing.T) {
	if IsTableOfChecks(writeTable(t, "time,id,speed\n0,1,2\n")) || IsTableOfChecks(writeTable(t, "time,assert\n0,1\n")) {
		t.Error("a log was taken for a plan")
	}
}
