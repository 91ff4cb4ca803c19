package cli

import (
	"context"
	"fmt"
	"io"

	"zonescope/engine/template"
	"zonescope/internal/campaign"
	"zonescope/io/patternfile"
	"zonescope/io/templates"
)

type templatesCommand struct {
	Name string            `arg:"" optional:"" help:"The template to print."`
	Log  string            `arg:"" optional:"" help:"A log from which to propose the template's parameters."`
	Bind map[string]string `mapsep:"none" placeholder:"NAME=CHANNEL" help:"Say which channel of that log plays a role. The others are guessed."`
	importFlags
}

func (*templatesCommand) Help() string {
	return `A template's name stands for a pattern file in every command. There --bind says which channels play its roles, and --set gives its parameters.

Examples:

	zonescope-cli templates
	zonescope-cli templates overshoot > mine.dot
	zonescope-cli templates spike bench.csv --bind signal=pressure`
}

func (c *templatesCommand) run(ctx context.Context, s Streams) (err error) {
	var text string
	chosen, found := templates.Find(c.Name)
	switch {
	case c.Name == "":
		var list campaign.Table
		for _, t := range templates.List() {
			list.Rows = append(list.Rows, []string{t.Name, t.Description})
		}
		text = list.String()
	case !found:
		return fmt.Errorf("there is no template %q (%s templates lists them)", c.Name, programName)
	case c.Log == "":
		text = chosen.Source
	default:
		text, err = c.fit(ctx, s, chosen)
		if err != nil {
			return err
		}
	}
	_, err = io.WriteString(s.Out, text)
	return err
}

// fit is the template's text with parameters that suit the log, under a comment that says for which channels.
func (c *templatesCommand) fit(ctx context.Context, s Streams, t template.Template) (string, error) {
	log := logArgument{Log: c.Log, importFlags: c.importFlags}
	loaded, err := log.load(ctx, s, nil)
	if err != nil {
		return "", err
	}
	adaptFlags{Bind: c.Bind}.warnOfUnusedBindings(s, t.Roles)
	bind, err := t.GuessFromLog(ctx, loaded, nil, c.Bind)
	if err != nil {
		return "", fmt.Errorf("%s: %w", log.name(), err)
	}
	values, err := t.Propose(ctx, loaded, bind)
	if err != nil {
		return "", fmt.Errorf("%s: %w", log.name(), err)
	}
	file, err := patternfile.Parse(t.Name, []byte(t.Source))
	if err != nil {
		return "", err
	}
	comment := "// The parameters are proposed for"
	for _, role := range t.Roles {
		comment += fmt.Sprintf(" --bind %q", role+"="+bind[role])
	}
	return comment + "\n" + string(file.Format(t.With(values))), nil
}
