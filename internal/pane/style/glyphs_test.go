package style

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"unicode"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
	"golang.org/x/image/font/sfnt"
)

// A sign that the built-in fonts lack comes from the system's, and is an empty box
// where those lack it too. Such a sign must be drawn, as the sort arrows are.
func TestTheWindowsWordsNeedNoFontOfTheSystem(t *testing.T) {
	var fonts []*sfnt.Font
	for _, file := range []fyne.Resource{Light().Font(fyne.TextStyle{}), theme.DefaultSymbolFont()} {
		font, err := sfnt.Parse(file.Content())
		if err != nil {
			t.Fatal(err)
		}
		fonts = append(fonts, font)
	}
	has := func(r rune) bool {
		for _, font := range fonts {
			if index, _ := font.GlyphIndex(nil, r); index != 0 {
				return true
			}
		}
		return false
	}
	for _, folder := range []string{"ui", "app/internal/desktop", "app/internal/workbench", "engine/explain", "engine/present", "internal/charts"} {
		eachText(t, filepath.Join("..", "..", "..", folder), func(place token.Position, text string) {
			for _, r := range text {
				// The panes that draw themselves have ∞ from the figures' font, and an explanation says it in words.
				if unicode.IsPrint(r) && !has(r) && r != '∞' {
					t.Errorf("%s: no built-in font has %q", place, r)
				}
			}
		})
	}
}

// eachText visits the strings in the Go files below a folder, other than tests.
func eachText(t *testing.T, folder string, visit func(token.Position, string)) {
	files := token.NewFileSet()
	err := filepath.WalkDir(folder, func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go") {
			return err
		}
		file, err := parser.ParseFile(files, path, nil, parser.SkipObjectResolution)
		if err != nil {
			return err
		}
		for node := range ast.Preorder(file) {
			if literal, ok := node.(*ast.BasicLit); ok && literal.Kind == token.STRING {
				text, _ := strconv.Unquote(literal.Value) // the parser has checked it
				visit(files.Position(literal.Pos()), text)
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}
