package table

import (
	"bytes"
	"go/scanner"
	"go/token"
	"io/fs"
	"os"
	"slices"
	"strings"
	"testing"
	"unicode"

	"fyne.io/fyne/v2/theme"
	"github.com/go-text/typesetting/font"
	"golang.org/x/image/font/gofont/goregular"
)

// A letter that Fyne's font lacks comes from the system's fonts. Of those, only the
// set WGL4 can be counted on, which is what the Go font has. Other signs, such as
// ticks and small triangles, must be icons or be drawn.
func TestTheWindowsOwnTextsNeedNoRareFont(t *testing.T) {
	var faces []*font.Face
	for _, file := range [][]byte{theme.DefaultTextFont().Content(), goregular.TTF} {
		face, err := font.ParseTTF(bytes.NewReader(file))
		if err != nil {
			t.Fatal(err)
		}
		faces = append(faces, face)
	}
	common := func(r rune) bool {
		return slices.ContainsFunc(faces, func(face *font.Face) bool {
			_, has := face.NominalGlyph(r)
			return has
		})
	}
	if common('▴') {
		t.Fatal("the fonts are not those that this test is about")
	}
	project, seen := os.DirFS("../../.."), 0
	for _, folder := range []string{"ui", "internal/pane", "app/internal/checksview", "app/internal/compareview", "app/internal/desktop", "app/internal/workbench", "engine/explain", "engine/present", "engine/pattern"} {
		err := fs.WalkDir(project, folder, func(path string, _ fs.DirEntry, err error) error {
			if err != nil || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") {
				return err
			}
			source, err := fs.ReadFile(project, path)
			for _, r := range strings.Join(stringsIn(source), "") {
				if r > unicode.MaxASCII {
					seen++
					if !common(r) {
						t.Errorf("%s writes %c, which a system may have no font for", path, r)
					}
				}
			}
			return err
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	if seen == 0 {
		t.Error("no text was looked at")
	}
}

func stringsIn(source []byte) (literals []string) {
	var s scanner.Scanner
	s.Init(token.NewFileSet().AddFile("", -1, len(source)), source, nil, 0)
	for _, kind, literal := s.Scan(); kind != token.EOF; _, kind, literal = s.Scan() {
		if kind == token.STRING {
			literals = append(literals, literal)
		}
	}
	return literals
}
