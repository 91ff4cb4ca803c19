// Package results writes the outcome of a campaign for spreadsheets: a matrix of checks
// against logs, and a list of the cases. Equal results give equal files.
package results

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"io"
	"iter"
	"math"
	"slices"
	"strings"

	"zonescope"
	"zonescope/internal/campaign"
	"zonescope/internal/listing"
	"zonescope/internal/wording"
)

// Tables are the results of one run.
type Tables struct {
	*campaign.Checks
	// Cases has taken the cases of that run.
	Cases *CaseList
}

// A row is cells for a spreadsheet. Each is a string, a verdict, an int, a finite float64 or nil.
type row = []any

// A verdict is a word that a workbook also gives a colour.
type verdict string

// number is empty for NaN, and a word for what a spreadsheet cannot hold.
func number(v float64) any {
	switch {
	case math.IsNaN(v):
		return nil
	case math.IsInf(v, 0):
		return string(listing.AppendNumber(nil, v))
	}
	return v
}

// matrix has a row for each check: its line of the report's first page, and then a cell for each log.
func (t Tables) matrix(cell func(campaign.Outcome) any) iter.Seq[row] {
	header := row{"id", "name", "text", "formal text", "verdict", "passed", "failed", "undecided", "untested", "waived", "errors",
		"cases", "worst margin", "unit", "worst log"}
	for _, log := range t.Logs {
		header = append(header, log.Name)
	}
	rows := []row{header}
	for i, v := range t.Overview().Rules {
		rule, n := t.Rules[i], v.Logs
		cells := row{rule.ID, rule.Name, rule.Text, rule.Formal, verdict(v.Verdict),
			n[campaign.Pass], n[campaign.Fail], n[campaign.Undecided], n[campaign.Untested], n[campaign.Waived], n[campaign.Error], v.Cases}
		if v.Worst < 0 {
			cells = append(cells, nil, nil, nil)
		} else {
			log := t.Logs[v.Worst]
			cells = append(cells, number(log.Outcomes[i].Margin), log.Outcomes[i].Unit, log.Name)
		}
		for _, log := range t.Logs {
			cells = append(cells, cell(log.Outcomes[i]))
		}
		rows = append(rows, cells)
	}
	return slices.Values(rows)
}

func (t Tables) verdictRows() iter.Seq[row] {
	return t.matrix(func(o campaign.Outcome) any { return verdict(o.Status.String()) })
}

func (t Tables) marginRows() iter.Seq[row] {
	return t.matrix(func(o campaign.Outcome) any { return number(o.Margin) })
}

// caseRows leave out the cases of a check that ended in an error.
func (t Tables) caseRows(yield func(row) bool) {
	if !yield(row{"id", "name", "log", "verdict", "from [s]", "to [s]", "margin", "unit", "took [s]", "why"}) {
		return
	}
	for _, c := range t.Cases.inOrder() {
		rule, log := t.Rules[c.check], t.Logs[c.log]
		if log.Outcomes[c.check].Status != campaign.Error &&
			!yield(row{rule.ID, rule.Name, log.Name, verdict(c.status.String()), c.from, c.to, number(c.margin), c.unit, number(c.took), c.why}) {
			return
		}
	}
	if n := t.Cases.LeftOut(); n > 0 {
		yield(row{9: fmt.Sprintf("%d more cases are left out", n)})
	}
}

// aboutRows tie a workbook to its test and to its files.
func (t Tables) aboutRows() iter.Seq[row] {
	overview := t.Overview()
	rows := []row{{"result", verdict(overview.Verdict), overview.Sentence}}
	for _, fact := range t.About {
		rows = append(rows, row{fact.Key, fact.Value})
	}
	rows = append(rows, row{"version", zonescope.Version()}, row{"command", cmp.Or(t.Command, "none, as the checks are not those of a saved file")})
	for _, w := range t.Waivers {
		effect := wording.Count(w.Excused, "case") + " excused"
		if w.Problem != "" {
			effect = "no effect: " + w.Problem
		}
		rows = append(rows, row{"waiver", fmt.Sprintf("%s on %s, from %s to %s", w.Check, w.Log, w.From, w.To), w.Reason, w.By, effect})
	}
	addFiles := func(files []campaign.File) {
		for _, file := range files {
			rows = append(rows, row{strings.ToLower(file.Role), file.Name, cmp.Or(file.SHA256, file.Problem)})
		}
	}
	addFiles(t.Files)
	for _, log := range t.Logs {
		addFiles(log.Files)
		for _, warning := range log.Warnings {
			rows = append(rows, row{"warning", log.Name, warning})
		}
	}
	return slices.Values(rows)
}

// WriteMatrix writes CSV with a line for each check, and a column of verdicts for each log.
func (t Tables) WriteMatrix(w io.Writer) error { return writeCSV(w, t.verdictRows()) }

// WriteCases writes CSV with a line for each case.
func (t Tables) WriteCases(w io.Writer) error { return writeCSV(w, t.caseRows) }

func writeCSV(w io.Writer, rows iter.Seq[row]) error {
	out := csv.NewWriter(w)
	for cells := range rows {
		texts := make([]string, len(cells))
		for i, cell := range cells {
			switch cell := cell.(type) {
			case string:
				texts[i] = listing.Inert(cell)
			case verdict, int:
				texts[i] = fmt.Sprint(cell)
			case float64:
				texts[i] = string(listing.AppendNumber(nil, cell))
			}
		}
		if err := out.Write(texts); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}
