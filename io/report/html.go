package report

import (
	_ "embed"
	"html/template"
	"io"
	"slices"

	"zonescope"
	"zonescope/engine/explain"
	"zonescope/engine/present"
	"zonescope/internal/picture"
)

//go:embed report.html
var page string

// WriteHTML writes the checks as one page that needs no other file, and has no script.
func (c *Checks) WriteHTML(w io.Writer) error {
	report, err := template.New("report").Funcs(template.FuncMap{
		"version":    zonescope.Version,
		"count":      Count,
		"picture":    func(png []byte) template.URL { return template.URL(picture.DataURL(png)) },
		"stateColor": present.StateColor,
		"role": func(r explain.Role) string {
			return [...]string{explain.Plain: "plain", explain.Result: "result", explain.State: "state", explain.Condition: "condition"}[r]
		},
		"demand": func(r Rule) string {
			switch {
			case r.Unjudged:
				return ""
			case r.Require:
				return "required"
			}
			return "forbidden"
		},
		"verdict": func(rule int, status Status) string {
			if c.Rules[rule].Unjudged && status != Error {
				return ""
			}
			return status.String()
		},
		"exhibit": func(rule, log int) int {
			return slices.IndexFunc(c.Rules[rule].Exhibits, func(e Exhibit) bool { return e.Log == log })
		},
	}).Parse(page)
	if err != nil {
		return err
	}
	return report.Execute(w, c)
}
