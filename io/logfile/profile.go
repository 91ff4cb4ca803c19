package logfile

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/pelletier/go-toml/v2"

	"zonescope/io/atomicfile"
	"zonescope/io/logfile/internal/cell"
	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/lines"
	"zonescope/io/logfile/internal/naming"
)

// ProfileExtension ends the name of a profile's file.
const ProfileExtension = ".zsprofile"

const (
	profileSetting = "profile"
	profileVersion = 1
	maxProfileSize = 1 << 20
)

// profile is the settings for one kind of file, under a name.
type profile struct {
	name    string
	options Options
	kind    kind
}

// kind is what tells the files of a profile from others. In its texts # stands for any run of digits.
type kind struct {
	// Line starts a line near the top of a text: that of the names, or else the first.
	Line string `toml:"line,omitempty"`
	// At is the number that the line of names had. If another file has it elsewhere, the settings move with it.
	At int `toml:"at,omitempty"`
	// File is the file's name. It serves where there is no such line.
	File string `toml:"file,omitempty"`
}

type storedProfile struct {
	Version int            `toml:"zonescope-profile"`
	Name    string         `toml:"name"`
	Match   kind           `toml:"match"`
	Import  map[string]any `toml:"import"` // TOML has both numbers and texts
}

var digits = regexp.MustCompile(`[0-9]+`)

// maskDigits leaves of a line or a name what other files of its kind have too.
func maskDigits(text string) string {
	const longest = 120
	masked := []rune(digits.ReplaceAllString(cell.Clean(text), "#"))
	return strings.TrimSpace(string(masked[:min(len(masked), longest)]))
}

// SaveProfile writes the settings with which the preview was made to a file, as a profile
// for logs of its kind. It makes the file's folder if need be.
func (p *Preview) SaveProfile(path, name string) error {
	stored := storedProfile{profileVersion, name, kind{File: maskDigits(filepath.Base(p.path))}, map[string]any{}}
	at := 0
	for _, d := range p.Decisions {
		if d.Name == guess.HeaderLine {
			at, _ = strconv.Atoi(d.Value) // "none" gives 0
		}
	}
	if line := max(at, 1); line <= len(p.Lines) && len(naming.Fold(p.Lines[line-1])) > 2 {
		stored.Match.Line, stored.Match.At = maskDigits(p.Lines[line-1]), at
	}
	options := p.options.MapPaths(func(named string) string {
		if relative, err := filepath.Rel(filepath.Dir(path), named); err == nil && filepath.IsLocal(relative) {
			return filepath.ToSlash(relative)
		}
		return named
	})
	options.Profile, options.EndLine = "", "" // the next file has another length
	for _, setting := range Settings() {
		if value := *setting.Field(&options); value != "" {
			stored.Import[setting.Name] = value
		}
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	return atomicfile.Write(path, func(w io.Writer) error { return toml.NewEncoder(w).Encode(stored) })
}

func loadProfile(path string) (*profile, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("the profile cannot be read: %v", err) //nolint:errorlint // a missing profile must not pass for a missing log
	}
	defer file.Close()
	var stored storedProfile
	err = toml.NewDecoder(io.LimitReader(file, maxProfileSize)).DisallowUnknownFields().Decode(&stored)
	if broken, ok := errors.AsType[*toml.DecodeError](err); ok && stored.Version <= profileVersion {
		line, _ := broken.Position()
		return nil, fmt.Errorf("%s:%d: this is not a profile: %w", path, line, err)
	}
	switch {
	case stored.Version > profileVersion:
		return nil, fmt.Errorf("%s: the profile is from a later release of Zonescope: use that release", path)
	case err != nil || stored.Version < 1:
		return nil, fmt.Errorf("%s: this is not a profile: save one from the import dialog", path)
	}
	p := &profile{name: cmp.Or(stored.Name, filepath.Base(path)), kind: stored.Match}
	for _, name := range slices.Sorted(maps.Keys(stored.Import)) {
		at := slices.IndexFunc(Settings(), func(s Setting) bool { return s.Name == name && name != profileSetting })
		if at < 0 {
			return nil, fmt.Errorf("%s: there is no setting %s", path, guess.Quote(name))
		}
		*Settings()[at].Field(&p.options) = fmt.Sprint(stored.Import[name])
	}
	if _, err := p.options.given(); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	p.options = p.options.MapPaths(func(named string) string {
		if filepath.IsAbs(named) {
			return named
		}
		return filepath.Join(filepath.Dir(path), named)
	})
	return p, nil
}

// adapt reports whether a file, given by its name and its first bytes, is of the profile's
// kind. If so it moves the settings' lines to where that file has its names.
func (p *profile) adapt(name string, head []byte) bool {
	encoding, err := lines.Detect(head, p.options.Encoding)
	if p.kind.Line == "" || !isPlain(head) || err != nil {
		return p.kind == kind{} || p.kind.File == maskDigits(filepath.Base(name))
	}
	decoded, err := encoding.Decode(bytes.NewReader(head))
	if err != nil {
		return false
	}
	block, _ := lines.NewReader(decoded).Next(nil) // a head has no line that is too long
	found := 0
	for i, line := range strings.Split(strings.ReplaceAll(string(block.Text), string(lines.Folded), "\n"), "\n") {
		if maskDigits(line) == p.kind.Line && (found == 0 || i+1 == p.kind.At) {
			found = i + 1
		}
	}
	for _, setting := range []*string{&p.options.HeaderLine, &p.options.DataLine} {
		if line, err := strconv.Atoi(*setting); err == nil && found > 0 && p.kind.At > 0 {
			*setting = strconv.Itoa(max(1, line+found-p.kind.At))
		}
	}
	return found > 0
}

// FindProfile gives the settings of the newest profile in a folder that is for files like the log at path.
// Name is that of its file, or "" if there is none. FindProfile passes over profiles that cannot be read.
func FindProfile(folder, path string) (name string, o Options) {
	entries, _ := os.ReadDir(folder) // without the folder there are no profiles
	if info, err := os.Stat(path); len(entries) == 0 || err != nil || !info.Mode().IsRegular() {
		return "", o
	}
	file, err := openShared(path)
	if err != nil {
		return "", o
	}
	defer file.Close()
	head, _ := io.ReadAll(io.LimitReader(file, headSize)) // opening the log reports an error
	var newest time.Time
	for _, entry := range entries {
		info, err := entry.Info()
		if err != nil || filepath.Ext(entry.Name()) != ProfileExtension || info.ModTime().Before(newest) {
			continue
		}
		if p, err := loadProfile(filepath.Join(folder, entry.Name())); err == nil && p.kind != (kind{}) && p.adapt(path, head) {
			name, o, newest = strings.TrimSuffix(entry.Name(), ProfileExtension), p.options, info.ModTime()
		}
	}
	return name, o
}

// applyProfile fills the settings that are not made from the first of [Options.Profile] that is for this kind of file.
func (im *importer) applyProfile(ctx context.Context) error {
	var profiles []*profile
	for _, path := range splitPaths(im.options.Profile) {
		p, err := loadProfile(path)
		if err != nil {
			return err
		}
		profiles = append(profiles, p)
	}
	if profiles == nil {
		return nil
	}
	head, err := im.head(ctx)
	if err != nil {
		return err
	}
	at := slices.IndexFunc(profiles, func(p *profile) bool { return p.adapt(im.path, head) })
	_, isPipe := im.in.(*pipeFeed) // it has no name, and its names may be yet to come
	switch reason := "this file is not of the kind that the profile " + guess.Quote(profiles[0].name) + " was made for"; {
	case at >= 0 || isPipe:
	case im.options.Lenient:
		im.options.Profile, im.passedOver[profileSetting] = "", reason+", so the profile is passed over, as in any such log"
		im.Warn("%s", im.passedOver[profileSetting])
		return nil
	default:
		im.Warn("%s, but is read with its settings", reason)
	}
	p := profiles[max(at, 0)]
	for _, setting := range Settings() {
		own := setting.Field(&im.options)
		*own = cmp.Or(setting.With(*setting.Field(&p.options), *own), *setting.Field(&p.options))
	}
	im.Decide(profileSetting, p.name)
	return nil
}
