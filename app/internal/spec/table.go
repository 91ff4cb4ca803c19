package spec

import (
	"path/filepath"
	"slices"
	"strings"
)

// IsTable reports whether a plan at this path is a spreadsheet, and not TOML.
func IsTable(path string) bool {
	return slices.Contains([]string{".csv", ".tsv", ".xlsx", ".xlsm"}, strings.ToLower(filepath.Ext(path)))
}
