package spec

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/pelletier/go-toml/v2"

	"zonescope/io/atomicfile"
)

// Save writes the plan, with its paths relative to the file. Where it replaces a
// plan, the parts that have not changed keep their text, and the others their comments.
func (p *Plan) Save(path string) error {
	if i := slices.IndexFunc(p.Checks, func(c Check) bool { return c.Demand == Find }); i >= 0 {
		return p.Locate(i, errors.New("a check in a plan must be forbidden or required"))
	}
	if IsTable(path) {
		return fmt.Errorf("%s: a project is saved as TOML: choose a name that ends in .toml", path)
	}
	folder, before := filepath.Dir(path), path
	if p.Path != "" && filepath.Dir(p.Path) == folder { // a copy beside it keeps the comments too
		before = p.Path
	}
	text := p.Text(folder)
	if old, err := readPlan(before); err == nil {
		parts := p.parts(folder)
		keepWording(parts, before, string(old))
		// The old text is cut into parts without parsing it, which an unusual layout can mislead.
		if worded := strings.TrimLeft(strings.Join(parts, "\n"), "\n") + p.projectText(folder); samePlan(path, worded, text) {
			text = worded
		}
	}
	if !utf8.ValidString(text) {
		return errors.New("a file's name or a note is not in UTF-8")
	}
	if len(text) > maxPlanSize {
		return errors.New("the plan would be larger than 16 MB: save its patterns as files")
	}
	return atomicfile.WriteFile(path, []byte(text))
}

// samePlan reports whether two texts for the file at a path can both be read, and mean the same.
func samePlan(path, a, b string) bool {
	first, errFirst := parsePlan(path, []byte(a))
	second, errSecond := parsePlan(path, []byte(b))
	return errFirst == nil && errSecond == nil && first.Text(filepath.Dir(path)) == second.Text(filepath.Dir(path))
}

// Text is the plan as [Plan.Save] would first write it into a folder.
func (p *Plan) Text(folder string) string {
	return strings.Join(p.parts(folder), "\n") + p.projectText(folder)
}

// parts is the text of the plan's head, and then that of each check and each waiver.
func (p *Plan) parts(folder string) []string {
	relative := func(path string) string { return relativeTo(folder, path) }
	head := fmt.Sprintf("version = %d\n", p.version()) + p.logsText(relative)
	if len(p.Exclude) > 0 {
		head += "exclude = " + tomlList(p.Exclude, relative) + "\n"
	}
	if p.Strict {
		head += "strict = true\n"
	}
	if definitions := p.Derived.Definitions(); definitions != nil {
		head += "derived = " + tomlList(definitions, func(text string) string { return movedText(text, p.Derived.Folder, folder) }) + "\n"
	}
	if len(p.About) > 0 {
		head += "\n[about]\n"
	}
	for _, fact := range p.About {
		head += tomlKey(fact.Key) + " = " + tomlString(fact.Value) + "\n"
	}
	if settings := settingLines(p.Import.MapPaths(relative)); settings != "" {
		head += "\n[import]\n" + settings
	}
	parts := []string{head}
	for _, check := range p.Checks {
		parts = append(parts, check.text(folder))
	}
	for _, waiver := range p.Waivers {
		parts = append(parts, waiver.text(folder))
	}
	return parts
}

func (c Check) text(folder string) string {
	argument, drawing, file := cmp.Or(c.Digraph, c.Line, c.Template), "", ""
	if c.Demand.IsRequirement() {
		argument, drawing = c.Line, c.Digraph
	} else if argument == "" {
		argument = relativeTo(folder, c.Path)
	} else if c.Path != "" { // the plan has its own version of the file's drawing
		file = relativeTo(folder, c.Path)
	}
	if c.Path == "" {
		argument, drawing = movedText(argument, c.Folder, folder), movedText(drawing, c.Folder, folder)
	}
	text := "[[check]]\n" + tomlLine("id", c.ID) + tomlLine("name", c.Name) + tomlLine("text", c.Wording) +
		tomlLine(c.Demand.String(), argument) + tomlLine("drawing", drawing) + tomlLine("file", file)
	if len(c.Logs) > 0 {
		text += "logs = " + tomlList(c.Logs, strings.TrimSpace) + "\n"
	}
	if c.Demand.IsRequirement() {
		return text + tomlTable("set", c.Set) + tomlTable("bind", c.Bind)
	}
	if c.Threshold != nil {
		text += "threshold = " + strings.ToLower(strconv.FormatFloat(*c.Threshold, 'g', -1, 64)) + "\n"
	}
	text += tomlTable("set", c.Set) + tomlTable("bind", c.Bind) + tomlLine("events", c.Events)
	if len(c.Measures) > 0 {
		text += "measure = " + tomlList(c.Measures, strings.TrimSpace) + "\n"
	}
	return text
}

var quotedFile = regexp.MustCompile(`'[^'\n]+\.\w+'`)

// movedText is a text of one folder as it has to read in another, for table(x, 'curve.csv') to find its file.
func movedText(text, from, to string) string {
	if !namesFile.MatchString(text) || relativeTo(to, from) == "." {
		return text
	}
	return quotedFile.ReplaceAllStringFunc(text, func(quoted string) string {
		name := strings.Trim(quoted, "'")
		if _, err := os.Stat(within(from, name)); err != nil || filepath.IsAbs(name) {
			return quoted
		}
		return "'" + relativeTo(to, within(from, name)) + "'"
	})
}

// relativeTo has forward slashes, so that a plan from Windows runs on a Linux build server.
func relativeTo(folder, path string) string {
	folder, _ = filepath.Abs(folder) // without a working folder, Rel fails and the path stays
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	if relative, err := filepath.Rel(folder, path); err == nil {
		path = relative
	}
	return filepath.ToSlash(path)
}

func tomlLine(key, value string) string {
	if value == "" {
		return ""
	}
	return key + " = " + tomlString(value) + "\n"
}

// tomlString keeps the lines of a long text as they are, where TOML allows it.
func tomlString(text string) string {
	text = strings.ToValidUTF8(text, "\uFFFD")
	var back struct{ Text string }
	if literal := "'''\n" + text + "'''"; strings.Contains(text, "\n") && toml.Unmarshal([]byte("text = "+literal), &back) == nil && back.Text == text {
		return literal
	}
	line, _ := toml.Marshal(map[string]string{"x": text}) // no string fails
	return strings.TrimSpace(strings.TrimPrefix(string(line), "x = "))
}

func tomlList(texts []string, change func(string) string) string {
	items := make([]string, len(texts))
	for i, text := range texts {
		items[i] = tomlString(change(text))
	}
	return "[" + strings.Join(items, ", ") + "]"
}

var bareKey = regexp.MustCompile(`^[\w-]+$`)

func tomlKey(name string) string {
	if bareKey.MatchString(name) {
		return name
	}
	return tomlString(name)
}

func tomlTable(key string, table map[string]string) string {
	var entries []string
	for _, name := range slices.Sorted(maps.Keys(table)) {
		entries = append(entries, tomlKey(name)+" = "+tomlString(table[name]))
	}
	if entries == nil {
		return ""
	}
	return key + " = { " + strings.Join(entries, ", ") + " }\n"
}

// partStart is where a check or a waiver begins, with the comments right above it.
var partStart = regexp.MustCompile(`(?m)(^[ \t]*#.*\n)*^[ \t]*\[\[(check|waiver)\]\]`)

// keepWording replaces each of the new parts that means the same as an old one with the
// old text, and gives each edited part the comments that it had.
func keepWording(parts []string, path, oldText string) {
	old, err := parsePlan(path, []byte(oldText))
	starts := partStart.FindAllStringIndex(oldText, -1)
	if err != nil || len(starts) != len(old.Checks)+len(old.Waivers) {
		return
	}
	written := []string{oldText}
	if len(starts) > 0 {
		written[0] = oldText[:starts[0][0]]
	}
	var waivers []string // they may stand between the checks
	for i, start := range starts {
		end := len(oldText)
		if i+1 < len(starts) {
			end = starts[i+1][0]
		}
		if strings.HasSuffix(oldText[:start[1]], "[[waiver]]") {
			waivers = append(waivers, oldText[start[0]:end])
		} else {
			written = append(written, oldText[start[0]:end])
		}
	}
	written = append(written, waivers...)
	meant := old.parts(filepath.Dir(path))
	for i, part := range written {
		if start := projectStart.FindStringIndex(part); start != nil { // those keys are always written anew
			written[i] = part[:start[0]]
		}
	}
	var changed []int
	for i, part := range parts {
		if k := slices.Index(meant, part); k >= 0 {
			parts[i], meant[k] = strings.TrimRight(written[k], " \t\r\n")+"\n", ""
		} else {
			changed = append(changed, i)
		}
	}
	// What is left of the old parts was edited or removed. An edit leaves a part in its place.
	for _, i := range changed {
		if i < len(meant) && meant[i] != "" {
			parts[i] = comments(written[i]) + parts[i]
		}
	}
}

var comment = regexp.MustCompile(`(?m)^(?:[^#'"\n]|"[^"\n]*"|'[^'\n]*')*(#.*?)\r?$`)

func comments(text string) (lines string) {
	for _, found := range comment.FindAllStringSubmatch(text, -1) {
		lines += found[1] + "\n"
	}
	return lines
}
