package logpath

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// notLogs are the endings of files that often lie among logs. Any other file is
// tried, since instruments use every ending, and a log left out would be a false pass.
var notLogs = strings.Fields(".dot .gv .toml .zonescope .html .htm .xml .json .yaml .yml .ini .md .pdf .doc .docx" +
	" .png .svg .jpg .jpeg .gif .bmp .py .sh .tdms_index .dbc")

func isLog(name string) bool { return !slices.Contains(notLogs, Extension(name)) }

// isHidden tells the names that are passed over in silence. ~$ starts the lock file of an open workbook.
func isHidden(name string) bool {
	return strings.HasPrefix(name, ".") || strings.HasPrefix(name, "~$") || name == "__MACOSX"
}

// IsFolder reports whether a path is a folder, or stands for one: a zip file of several logs, or a folder in a zip file.
func IsFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir() || new(finder).addZip(path)
}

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
		if above != nil && (special || !isLog(path)) {
			f.skipped = append(f.skipped, path)
		} else if !f.addZip(path) {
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
	var paths []string
	for _, entry := range entries {
		if !isHidden(entry.Name()) {
			paths = append(paths, filepath.Join(path, entry.Name()))
		}
	}
	slices.SortFunc(paths, CompareNames)
	for _, path := range withoutCompanions(paths, openRegular) {
		f.add(path, append(above, info))
	}
}

// openRegular does not open a pipe, which would block.
func openRegular(path string) (io.ReadCloser, error) {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return nil, os.ErrInvalid
	}
	return os.Open(path)
}

// addZip adds the logs below a path in a zip file, and reports whether it has. A zip file
// of one log is that log, and so is one that cannot be read, which then tells why.
func (f *finder) addZip(path string) (added bool) {
	outer := OnDisk(path)
	if info, err := os.Stat(outer); path == StandardInput || err != nil || !info.Mode().IsRegular() || !startsAsZip(outer) {
		return false
	}
	_ = withZip(outer, func(z *Zip) error {
		folder := Within(path) + "/"
		below := func(names []string) (paths []string) {
			for _, name := range names {
				if outer == path || strings.HasPrefix(name, folder) {
					paths = append(paths, filepath.Join(outer, name))
				}
			}
			return paths
		}
		logs, skipped := z.Logs()
		logs = below(logs)
		added = len(logs) > 1 || len(logs) == 1 && outer != path
		if added {
			f.logs, f.skipped = append(f.logs, logs...), append(f.skipped, below(skipped)...)
		}
		return nil
	})
	return added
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
