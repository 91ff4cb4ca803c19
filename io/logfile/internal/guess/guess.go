// Package guess keeps the account of one import: what the user has said, what
// the importer decided, and what it has to ask.
package guess

import (
	"fmt"
	"strings"
	"unicode"
)

// The settings, spelled as their flags.
const (
	Sheet       = "sheet"
	Encoding    = "encoding"
	Separator   = "separator"
	Decimal     = "decimal"
	HeaderLine  = "header-line"
	DataLine    = "data-line"
	Layout      = "layout"
	NameColumn  = "name-column"
	ValueColumn = "value-column"
	TimeColumn  = "time-column"
	TimeUnit    = "time-unit"
	Rate        = "rate"
	Time        = "time"
	DateOrder   = "date-order"
	TimeJumps   = "time-jumps"
	Empty       = "empty"
	TextColumns = "text-columns"
	Missing     = "missing"
	DBC         = "dbc"
)

// Given holds the settings that the user has made. The others are absent.
type Given map[string]string

// Decision is one thing that the importer settled.
type Decision struct{ Name, Value string }

// Account lists decisions and warnings.
type Account struct {
	Decisions []Decision
	Warnings  []string
	Cures     []Cure
}

// Cure is a setting that answers a warning. An empty value is for the user to choose.
type Cure struct{ Warning, Setting, Value string }

// Suggest records a warning that a setting cures: with one of values, or else
// with one that the user chooses.
func (a *Account) Suggest(warning, setting string, values ...string) {
	a.Warnings = append(a.Warnings, warning)
	if len(values) == 0 {
		values = []string{""}
	}
	for _, value := range values {
		a.Cures = append(a.Cures, Cure{warning, setting, value})
	}
}

// Decide records a decision.
func (a *Account) Decide(name, value string) {
	a.Decisions = append(a.Decisions, Decision{name, value})
}

// Warn records a warning.
func (a *Account) Warn(format string, args ...any) {
	a.Warnings = append(a.Warnings, fmt.Sprintf(format, args...))
}

// Question is the error for a file that only a setting can make readable.
type Question struct {
	Reason  string // the cause
	Cure    string // in terms of flags
	Setting string
	Choices []string
}

func (q *Question) Error() string { return q.Reason + ": " + q.Cure }

// Ask makes a question that one of a few choices answers.
func Ask(reason, setting string, choices ...string) *Question {
	flag := "--" + setting + " "
	return &Question{reason, "use " + flag + strings.Join(choices, " or "+flag), setting, choices}
}

// Quote shows a piece of a file in a message: short, and safe for a terminal.
func Quote(text string) string {
	const longest = 40
	shown := make([]rune, 0, longest+1)
	for _, r := range text {
		if len(shown) == longest {
			shown = append(shown, '…')
			break
		}
		if !unicode.IsPrint(r) {
			r = ' '
		}
		shown = append(shown, r)
	}
	return `"` + string(shown) + `"`
}
