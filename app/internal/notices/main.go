// Notices prints the licences of all that some programs hold: Go, the modules, and the
// fonts within those. It fails if it finds no licence for one of them. GOOS, GOARCH and
// CGO_ENABLED choose the system, as they do for a build.
//
//	notices ./app/zonescope ./app/zonescope-cli
package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log"
	"maps"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/wcharczuk/go-chart/v2/roboto"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/sfnt"
)

// licenceFile matches the path of a licence, or of a file in a folder of licences.
var licenceFile = regexp.MustCompile(`(?i)(^|/)((un)?licen[cs]e|copying|ofl\b)`)

// noticeFile matches the path of a file that goes with a licence, but is none.
var noticeFile = regexp.MustCompile(`(?i)(^|/)(notice|patents)`)

// sourceFonts are the fonts that packages hold as Go source, where no tool can find them.
var sourceFonts = map[string][]byte{
	"github.com/wcharczuk/go-chart/v2/roboto":  roboto.Roboto,
	"golang.org/x/image/font/gofont/goregular": goregular.TTF, // the other Go fonts have the same licence
}

// credits are what a module's licence asks a program to say, beyond its text.
var credits = map[string]string{
	"github.com/golang/freetype": "This software is based in part on the work of the FreeType Team (www.freetype.org).\n" +
		"Of the two licences below, it uses the FreeType License.",
}

// goPackage is what `go list` tells of a package.
type goPackage struct {
	ImportPath, Dir string
	EmbedFiles      []string
	Module          *struct { // nil in the standard library
		Path, Dir string
		Main      bool
	}
}

func main() {
	log.SetFlags(0)
	if err := writeNotices(os.Stdout, os.Args[1:]...); err != nil {
		log.Fatal("notices: ", err)
	}
}

func writeNotices(w io.Writer, programs ...string) error {
	packages, err := listPackages(programs)
	if err != nil {
		return err
	}
	sections := map[string]string{} // texts by their titles
	sections["Go"], err = licenceOfGo()
	if err != nil {
		return err
	}
	seen := map[string]bool{}
	for _, p := range packages {
		if err := addFonts(sections, p); err != nil {
			return err
		}
		if m := p.Module; m != nil && !m.Main && !seen[m.Path] {
			seen[m.Path] = true
			if err := addModule(sections, m.Path, os.DirFS(m.Dir)); err != nil {
				return err
			}
		}
	}
	for _, title := range slices.Sorted(maps.Keys(sections)) {
		if _, err := fmt.Fprintf(w, "==== %s ====\n\n%s\n\n", title, strings.TrimRight(sections[title], "\r\n")); err != nil {
			return err
		}
	}
	return nil
}

func runGo(arguments ...string) ([]byte, error) {
	command := exec.Command("go", arguments...)
	command.Stderr = os.Stderr
	return command.Output()
}

func listPackages(programs []string) (packages []goPackage, err error) {
	list, err := runGo(append([]string{"list", "-deps", "-json=ImportPath,Dir,EmbedFiles,Module"}, programs...)...)
	for decoder := json.NewDecoder(bytes.NewReader(list)); err == nil && decoder.More(); {
		var p goPackage
		err = decoder.Decode(&p)
		packages = append(packages, p)
	}
	return packages, err
}

func licenceOfGo() (string, error) {
	root, err := runGo("env", "GOROOT")
	if err != nil {
		return "", err
	}
	text, err := os.ReadFile(filepath.Join(strings.TrimSpace(string(root)), "LICENSE"))
	return string(text), err
}

// addModule adds the licences in all folders of a module, since code or fonts that it took
// from elsewhere have their own. One of them must be that of the module as a whole.
func addModule(sections map[string]string, module string, files fs.FS) error {
	if credit, found := credits[module]; found {
		sections[module] = credit
	}
	licensed := false
	err := fs.WalkDir(files, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && entry.Name() == "testdata":
			return fs.SkipDir
		case entry.IsDir(), path.Ext(name) == ".go", !licenceFile.MatchString(name) && !noticeFile.MatchString(name):
			return nil
		}
		text, err := fs.ReadFile(files, name)
		sections[module+": "+name] = string(text)
		licensed = licensed || path.Dir(name) == "." && licenceFile.MatchString(name) && len(text) > 0
		return err
	})
	if err == nil && !licensed {
		return fmt.Errorf("the module %s has no licence file in its top folder, so it cannot be shipped", module)
	}
	return err
}

// addFonts adds what each font in a package says of its owner and its licence, since a
// module's own licence does not cover its fonts.
func addFonts(sections map[string]string, p goPackage) (err error) {
	if font, found := sourceFonts[p.ImportPath]; found {
		sections[p.ImportPath], err = describeFont(font, nil)
		if err != nil {
			return fmt.Errorf("the font in %s: %w", p.ImportPath, err)
		}
	}
	for _, name := range p.EmbedFiles {
		if extension := strings.ToLower(path.Ext(name)); extension != ".ttf" && extension != ".otf" {
			continue
		}
		file := filepath.Join(p.Dir, name)
		font, err := os.ReadFile(file)
		if err != nil {
			return err
		}
		beside, _ := fs.Glob(os.DirFS(filepath.Dir(file)), "*") // the pattern is valid
		sections[p.ImportPath+": "+name], err = describeFont(font, beside)
		if err != nil {
			return fmt.Errorf("%s: %w", file, err)
		}
	}
	return nil
}

// describeFont gives a font's name, owner and licence. It need not name a licence if one
// is among the files beside it.
func describeFont(file []byte, beside []string) (string, error) {
	font, err := sfnt.Parse(file)
	if err != nil {
		return "", err
	}
	text := func(id sfnt.NameID) string {
		name, _ := font.Name(nil, id) // a font may lack any of them
		return name
	}
	licence := strings.TrimSpace(text(sfnt.NameIDLicense) + "\n" + text(sfnt.NameIDLicenseURL))
	if licence == "" && !slices.ContainsFunc(beside, licenceFile.MatchString) {
		return "", errors.New("the font names no licence and has none beside it, so it cannot be shipped")
	}
	return text(sfnt.NameIDFull) + "\n" + text(sfnt.NameIDCopyright) + "\n" + licence, nil
}
