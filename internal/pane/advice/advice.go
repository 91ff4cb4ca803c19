// Package advice rewords messages for the window. The layers below it advise in terms of the
// command line, as in "add one with --reference FILE". Whatever shows an error or a warning in
// the window passes it through [Reword], which says where the same is done there.
package advice

import (
	"regexp"
	"strings"
)

const (
	addReference = "File › Add to the log › A reference run"
	addChannels  = "File › Add to the log › A file with more channels"
	setUnit      = "in its menu under Channels"
	alignBar     = "move it with the bar above the plot"
)

// phrases are tried in this order. A test in package desktop holds that they leave no flag in any message.
var phrases = []struct {
	commandLine *regexp.Regexp
	window      string
}{
	{regexp.MustCompile(`--align .* has no file to move: .*`), "there is no added file to align"},
	{regexp.MustCompile(`--align [^\n]*?: `), ""},
	{regexp.MustCompile(`, as in --align 1\.5s`), ""},
	{regexp.MustCompile(`\nan alignment is a time such as .*`), ". A trigger needs channels that both files have"},
	{regexp.MustCompile(`(move it with|use) --align`), alignBar},
	{regexp.MustCompile(`use --with in place of --then`), "use " + addChannels},
	{regexp.MustCompile(`at the same time with --with`), "at the same time with " + addChannels},
	{regexp.MustCompile(`, as in --with NAME=FILE| with --with \S+=FILE`), " in the project's file"},
	{regexp.MustCompile(`--then (.*: no file)`), "$1"},
	{regexp.MustCompile(`(add one with|give) --reference FILE`), "add one with " + addReference},
	{regexp.MustCompile(`, or leave these out with --except`), ""},
	{regexp.MustCompile(`say which with --unit `), "say so under “Units” in the import settings, as "},
	{regexp.MustCompile(`with --unit CHANNEL=UNIT`), setUnit},
	{regexp.MustCompile(`with --bind .*=CHANNEL`), "with Pattern › Bind channels"},
	{regexp.MustCompile(`; give it a value with --set .*=VALUE`), "; write a number in its place"},
	{regexp.MustCompile(`--(abs|rel|time) (cannot be "[^\n]*, of 0 or more)`), "the tolerance $2"},
	{regexp.MustCompile(`: its SHA-256 is now [0-9a-f ]*[0-9a-f]`), ""},
	{regexp.MustCompile(` \(zonescope-cli templates lists them\)`), ""},
}

// settings has the label in the import dialog for each flag of the importer.
var settings = map[string]string{}

// LabelSetting makes [Reword] call a flag by a label. It is for the start of the program.
func LabelSetting(flag, label string) { settings[flag] = label }

var flag = regexp.MustCompile(`(^|[ (\n])--[a-z][a-z-]*`)

// Reword is a message without the flags of the command line.
func Reword(message string) string {
	for _, phrase := range phrases {
		message = phrase.commandLine.ReplaceAllString(message, phrase.window)
	}
	return flag.ReplaceAllStringFunc(message, func(found string) string {
		before, name, _ := strings.Cut(found, "--")
		if label, known := settings[name]; known {
			return before + "“" + label + "”"
		}
		return found
	})
}
