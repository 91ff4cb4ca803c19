// Package docs holds the pages of the manual that the window shows too.
package docs

import (
	_ "embed"
	"regexp"
	"strings"
)

//go:embed language.md
var languagePage string

// link matches a link to another page, which the window could not follow.
var link = regexp.MustCompile(`\[([\w ]+)\]\([\w-]+\.md[^)]*\)`)

// lineBreak matches a line break within a paragraph, but not before an item of a list.
var lineBreak = regexp.MustCompile(`(\S)\r?\n([^\s-])`)

// Language is the reference of the pattern language, in Markdown.
// It has no tables, which Fyne cannot show, and no links.
var Language = unwrap(link.ReplaceAllString(languagePage, "$1"))

// unwrap puts each paragraph on one line. Fyne makes a separate segment of the last word of
// each source line, and breaks that word between its letters if it falls at the margin.
func unwrap(page string) string {
	const fence = "```"
	parts := strings.Split(page, fence)
	for i := 0; i < len(parts); i += 2 { // the odd parts are code
		parts[i] = lineBreak.ReplaceAllString(parts[i], "$1 $2")
	}
	return strings.Join(parts, fence)
}
