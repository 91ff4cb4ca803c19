package cli

import (
	"cmp"
	"context"
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"github.com/alecthomas/kong"

	"zonescope/app/internal/checker"
	"zonescope/app/internal/spec"
	"zonescope/engine/signal"
	"zonescope/internal/logset"
	"zonescope/io/logfile"
)

// importFlags gives the command that embeds it the flags that join files into one log, and
// a flag for each of [logfile.Settings].
type importFlags struct {
	With      []string `group:"files" sep:"none" placeholder:"[NAME=]FILE" help:"Add that file's channels, as NAME.channel. NAME is by default the file's stem."`
	Then      []string `group:"files" sep:"none" placeholder:"FILE" help:"Go on with a logger's next part. A folder or a glob stands for its files in the order of their times."`
	Reference []string `group:"files" sep:"none" placeholder:"FILE" help:"Add a run to compare with, as ref.channel. The next is ref2, and so on."`
	Align     []string `group:"files" sep:"none" placeholder:"[NAME=]HOW" help:"Move the added files: by a time such as 1.5s, so that a condition such as 'go == 1' first rises together, or by like:CHANNEL."`

	options logfile.Options
}

var filesGroup = kong.Groups{"files": "One log from several files (each may be repeated; in a path, {log} is the log's own without its ending):"}

// logAt is the log that starts with the file at a path. The flags overrule the files that a plan gives it.
func (f *importFlags) logAt(path string, planned logset.Set) (log checker.Log, err error) {
	given := logset.Set{Then: f.Then}
	for _, text := range f.With {
		given.With = append(given.With, logset.ParseFile(text))
	}
	for _, text := range f.Reference {
		given.Reference = append(given.Reference, logset.ParseFile(text))
	}
	log = checker.Log{Path: path, Files: planned.Overruled(given)}
	for i := 0; i < len(f.Align) && err == nil; i++ {
		log.Files, err = log.Files.For(path).Aligned(f.Align[i])
	}
	return log, err
}

// logsAt is [importFlags.logAt] for the paths of a campaign. It leaves out those that are files of another log.
func (f *importFlags) logsAt(paths []string, plan *spec.Plan) (logs []checker.Log, err error) {
	for _, part := range f.Then {
		// A shell makes a list of a glob, and all its files but the first would be logs of their own.
		if info := stat(part, nil); len(paths) > 1 && info != nil && !info.IsDir() {
			return nil, fmt.Errorf("--then %s would go on with each of %d logs: put a glob in quotes, or give each log its own parts, as in --then '{log}_*.csv'", part, len(paths))
		}
	}
	filesOnly := importFlags{With: f.With, Then: f.Then, Reference: f.Reference}
	for _, path := range logset.WithoutCompanions(paths, func(path string) logset.Set {
		log, _ := filesOnly.logAt(path, plan.FilesOf(path)) // only an alignment can be wrong
		return log.Files
	}) {
		log, err := f.logAt(path, plan.FilesOf(path))
		if err != nil {
			return nil, err
		}
		log.Import = new(f.overruling(plan.ImportOf(path)))
		logs = append(logs, log)
	}
	return logs, nil
}

// overruling is some import settings with the flags on top.
func (f *importFlags) overruling(o logfile.Options) logfile.Options {
	for _, setting := range logfile.Settings() {
		*setting.Field(&o) = cmp.Or(*setting.Field(&f.options), *setting.Field(&o))
	}
	return o
}

// filesOf lists the files of some logs.
func filesOf(logs []checker.Log) (files []string) {
	for _, log := range logs {
		files = append(files, log.Paths()...)
	}
	return files
}

func (f *importFlags) importOptions() *logfile.Options { return &f.options }

func addImportFlags(parser *kong.Kong) error {
	group := &kong.Group{Key: "import", Title: "Reading the log (each is guessed unless given; info shows the guesses):"}
	for _, node := range parser.Model.Children {
		reader, readsLogs := commandOf(node).(interface{ importOptions() *logfile.Options })
		if !readsLogs {
			continue
		}
		for _, setting := range logfile.Settings() {
			if slices.ContainsFunc(node.Flags, func(own *kong.Flag) bool { return own.Name == setting.Name }) { // compare has a --time
				continue
			}
			flag := &kong.Flag{Group: group, PlaceHolder: "…", Value: &kong.Value{
				Name: setting.Name, Help: setting.Help, Mapper: settingMapper(setting), Tag: &kong.Tag{},
				Target: reflect.ValueOf(setting.Field(reader.importOptions())).Elem(),
			}}
			if len(setting.Choices) > 1 {
				flag.Help += either(setting.Free, " Such as ", " One of ") + strings.Join(setting.Choices, ", ") + "."
			}
			flag.Flag = flag
			node.Flags = append(node.Flags, flag)
		}
	}
	return nil
}

// settingMapper reads a setting's value. One that lists several things may be given again.
func settingMapper(setting logfile.Setting) kong.MapperFunc {
	return func(ctx *kong.DecodeContext, target reflect.Value) error {
		var value string
		if next, _ := ctx.Scan.Peek().Value.(string); negativeNumber.MatchString(next) { // kong would take -9999 for a flag
			value = ctx.Scan.Pop().String()
		} else if err := ctx.Scan.PopValueInto("a", &value); err != nil {
			return err
		}
		target.SetString(setting.With(target.String(), value))
		return nil
	}
}

var negativeNumber = regexp.MustCompile(`^-[0-9.]`)

// logArgument is the one log that a command reads.
type logArgument struct {
	Log string `arg:"" help:"The log, or - for standard input."`
	importFlags

	// told is set where several logs share the flags. It has the settings that did not apply
	// to an earlier log, so that each gets one warning.
	told map[string]bool
	// recorded is the log that load gave last, with no value in its holes.
	recorded *signal.Log
}

// name stands for the log in messages.
func (a *logArgument) name() string { return checker.Log{Path: a.Log}.Title() }

// files lists those of the log.
func (a *logArgument) files() []string {
	log, _ := a.logAt(a.Log, logset.Set{}) // reading the log will say what is wrong
	return log.Paths()
}

// load reads the whole log and prints its warnings. Needed says which channels will be
// used, and nil that any may be.
func (a *logArgument) load(ctx context.Context, s Streams, needed func(signal.Header) []int) (*signal.Log, error) {
	file, err := a.loadFile(ctx, s, needed)
	if err != nil {
		return nil, err
	}
	a.warn(s, file.NewWarnings(a.told))
	a.recorded = file.Recorded
	return file.Log, nil
}

// loadFile is load that leaves the warnings to the caller.
func (a *logArgument) loadFile(ctx context.Context, s Streams, needed func(signal.Header) []int) (*logfile.File, error) {
	log, err := a.logAt(a.Log, logset.Set{})
	if err != nil {
		return nil, err
	}
	bar := newProgress(s.Err, "Reading "+a.name())
	defer bar.clear()
	options := a.options
	options.Progress, options.Lenient, options.Expect = bar.count, a.told != nil, needed
	return log.Load(ctx, s.In, options)
}

func (a *logArgument) warn(s Streams, warnings []string) {
	for _, warning := range warnings {
		s.warn("%s: %s", a.name(), warning)
	}
}
