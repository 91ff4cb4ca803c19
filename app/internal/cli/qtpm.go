package cli

import (
	"cmp"
	"context"

	"zonescope/engine/pattern"
	"zonescope/io/logfile"
)

type qtpmCommand struct {
	Automaton  string `short:"f" required:"" placeholder:"FILE" help:"The pattern."`
	Input      string `short:"i" placeholder:"FILE" help:"The signal. By default, standard input."`
	File       string `arg:"" optional:"" help:"The same as --input."`
	Abs        bool   `short:"a" help:"The first column is where a row ends, not its length."`
	Quiet      bool   `short:"q" help:"Match, and print nothing."`
	Maxmin     bool   `help:"Score the worst margin (the default)."`
	Minplus    bool   `help:"Score the lowest total."`
	Maxplus    bool   `help:"Score the highest total."`
	Boolean    bool   `help:"Say yes or no."`
	IgnoreZero bool   `help:"Changes nothing: zones with the semiring's zero are never printed."`
}

func (*qtpmCommand) Help() string {
	return `The signal has no header, and white space between its columns. The first is the row's length, and the others are x0, x1 and so on. The zones may be cut differently from qtpm's.

Examples:

	zonescope-cli qtpm -f overshoot.dot < signal.tsv
	zonescope-cli qtpm --abs --minplus -f overshoot.dot -i signal.tsv`
}

// semiring gives several flags the precedence that qtpm does.
func (c *qtpmCommand) semiring() pattern.Semiring {
	switch {
	case c.Minplus:
		return pattern.Tropical
	case c.Maxplus:
		return pattern.MaxPlus
	case c.Boolean:
		return pattern.Boolean
	}
	return pattern.SupInf
}

func (c *qtpmCommand) run(ctx context.Context, s Streams) error {
	m := matchCommand{Format: "qtpm", quiet: c.Quiet}
	m.Pattern, m.Semiring, m.cannotBind = c.Automaton, c.semiring(), true
	m.Log = cmp.Or(c.Input, c.File, "stdin")
	if m.Log == "stdin" {
		m.Log = "-"
	}
	m.options = logfile.Options{Time: either(c.Abs, "end", "duration"), Separator: "spaces", HeaderLine: "none"}
	return m.run(ctx, s)
}
