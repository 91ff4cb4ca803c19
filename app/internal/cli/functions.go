package cli

import (
	"context"
	"fmt"
	"io"
	"strings"

	"zonescope/engine/pattern"
	"zonescope/internal/campaign"
)

type functionsCommand struct {
	Words []string `arg:"" optional:"" name:"word" help:"List only the functions with these words in their name or description."`
}

func (*functionsCommand) Help() string {
	return `A time is a length such as 200 ms or 10 min. The functions under Measures are for --measure, where they sum up an event.

Examples:

	zonescope-cli functions
	zonescope-cli functions mean`
}

func (c *functionsCommand) run(_ context.Context, s Streams) error {
	var table campaign.Table
	var group pattern.FunctionGroup
	query := strings.Join(c.Words, " ")
	for _, f := range pattern.Functions() {
		if query != "" && !pattern.MatchesWords(f.Usage+" "+f.Summary, query) {
			continue
		}
		if f.Group != group {
			if group != "" {
				table.Rows = append(table.Rows, []string{""})
			}
			group, table.Rows = f.Group, append(table.Rows, []string{string(f.Group) + ":"})
		}
		table.Rows = append(table.Rows, []string{"  " + f.Usage, f.Summary})
	}
	if table.Rows == nil {
		return fmt.Errorf("no function has to do with %q (%s functions lists them all)", query, programName)
	}
	_, err := io.WriteString(s.Out, table.String())
	return err
}
