package desktop

import (
	"errors"
	"go/scanner"
	"go/token"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

// The messages are taken from the source, so that a new one cannot be overlooked.
func TestNoMessageNamesAFlagInTheWindow(t *testing.T) {
	labelSettings()
	flag, tried := regexp.MustCompile(`(^|[ (])--[a-z]|zonescope-cli `), 0
	for _, folder := range []string{"internal", "engine", "io/logfile", "io/patternfile", "io/workspace", "app/internal/spec", "app/internal/workbench"} {
		err := filepath.WalkDir(filepath.Join("../../..", folder), func(path string, _ fs.DirEntry, err error) error {
			if err != nil || filepath.Ext(path) != ".go" || strings.HasSuffix(path, "_test.go") || filepath.Base(path) == "advice.go" {
				return err
			}
			for _, message := range stringsIn(t, path) {
				if flag.MatchString(message) {
					tried++
					if shown := sentence(errors.New(message)); flag.MatchString(shown) {
						t.Errorf("%s: the window would say: %s", path, shown)
					}
				}
			}
			return nil
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	if tried == 0 {
		t.Error("no message was found")
	}
}

func stringsIn(t *testing.T, path string) (found []string) {
	source, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	var s scanner.Scanner
	s.Init(token.NewFileSet().AddFile(path, -1, len(source)), source, nil, 0)
	for _, kind, literal := s.Scan(); kind != token.EOF; _, kind, literal = s.Scan() {
		if text, err := strconv.Unquote(literal); kind == token.STRING && err == nil {
			found = append(found, text)
		}
	}
	return found
}
