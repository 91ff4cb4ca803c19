package main

import (
	"maps"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
)

func TestTheProgramsHaveTheLicencesOfAllThatTheyHold(t *testing.T) {
	var notices strings.Builder
	if err := writeNotices(&notices, "zonescope/app/internal/desktop", "zonescope/app/zonescope-cli"); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{
		"The Go Authors", "Agniva De Sarker", "The FreeType Project LICENSE", "based in part on the work of the FreeType Team",
		"SIL OPEN FONT LICENSE", "Bitstream Vera", "EmojiOne's graphics", "Bigelow & Holmes", "Roboto Medium",
	} {
		if !strings.Contains(notices.String(), want) {
			t.Errorf("the notices lack %q", want)
		}
	}
}

func TestAModuleNeedsALicenceOfItsOwn(t *testing.T) {
	text := &fstest.MapFile{Data: []byte("terms")}
	files := fstest.MapFS{"NOTICE": text, "license.go": text, "LICENSE": {}, "part/COPYING": text, "testdata/LICENSE": text}
	if err := addModule(map[string]string{}, "m", files); err == nil || !strings.Contains(err.Error(), "module m has no licence") {
		t.Errorf("got the error %v", err)
	}
	files["LICENSE"] = text
	sections := map[string]string{}
	if err := addModule(sections, "m", files); err != nil {
		t.Fatal(err)
	}
	if got := slices.Sorted(maps.Keys(sections)); !slices.Equal(got, []string{"m: LICENSE", "m: NOTICE", "m: part/COPYING"}) {
		t.Errorf("got %q", got)
	}
}
