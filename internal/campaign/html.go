package campaign

import (
	"bufio"
	"cmp"
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"slices"
	"strings"

	"zonescope"
	"zonescope/engine/explain"
	"zonescope/engine/present"
	"zonescope/internal/logpath"
	"zonescope/internal/picture"
	"zonescope/internal/wording"
)

//go:embed report.html
var layout string

//go:embed report.css
var style string

// A document is the checks, arranged as the template shows them.
type document struct {
	*Checks
	Title string
	// Folder is what the logs' names leave out.
	Folder string
	// Facts are those of [Checks.About] but the title.
	Facts             []Fact
	Verdict, Sentence string
	// Lines are in the order of the rules, and Chapters have the worst first.
	Lines, Chapters []chapter
	// Unread counts the logs that could not be read, and IdleWaivers the waivers that have no effect.
	Unread, IdleWaivers int
	Entries             []logEntry
	// Imports has each way in which a log was read, once.
	Imports [][]string
}

// A chapter is all that the document says of one rule.
type chapter struct {
	Rule
	RuleOverview
	Index int // in [Checks.Rules]
	// WorstLog names the log with the worst margin, and WorstOutcome is nil if there is none.
	WorstLog     string
	WorstOutcome *Outcome
	Shown        []shownCase
	Spreads      []spread
	Remarks      []remark
}

// A column of the first page counts the logs with one verdict.
type column struct {
	Status Status
	Title  string
}

var counted = []column{{Pass, "passed"}, {Fail, "failed"}, {Undecided, "undecided"}, {Untested, "untested"}, {Waived, "waived"}, {Error, "errors"}}

// Counts is as in "27 passed, 2 failed, 1 error".
func (c chapter) Counts() string {
	var phrases []string
	for _, column := range counted {
		switch n := c.Logs[column.Status]; {
		case n == 0:
		case column.Status == Error:
			phrases = append(phrases, wording.Count(n, "error"))
		default:
			phrases = append(phrases, fmt.Sprint(n, " ", column.Title))
		}
	}
	if n := c.Logs[NotApplicable]; n > 0 {
		phrases = append(phrases, fmt.Sprint(n, " that it is not meant for"))
	}
	return strings.Join(phrases, ", ")
}

// A shownCase is an exhibit with its log. The first of each log has that log's other cases too.
type shownCase struct {
	Exhibit
	LogName, Verdict string
	Findings         []Finding
	Listed           Table
	Events           int
}

// A remark is about the logs that have one verdict for one reason.
type remark struct {
	Verdict string
	Logs    []string
	Text    string // empty for logs that are only named
}

// A logEntry is a log with its verdicts.
type logEntry struct {
	CheckedLog
	Import   int // from 1, in [document.Imports]; 0 if it has no settings
	Passed   int
	Problems []problem
}

// A problem lists the rules that have one verdict on a log.
type problem struct {
	Status Status
	Rules  []string
}

// These keep a report on hundreds of logs short enough to print.
const (
	maxReasons      = 5  // for each rule and verdict
	maxListedEvents = 10 // for each case, unless there is only one rule
)

// WriteHTML writes the checks as one document that needs no other file, and has no script.
func (c *Checks) WriteHTML(w io.Writer) error {
	page, err := template.New("report").Funcs(template.FuncMap{
		"version":    zonescope.Version,
		"count":      wording.Count,
		"join":       strings.Join,
		"style":      func() template.CSS { return template.CSS(style) },
		"footer":     footer,
		"picture":    func(png []byte) template.URL { return template.URL(picture.DataURL(png)) },
		"stateColor": present.StateColor,
		"columns":    func() []column { return counted },
		"next":       func(index int) int { return index + 1 },
		"role": func(r explain.Role) string {
			return [...]string{explain.Plain: "plain", explain.Result: "result", explain.State: "state", explain.Condition: "condition"}[r]
		},
	}).Parse(layout)
	if err != nil {
		return err
	}
	out := bufio.NewWriter(w)
	return cmp.Or(page.Execute(out, c.document()), out.Flush())
}

// footer is a title as a CSS string that fits on a line. Every character is escaped, since
// html/template takes a string in CSS for a URL, and would refuse one with a colon.
func footer(title string) template.CSS {
	const longest = 80
	letters := []rune(title)
	if len(letters) > longest {
		letters = append(letters[:longest], '…')
	}
	text := `"`
	for _, letter := range letters {
		text += fmt.Sprintf(`\%x`, letter)
	}
	return template.CSS(text + `"`)
}

// withShortNames leaves out of the logs' names the folder that they all lie in, if that is a long path.
func (c Checks) withShortNames() (short *Checks, folder string) {
	const longest = 16
	folder = logpath.CommonFolder(c.Logs, func(log CheckedLog) string { return log.Name })
	if len(folder) <= longest {
		return &c, ""
	}
	c.Logs = slices.Clone(c.Logs)
	for i := range c.Logs {
		c.Logs[i].Name = c.Logs[i].Name[len(folder):]
	}
	return &c, folder
}

func (c *Checks) document() document {
	c, folder := c.withShortNames()
	overview := c.Overview()
	d := document{Checks: c, Title: "Zonescope report", Folder: folder, Verdict: overview.Verdict, Sentence: overview.Sentence}
	for _, fact := range c.About {
		if fact.Key == "title" {
			d.Title = cmp.Or(fact.Value, d.Title)
		} else {
			d.Facts = append(d.Facts, fact)
		}
	}
	for i, v := range overview.Rules {
		line := chapter{Rule: c.Rules[i], RuleOverview: v, Index: i, Shown: c.shownCases(i), Spreads: c.spreadsOf(i, v.Ranking), Remarks: c.remarksOn(i, v.Ranking)}
		if v.Worst >= 0 {
			line.WorstLog, line.WorstOutcome = c.Logs[v.Worst].Name, &c.Logs[v.Worst].Outcomes[i]
		}
		d.Lines = append(d.Lines, line)
	}
	d.Chapters = slices.Clone(d.Lines)
	slices.SortStableFunc(d.Chapters, func(a, b chapter) int { return a.place() - b.place() })
	for _, log := range c.Logs {
		d.addLog(log)
	}
	for _, waiver := range c.Waivers {
		if waiver.Problem != "" {
			d.IdleWaivers++
		}
	}
	return d
}

// verdictOf is empty for a pattern that is only looked for.
func (c *Checks) verdictOf(rule int, status Status) string {
	if c.Rules[rule].Unjudged && status != Error {
		return ""
	}
	return status.String()
}

func (c *Checks) shownCases(rule int) (shown []shownCase) {
	for _, exhibit := range c.Rules[rule].Exhibits {
		log := c.Logs[exhibit.Log]
		outcome := log.Outcomes[rule]
		s := shownCase{Exhibit: exhibit, LogName: log.Name, Verdict: c.verdictOf(rule, outcome.Status)}
		if !slices.ContainsFunc(shown, func(earlier shownCase) bool { return earlier.Log == exhibit.Log }) {
			s.Findings = slices.DeleteFunc(slices.Clone(outcome.Findings), func(f Finding) bool { return f.Why == exhibit.Explanation.Headline })
			s.Findings = s.Findings[:min(len(s.Findings), maxReasons)]
			if len(c.Rules) == 1 || len(outcome.Listed.Rows) <= maxListedEvents {
				s.Listed, s.Events = outcome.Listed, outcome.Events
			}
		}
		shown = append(shown, s)
	}
	return shown
}

// remarksOn names every log that did not plainly pass a rule. It gives the reasons for the
// worst few of each verdict.
func (c *Checks) remarksOn(rule int, ranking []int) (remarks []remark) {
	logs := slices.Clone(ranking)
	for i, log := range c.Logs {
		if log.Outcomes[rule].Status == Error {
			logs = append(logs, i)
		}
	}
	reasons := map[string]int{} // by verdict
	for _, i := range logs {
		r := remark{Verdict: c.verdictOf(rule, c.Logs[i].Outcomes[rule].Status), Text: c.reason(rule, i)}
		if r.Text == "" {
			continue
		}
		isSame := func(other remark) bool { return other.Verdict == r.Verdict && other.Text == r.Text }
		if !slices.ContainsFunc(remarks, isSame) && reasons[r.Verdict] >= maxReasons {
			r.Text = ""
		}
		if !slices.ContainsFunc(remarks, isSame) {
			remarks = append(remarks, r)
			reasons[r.Verdict]++
		}
		same := &remarks[slices.IndexFunc(remarks, isSame)]
		same.Logs = append(same.Logs, c.Logs[i].Name)
	}
	return remarks
}

// reason says how a log fared under a rule. It is empty for a pass that needs no remark.
func (c *Checks) reason(rule, log int) string {
	outcome := c.Logs[log].Outcomes[rule]
	if outcome.Status == Pass && len(outcome.Gaps) == 0 && !outcome.NeverTriggered && !c.Rules[rule].Unjudged {
		return ""
	}
	text := strings.Join(append([]string{outcome.Summary()}, outcome.Gaps...), "; ")
	drawn := slices.ContainsFunc(c.Rules[rule].Exhibits, func(e Exhibit) bool { return e.Log == log })
	if outcome.Status != Pass && !drawn && !strings.Contains(text, outcome.Why) {
		text += "\n" + outcome.Why
	}
	return text
}

func (d *document) addLog(log CheckedLog) {
	entry := logEntry{CheckedLog: log}
	if len(log.Settings) > 0 {
		isSame := func(settings []string) bool { return slices.Equal(settings, log.Settings) }
		if !slices.ContainsFunc(d.Imports, isSame) {
			d.Imports = append(d.Imports, log.Settings)
		}
		entry.Import = slices.IndexFunc(d.Imports, isSame) + 1
	}
	if log.Extent == "" {
		d.Unread++
	}
	var labels [len(tally{})][]string
	for i, outcome := range log.Outcomes {
		labels[outcome.Status] = append(labels[outcome.Status], cmp.Or(d.Rules[i].ID, d.Rules[i].Name))
	}
	entry.Passed = len(labels[Pass])
	for _, c := range counted {
		if c.Status != Pass && labels[c.Status] != nil {
			entry.Problems = append(entry.Problems, problem{c.Status, labels[c.Status]})
		}
	}
	d.Entries = append(d.Entries, entry)
}
