// Package docs holds the pages of the manual that the window shows too.
package docs

import _ "embed"

// Language is the reference of the pattern language, in Markdown.
// It has no tables, which Fyne cannot show.
//
//go:embed language.md
var Language string
