package cli

import (
	"context"
	"io"
	"os"
	"reflect"
	"regexp"
	"strings"

	"github.com/alecthomas/kong"

	"zonescope/app/internal/checker"
	"zonescope/app/internal/spec"
	"zonescope/engine/signal"
	"zonescope/io/logfile"
)

// importFlags gives the command that embeds it a flag for each of [logfile.Settings].
type importFlags struct{ options logfile.Options }

func (f *importFlags) importOptions() *logfile.Options { return &f.options }

func addImportFlags(parser *kong.Kong) error {
	group := &kong.Group{Key: "import", Title: "Reading the log (each is guessed unless given; info shows the guesses):"}
	for _, node := range parser.Model.Children {
		reader, readsLogs := commandOf(node).(interface{ importOptions() *logfile.Options })
		if !readsLogs {
			continue
		}
		for _, setting := range logfile.Settings() {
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

	hideProgress bool
	// told is set where several logs share the flags. It has the settings that did not apply
	// to an earlier log, so that each gets one warning.
	told map[string]bool
}

// name stands for the log in messages.
func (a *logArgument) name() string { return checker.Log{Path: a.Log}.Title() }

// read calls use with the open log, and with options that show progress.
func (a *logArgument) read(s Streams, use func(io.Reader, logfile.Options) error) error {
	input := s.In
	if a.Log != spec.StandardInput {
		file, err := os.Open(a.Log)
		if err != nil {
			return err
		}
		defer file.Close()
		input = file
	}
	bar := newProgress(s.Err, "Reading "+a.name())
	defer bar.clear()
	options := a.options
	if !a.hideProgress {
		options.Progress = bar.count
	}
	return use(input, options)
}

// load reads the whole log and prints its warnings. Needed says which channels will be
// used, and nil that any may be.
func (a *logArgument) load(ctx context.Context, s Streams, needed func(signal.Header) []int) (*signal.Log, error) {
	bar := newProgress(s.Err, "Reading "+a.name())
	options := a.options
	options.Progress, options.Lenient, options.Expect = bar.count, a.told != nil, needed
	file, err := checker.Log{Path: a.Log}.Load(ctx, s.In, options)
	bar.clear()
	if err != nil {
		return nil, err
	}
	a.warn(s, file.NewWarnings(a.told))
	return file.Log, nil
}

func (a *logArgument) warn(s Streams, warnings []string) {
	for _, warning := range warnings {
		s.warn("%s: %s", a.name(), warning)
	}
}
