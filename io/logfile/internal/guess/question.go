package guess

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
)

// Question is the error for a file that cannot be read until the user gives a setting.
type Question struct {
	Reason  string // the cause
	Setting string
	// Choices are values of the setting that may cure it, and Others further settings. The importer
	// offers only those that it has tried.
	Choices []string
	Others  []Cure
	// Advice is set where there is nothing to try, since only the user knows the answer.
	Advice string
}

// Ask makes a question that one of a few choices answers.
func Ask(reason, setting string, choices ...string) *Question {
	return &Question{Reason: reason, Setting: setting, Choices: choices}
}

// AskTime makes a question that another time column answers, or a sampling rate.
func AskTime(reason string, columns ...string) *Question {
	return &Question{Reason: reason, Setting: TimeColumn, Choices: columns, Others: []Cure{{Setting: Rate}}}
}

// Cures lists the choices, and then the other settings.
func (q *Question) Cures() (cures []Cure) {
	for _, choice := range q.Choices {
		cures = append(cures, Cure{Setting: q.Setting, Value: choice})
	}
	return append(cures, q.Others...)
}

func (q *Question) Error() string { return q.Reason + ": " + cmp.Or(q.Advice, Advise(q.Cures())) }

// Advise says in terms of flags what some cures are.
func Advise(cures []Cure) string {
	purposes := map[string]string{
		"time-jumps=sort": " to sort the rows", "time-jumps=join": " to put the parts end to end", "end-line": " to read only the first part",
		"header-line": " to read the table there", "header-line=none": " if there are no names", "data-line": " to read from there",
	}
	var uses, others []string
	for _, c := range cures {
		value := c.Value
		if strings.ContainsAny(value, " \"'()[]<>|&;*?$#\\") {
			value = strconv.Quote(value)
		}
		switch {
		case c.Value != "":
			uses = append(uses, "--"+c.Setting+" "+value+cmp.Or(purposes[c.Setting+"="+c.Value], purposes[c.Setting]))
		case slices.ContainsFunc(cures, func(other Cure) bool { return other.Setting == c.Setting && other.Value != "" }):
			others = append(others, "another value")
		case c.Setting == Rate:
			others = append(others, "give the sampling rate with --rate")
		default:
			others = append(others, "set --"+c.Setting)
		}
	}
	if uses != nil {
		others = slices.Insert(others, 0, "use "+strings.Join(uses, ", or "))
	}
	return strings.Join(others, ", or ")
}
