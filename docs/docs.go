// Package docs holds the pages of the manual that the window shows too.
package docs

import (
	_ "embed"
	"regexp"
)

//go:embed language.md
var languagePage string

// link matches one to another page, which the window could not follow.
var link = regexp.MustCompile(`\[([\w ]+)\]\(\w+\.md[^)]*\)`)

// Language is the reference of the pattern language, in Markdown.
// It has no tables, which Fyne cannot show, and no links.
var Language = link.ReplaceAllString(languagePage, "$1")
