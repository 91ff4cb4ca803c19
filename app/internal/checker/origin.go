package checker

import (
	"cmp"
	"context"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"time"

	"zonescope/app/internal/spec"
	"zonescope/internal/campaign"
	"zonescope/internal/logpath"
	"zonescope/internal/runner"
	"zonescope/io/logfile"
)

// Origin says where the checks of a report come from.
type Origin struct {
	// Plan is the path of their plan, if they have one, and About its facts.
	Plan  string
	About []spec.Fact
	// Arguments start with the command that repeats the report, without its outputs.
	// Nil says that no command does, as the checks are in no file.
	Arguments []string
}

// OriginOf is the origin of a report on some logs by a plan that the window holds. The plan's
// file counts only if it says the same, apart from its logs and from how the window looks.
func OriginOf(plan *spec.Plan, logs []Log) *Origin {
	origin := &Origin{About: plan.About}
	stored, err := spec.LoadPlan(plan.Path)
	if err != nil || substance(*stored) != substance(*plan) {
		return origin
	}
	origin.Plan, origin.Arguments = plan.Path, []string{"check", "--plan", plan.Path}
	if !slices.Equal(stored.Logs, plan.Logs) || !slices.Equal(stored.Exclude, plan.Exclude) {
		for _, log := range logs {
			origin.Arguments = append(origin.Arguments, log.Path)
		}
	}
	return origin
}

// substance is the text of a plan without its choice of logs, and without what changes no verdict.
func substance(plan spec.Plan) string {
	named := slices.AppendSeq(slices.Collect(maps.Keys(plan.OwnFiles)), maps.Keys(plan.OwnImport))
	slices.Sort(named)
	plan.Logs, plan.Exclude = slices.Compact(named), nil
	plan.Remarks, plan.Window = nil, nil
	return plan.Text(filepath.Dir(plan.Path))
}

// today is the value of a fact that asks for the date. Nothing else in a report depends on the day.
const today = "today"

func (o *Origin) describe(ctx context.Context, all *campaign.Checks, checks []*spec.Resolved, logs []Log, options logfile.Options) {
	for _, fact := range o.About {
		if strings.EqualFold(fact.Value, today) {
			fact.Value = time.Now().Format(time.DateOnly)
		}
		all.About = append(all.About, fact)
	}
	if o.Arguments != nil {
		all.Command = commandLine(slices.Concat([]string{"zonescope-cli", o.Arguments[0], "--report", "report.html"}, o.Arguments[1:]), runtime.GOOS)
	}
	add := func(role, path string) string {
		if path != "" && !slices.ContainsFunc(all.Files, func(f campaign.File) bool { return f.Name == path }) {
			all.Files = append(all.Files, hashFile(ctx, role, path))
		}
		return path
	}
	add("Plan", o.Plan)
	addImported := func(path string) string {
		if strings.EqualFold(filepath.Ext(path), ".dbc") {
			return add("DBC file", path)
		}
		return add("Import file", path)
	}
	for _, log := range logs {
		cmp.Or(log.Import, &options).MapPaths(addImported)
		for _, file := range log.Files.For(log.Path).Added() {
			file.Import.MapPaths(addImported)
		}
	}
	for _, check := range checks {
		for _, path := range check.Files() {
			add("Pattern file", path)
		}
		for _, path := range check.CurveFiles() {
			add("Curve file", path)
		}
	}
}

var plainWord = regexp.MustCompile(`^[\pL\pN_./:=+-]+$`)

// commandLine quotes words for the usual shell of a system.
func commandLine(words []string, system string) string {
	words = slices.Clone(words)
	for i, word := range words {
		switch {
		case plainWord.MatchString(word), system == "windows" && plainWord.MatchString(strings.ReplaceAll(word, `\`, "/")):
		case system == "windows":
			words[i] = `"` + strings.ReplaceAll(word, `"`, `""`) + `"`
		default:
			words[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(words, " ")
}

func hashFile(ctx context.Context, role, path string) campaign.File {
	hash, err := spec.HashFile(ctx, path)
	if err != nil {
		return campaign.File{Role: role, Name: path, Problem: err.Error()}
	}
	return campaign.File{Role: role, Name: path, SHA256: hash}
}

// hashDuring hashes the files of a log while read reads them. One that changes meanwhile gets
// no hash, since that might not be the hash of what was checked.
func hashDuring(ctx context.Context, named []string, read func()) ([]campaign.File, error) {
	paths := logpath.Records(named)
	files, before := make([]campaign.File, len(paths)), make([]os.FileInfo, len(paths))
	for i, path := range paths {
		before[i], _ = os.Stat(logpath.OnDisk(path)) // hashing gives the error
	}
	var group runner.Group
	group.Go("hashing a log", func() error {
		for i, path := range paths {
			files[i] = hashFile(ctx, "Log", path)
		}
		return nil
	})
	read()
	if err := group.Wait(); err != nil {
		return nil, err
	}
	for i, path := range paths {
		after, err := os.Stat(logpath.OnDisk(path))
		if files[i].SHA256 != "" && (err != nil || before[i] == nil || after.Size() != before[i].Size() || !after.ModTime().Equal(before[i].ModTime())) {
			files[i].SHA256, files[i].Problem = "", "the file changed while it was checked, so it has no hash"
		}
	}
	return files, nil
}
