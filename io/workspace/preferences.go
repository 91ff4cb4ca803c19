package workspace

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
)

// Preferences is how the user likes the window. A zero field is the default.
type Preferences struct {
	// Theme is "light" or "dark". Empty follows the desktop.
	Theme  string  `toml:"theme,omitempty"`
	Width  float32 `toml:"width,omitempty"`
	Height float32 `toml:"height,omitempty"`
	// Recent lists files that were opened, the latest first.
	Recent []string `toml:"recent,multiline,omitempty"`
	// Dividers gives the position of each divider between panes, from 0 to 1.
	Dividers map[string]float64 `toml:"dividers,omitempty"`
}

const (
	preferencesVersion = 1
	maxRecent          = 10
)

type preferencesFile struct {
	Version int `toml:"zonescope-preferences"`
	Preferences
}

// LoadPreferences reads the preferences. Where there is no file, it gives the defaults.
func LoadPreferences(path string) (Preferences, error) {
	var file preferencesFile
	if err := read(path, "preferences", preferencesVersion, &file); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return Preferences{}, err
	}
	return file.Preferences, nil
}

// Save writes the preferences, and makes their folder if need be.
func (p Preferences) Save(path string) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	return write(path, preferencesFile{preferencesVersion, p})
}

// Remember puts a file at the top of Recent.
func (p *Preferences) Remember(path string) {
	others := slices.DeleteFunc(slices.Clone(p.Recent), func(other string) bool { return other == path })
	p.Recent = append([]string{path}, others[:min(len(others), maxRecent-1)]...)
}
