// Package cli is the command line: a file for each command, on the engine that
// the window uses too.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/alecthomas/kong"

	"zonescope"
	"zonescope/internal/runner"
)

const programName = "zonescope-cli"

// The exit statuses.
const (
	statusRan       = 0
	statusFailed    = 1 // a check failed, or a pattern has errors
	statusError     = 2
	statusUndecided = 3 // no check failed, but the logs do not show that all pass
)

// An exitStatus ends a command that has already said all there is to say.
type exitStatus int

func (s exitStatus) Error() string { return fmt.Sprintf("exit status %d", int(s)) }

// Streams are the standard streams of one run.
type Streams struct {
	In       io.Reader
	Out, Err io.Writer
}

func (s Streams) warn(format string, args ...any) {
	fmt.Fprintf(s.Err, "warning: "+format+"\n", args...)
}

// A command is a struct whose fields kong fills from the arguments.
type command interface {
	// Help explains the command and gives examples.
	Help() string
	run(ctx context.Context, s Streams) error
}

type commandEntry struct {
	name, summary string
	command
}

func commands() []commandEntry {
	return []commandEntry{
		{"find", "List the events: where the log matches the pattern, and how well.", &findCommand{}},
		{"score", "Give the exact score of one stretch, and say why.", &scoreCommand{}},
		{"map", "Draw the signal and the result map, or list the map's cells.", &mapCommand{}},
		{"check", "Give a verdict for each log and requirement or pattern.", &checkCommand{}},
		{"compare", "Hold each channel of some logs against a reference run.", &compareCommand{}},
		{"fit", "Find the value of a parameter at which the last event or failure goes.", &fitCommand{}},
		{"learn", "Make a pattern from examples in a log.", &learnCommand{}},
		{"match", "Print the whole matching function as exact zones, online.", &matchCommand{}},
		{"info", "Say how a log is read.", &infoCommand{}},
		{"export", "Write channels of a log as CSV or Parquet.", &exportCommand{}},
		{"lint", "List the errors and warnings of a pattern or a requirement.", &lintCommand{}},
		{"templates", "List the built-in patterns, or print one.", &templatesCommand{}},
		{"functions", "List the functions that conditions and measures can use.", &functionsCommand{}},
		{"qtpm", "Stand in for the paper's tool, flag for flag.", &qtpmCommand{}},
	}
}

const description = `Check logs against requirements, and find timed patterns in them.

PATTERN is a DOT file, the name of a built-in template, or a one-line pattern such as 'speed > 88 for 2 s'. LOG may be - for standard input. The exit status is 0 when a command ran and 2 on any error; only check, compare and lint use 1, and the first two 3.

Examples:

	zonescope-cli info bench.csv
	zonescope-cli check --assert 'when brake == 1, within 2 s, speed < 5' bench.csv
	zonescope-cli find 'speed > 88 for 2 s' bench.csv
	zonescope-cli find overshoot.dot bench.csv
	zonescope-cli map overshoot.dot bench.csv -o overshoot.png
	zonescope-cli check --forbid overshoot.dot logs/ --report report.html`

// patience is how long an interrupted command may take to clean up. One that
// is blocked on a pipe cannot notice that it was cancelled.
const patience = 500 * time.Millisecond

// Main runs the process's command line and returns its exit status.
func Main() int {
	if os.Getenv("GOGC") == "" {
		paceCollector()
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	defer runner.AfterContext(ctx, "ending after an interrupt", func() {
		time.Sleep(patience)
		os.Exit(fail(os.Stderr, context.Canceled))
	})()
	return Run(ctx, os.Args[1:], Streams{os.Stdin, os.Stdout, os.Stderr})
}

// Run runs one command line, given without the program's name, and returns its exit status.
func Run(ctx context.Context, args []string, s Streams) int {
	chosen, err := parse(args, s)
	if err == nil {
		err = runner.Do("running the command", func() error { return chosen.run(ctx, s) })
	}
	var status exitStatus
	if err == nil || errors.As(err, &status) {
		return int(status)
	}
	if ctx.Err() != nil {
		err = context.Canceled
	}
	return fail(s.Err, err)
}

func fail(w io.Writer, err error) int {
	message := err.Error()
	if errors.Is(err, context.Canceled) {
		message = "interrupted"
	}
	for line := range strings.Lines(message + "\n") {
		fmt.Fprintf(w, "%s: %s", programName, line)
	}
	return statusError
}

// versionFlag is kong's, except that the version is only looked up when asked for.
type versionFlag bool

// BeforeReset is kong's hook for flags that need no other argument.
func (versionFlag) BeforeReset(parser *kong.Kong) error {
	fmt.Fprintln(parser.Stdout, programName, zonescope.Version())
	parser.Exit(statusRan)
	return nil
}

func parse(args []string, s Streams) (command, error) {
	if len(args) > 0 && args[0] == "help" {
		args = append(slices.Clone(args[1:]), "--help")
	}
	if len(args) == 0 {
		_, _ = parse([]string{"--help"}, Streams{Out: s.Err})
		return nil, exitStatus(statusError)
	}
	// Modelling every command would take longer than a small job does.
	offered, usage := commands(), programName
	if i := slices.IndexFunc(offered, func(c commandEntry) bool { return c.name == args[0] }); i >= 0 {
		offered, usage = offered[i:i+1], programName+" "+args[0]
	}
	answered := false // by --help or --version
	parser, err := newParser(offered, kong.Writers(s.Out, s.Err), kong.Exit(func(int) { answered = true }))
	if err != nil {
		return nil, err
	}
	parsed, err := parser.Parse(args)
	if answered {
		return nil, exitStatus(statusRan)
	}
	if err != nil {
		return nil, fmt.Errorf("%w (see %s --help)", err, usage)
	}
	return commandOf(parsed.Selected()), nil
}

func newParser(offered []commandEntry, options ...kong.Option) (*kong.Kong, error) {
	for _, c := range offered {
		options = append(options, kong.DynamicCommand(c.name, c.summary, "", c.command))
	}
	var global struct {
		Version versionFlag `short:"V" help:"Print the version."`
	}
	return kong.New(&global, append(options,
		kong.Name(programName),
		kong.Description(description),
		kong.ConfigureHelp(kong.HelpOptions{Compact: true, WrapUpperBound: 100}),
		kong.WithHyphenPrefixedParameters(true), // --threshold -2
		filesGroup,
		kong.PostBuild(addImportFlags),
	)...)
}

func commandOf(node *kong.Node) command { return node.Target.Addr().Interface().(command) }
