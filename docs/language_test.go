package docs_test

import (
	"regexp"
	"strings"
	"testing"

	"zonescope/docs"
	"zonescope/engine/pattern"
)

// The page lists each function with the words of the table that the compiler reads.
func TestLanguageListsEveryFunction(t *testing.T) {
	for _, f := range pattern.Functions() {
		if !regexp.MustCompile("(?m)^" + regexp.QuoteMeta(f.Usage) + " +" + regexp.QuoteMeta(f.Summary) + "\r?$").MatchString(docs.Language) {
			t.Errorf("the page lacks the line\n%s  %s", f.Usage, f.Summary)
		}
	}
}

func TestEveryUsageCompiles(t *testing.T) {
	arguments := strings.NewReplacer("(time", "(1 s", ", time", ", 1 s", "condition", "x > 1", ", …", "", "from, to", "1, 2", "state", "a", ", percent", ", 95")
	for _, f := range pattern.Functions() {
		p := &pattern.Pattern{States: []pattern.State{{Name: "a", Initial: true}, {Name: "b", Accepting: true}}}
		call := arguments.Replace(f.Usage)
		switch {
		case f.Name == "elapsed": // only a requirement can call it
		case f.Group == pattern.MeasureFunctions && f.Condition:
			p.Measure = "m = duration(" + call + ")"
		case f.Group == pattern.MeasureFunctions:
			p.Measure = "m = " + call
		case f.Condition:
			p.States[0].Label = call
		default:
			p.Let = "v = " + call
		}
		if errs := pattern.Check(p, pattern.CheckOptions{}).Errors(); len(errs) > 0 {
			t.Errorf("%s: %v", call, errs)
		}
	}
}

func TestLanguageSuitsTheWindow(t *testing.T) {
	if found := regexp.MustCompile(`(?m)\]\(|^\|`).FindString(docs.Language); found != "" {
		t.Errorf("the page has a link or a table: %q", found)
	}
}
