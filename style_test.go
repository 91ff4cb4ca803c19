package zonescope

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// A reader skims the header of an if or a switch as a question, and misses that
// `if x = f(); done` also changes x. No stock linter refuses just this form.
func TestNoHeaderHidesAnAssignment(t *testing.T) {
	files := token.NewFileSet()
	err := filepath.WalkDir(".", func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && path != "." && (strings.HasPrefix(entry.Name(), ".") || entry.Name() == "testdata"):
			return fs.SkipDir
		case !strings.HasSuffix(path, ".go"):
			return nil
		}
		file, err := parser.ParseFile(files, path, nil, parser.SkipObjectResolution)
		if err != nil {
			return err
		}
		for _, statement := range hiddenStatements(file) {
			t.Errorf("%s: put this statement on a line of its own, before the if or switch", files.Position(statement.Pos()))
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestOnlyDeclarationsAndErrorsMayStandInAHeader(t *testing.T) {
	for source, want := range map[string]int{
		"if x := f(); ok {}":               0,
		"if _, err = f(); err != nil {}":   0,
		"if x, err = f(); err != nil {}":   1,
		"if ok {} else if a.x += 1; ok {}": 1,
		"if f(); ok {}":                    1,
		"switch x++; {}":                   1,
		"switch x = f(); x.(type) {}":      1,
	} {
		file, err := parser.ParseFile(token.NewFileSet(), "", "package p; func _() {"+source+"}", 0)
		if err != nil {
			t.Fatal(err)
		}
		if got := len(hiddenStatements(file)); got != want {
			t.Errorf("%s hides %d statements, want %d", source, got, want)
		}
	}
}

// hiddenStatements lists the statements in headers that do more than declare variables or set err.
func hiddenStatements(file *ast.File) (hidden []ast.Stmt) {
	for node := range ast.Preorder(file) {
		var header ast.Stmt
		switch s := node.(type) {
		case *ast.IfStmt:
			header = s.Init
		case *ast.SwitchStmt:
			header = s.Init
		case *ast.TypeSwitchStmt:
			header = s.Init
		}
		assignment, assigns := header.(*ast.AssignStmt)
		harmless := assigns && (assignment.Tok == token.DEFINE || !slices.ContainsFunc(assignment.Lhs, isOtherThanErr))
		if header != nil && !harmless {
			hidden = append(hidden, header)
		}
	}
	return hidden
}

func isOtherThanErr(target ast.Expr) bool {
	name, ok := target.(*ast.Ident)
	return !ok || name.Name != "err" && name.Name != "_"
}
