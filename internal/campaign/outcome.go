package campaign

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"zonescope/internal/listing"
	"zonescope/internal/wording"
)

// Outcome is how one log fared under one rule.
type Outcome struct {
	Status Status
	// Problem is the cause of an [Error].
	Problem string
	// OfRequirement says that the rule is a requirement, which has Cases and no Events.
	OfRequirement bool
	Events        int
	// Cases counts those of a requirement. Of a pattern it has only the events that are waived.
	Cases CaseCounts
	// Margin is how far the log is from the other verdict, in Unit: positive passes, and negative
	// fails. It is infinite if only crisp conditions decide, and NaN if there is none.
	Margin float64
	Unit   string
	// Lasted is the seconds that the strongest event of a timing pattern spends in its deciding state.
	Lasted float64
	// Best says the margin in words, as in "2 V to spare". It may be empty.
	Best string
	// Why explains the worst case, the strongest event or the closest miss, in a sentence or two.
	Why string
	// Findings are the first few cases of a requirement that did not pass.
	Findings []Finding
	// NeverTriggered says that the rule has a trigger, and that it never fired.
	NeverTriggered bool
	// Listed holds the events, or the worst of them if there are many.
	Listed Table
	// Gaps has a sentence for each thing that the verdict does not rest on, such as time in
	// which a channel has no value, or rows that were left out.
	Gaps []string
	// Waivers are those for this rule and log, also if they have no effect.
	Waivers []Waiver
}

// CaseCounts counts cases by their verdicts. One that is waived counts only as that.
type CaseCounts struct{ Passed, Failed, Undecided, Waived int }

// Total is the number of cases that were tried.
func (n CaseCounts) Total() int { return n.Passed + n.Failed + n.Undecided + n.Waived }

// String is as in "3 of 5 cases passed, 1 undecided".
func (n CaseCounts) String() string {
	if n.Total() == 0 {
		return "no cases"
	}
	text := fmt.Sprintf("%d of %s passed", n.Passed, wording.Count(n.Total(), "case"))
	if n.Undecided > 0 {
		text += fmt.Sprintf(", %d undecided", n.Undecided)
	}
	if n.Waived > 0 {
		text += fmt.Sprintf(", %d waived", n.Waived)
	}
	return text
}

// Finding is a case that failed, is undecided or is waived, with the sentence that says why.
type Finding struct {
	Status Status
	Why    string
}

// OnlyPartlyDecided reports whether the outcome is a pass with undecided cases, which a strict check refuses.
func (o Outcome) OnlyPartlyDecided() bool { return o.Status == Pass && o.Cases.Undecided > 0 }

// Summary gives the reason for the outcome's status in a line.
func (o Outcome) Summary() string {
	switch {
	case o.Status == Error:
		return o.Problem
	case o.Status == NotApplicable:
		return "not meant for this log"
	case o.Status == Untested && o.Cases.Total() == 0:
		return o.Why
	case o.Status == Untested, o.Status == Undecided && (o.Cases.Undecided == 0 || len(o.Findings) == 0):
		return o.Cases.String() + "; " + o.Why
	case o.OfRequirement:
		return joinPhrases(o.Cases.String(), o.Best)
	case o.NeverTriggered:
		return joinPhrases("never triggered: no events", o.Best)
	case o.Events == 0:
		return joinPhrases("no events", o.Best)
	case o.Cases.Waived > 0:
		return joinPhrases(wording.Count(o.Events, "event"), fmt.Sprint(o.Cases.Waived, " waived"), o.Best)
	}
	return joinPhrases(wording.Count(o.Events, "event"), o.Best)
}

func joinPhrases(phrases ...string) string {
	return strings.Join(slices.DeleteFunc(phrases, func(phrase string) bool { return phrase == "" }), ", ")
}

// Details has a line for each finding, and one that counts the rest. If the worst case of a
// failure is among the rest, that follows.
func (o Outcome) Details() (lines []string) {
	for _, finding := range o.Findings {
		lines = append(lines, strings.ToLower(finding.Status.String())+": "+finding.Why)
	}
	if rest := o.Cases.Total() - o.Cases.Passed - len(o.Findings); rest > 0 && o.OfRequirement {
		lines = append(lines, fmt.Sprintf("and %d more that did not pass", rest))
	}
	if o.OfRequirement && o.Status == Fail && !slices.Contains(o.Findings, Finding{Fail, o.Why}) {
		lines = append(lines, "worst: "+o.Why)
	}
	return lines
}

// Times is as in "from 20 s to 1.5 min". A bare number is in seconds.
func (w Waiver) Times() string {
	withUnit := func(moment string) string {
		if _, err := strconv.ParseFloat(moment, 64); err == nil {
			return moment + " s"
		}
		return moment
	}
	return "from " + withUnit(w.From) + " to " + withUnit(w.To)
}

// WaiverLines says of each waiver why it was given, or else why it has no effect.
func (o Outcome) WaiverLines() (lines []string) {
	for _, w := range o.Waivers {
		line := "waiver " + w.Times()
		if w.By != "" {
			line += ", by " + w.By
		}
		if w.Problem != "" {
			lines = append(lines, line+", has no effect: "+w.Problem)
		} else {
			lines = append(lines, line+": "+w.Reason)
		}
	}
	return lines
}

// A Table is rows of words under a header.
type Table struct {
	Header []string
	Rows   [][]string
}

// String lays the table out in aligned columns, with each row on one line.
func (t Table) String() string {
	var text strings.Builder
	table := listing.NewAligner(&text)
	for _, row := range append([][]string{t.Header}, t.Rows...) {
		if len(row) > 0 {
			table.Add(slices.Clone(row))
		}
	}
	_ = table.Flush() // a Builder takes anything
	return text.String()
}
