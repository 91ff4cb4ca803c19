package logset

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// StandardInput is the path of the log that comes from standard input.
const StandardInput = "-"

// notLogs are the endings of files that often lie among logs. Any other file is
// tried, since instruments use every ending, and a log left out would be a false pass.
var notLogs = strings.Fields(".dot .gv .toml .zonescope .html .htm .xml .json .yaml .yml .ini .md .pdf .doc .docx" +
	" .png .svg .jpg .jpeg .gif .bmp .py .sh .tdms_index .dbc")

// Find replaces each folder among paths with the logs in it and below it,
// by name. It lists a file once. Skipped holds what it took for no log, except
// hidden files. A path that cannot be read stays, to be reported as a log.
func Find(paths []string) (logs, skipped []string, err error) {
	var f finder
	for _, path := range paths {
		before := len(f.logs)
		f.add(path, nil)
		if len(f.logs) == before {
			return nil, nil, fmt.Errorf("%s: this folder holds no logs", path)
		}
	}
	seen := map[string]bool{}
	return slices.DeleteFunc(f.logs, func(path string) bool {
		path = filepath.Clean(path)
		defer func() { seen[path] = true }()
		return seen[path]
	}), f.skipped, nil
}

type finder struct{ logs, skipped []string }

// add follows links, except those that lead back to one of the folders above.
func (f *finder) add(path string, above []os.FileInfo) {
	info, err := os.Stat(path)
	isFolder := err == nil && info.IsDir() && path != StandardInput
	if !isFolder {
		special := err == nil && !info.Mode().IsRegular()
		if above != nil && (special || slices.Contains(notLogs, strings.ToLower(filepath.Ext(path)))) {
			f.skipped = append(f.skipped, path)
		} else {
			f.logs = append(f.logs, path)
		}
		return
	}
	if slices.ContainsFunc(above, func(folder os.FileInfo) bool { return os.SameFile(folder, info) }) {
		return
	}
	entries, err := os.ReadDir(path)
	if err != nil {
		f.logs = append(f.logs, path)
	}
	slices.SortFunc(entries, func(a, b os.DirEntry) int { return CompareNames(a.Name(), b.Name()) })
	for _, entry := range entries {
		// ~$ starts the lock file of an open workbook.
		if name := entry.Name(); !strings.HasPrefix(name, ".") && !strings.HasPrefix(name, "~$") {
			f.add(filepath.Join(path, name), append(above, info))
		}
	}
}

// CompareNames orders names as people do, with run2 before run10.
func CompareNames(a, b string) int {
	for x, y := a, b; x != "" && y != ""; {
		m, n := leadingDigits(x), leadingDigits(y)
		order := cmp.Compare(x[0], y[0])
		if m > 0 && n > 0 {
			p, q := strings.TrimLeft(x[:m], "0"), strings.TrimLeft(y[:n], "0")
			order = cmp.Or(cmp.Compare(len(p), len(q)), cmp.Compare(p, q))
		}
		if order != 0 {
			return order
		}
		x, y = x[max(m, 1):], y[max(n, 1):]
		if (x == "") != (y == "") {
			return cmp.Compare(len(x), len(y))
		}
	}
	return cmp.Compare(a, b)
}

func leadingDigits(text string) int { return len(text) - len(strings.TrimLeft(text, "0123456789")) }
