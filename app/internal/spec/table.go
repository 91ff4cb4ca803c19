package spec

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// This file reads a plan that is a table, with a row for each check.

// IsTable reports whether a plan at this path is a table, and not TOML.
func IsTable(path string) bool {
	return slices.Contains([]string{".csv", ".tsv", ".xlsx", ".xlsm"}, strings.ToLower(filepath.Ext(path)))
}

// demandColumns are those of which a table needs one. Columns that are not known are the user's own.
var (
	demandColumns = []string{"assert", "stl", "forbid", "require"}
	knownColumns  = append([]string{"id", "text", "name", "logs", "set", "bind", "threshold"}, demandColumns...)
)

// nearColumn is a heading that is not known, but may well be meant as one that changes verdicts.
var nearColumn = regexp.MustCompile(`(?i)^(?:(threshold).+|log)$`)

// columnOf is the known column that a heading names, or empty.
func columnOf(heading string) string {
	words := strings.FieldsFunc(strings.ToLower(heading), func(r rune) bool { return !unicode.IsLetter(r) })
	if len(words) == 2 && slices.Contains([]string{"req", "requirement"}, words[0]) {
		words = words[1:]
	}
	if len(words) != 1 || !slices.Contains(knownColumns, words[0]) {
		return ""
	}
	return words[0]
}

// header is the index of the row that names the columns, or −1. Titles may stand above it.
func (s sheet) header() int {
	return slices.IndexFunc(s.rows, func(r row) bool {
		return slices.ContainsFunc(r.cells, func(cell string) bool { return slices.Contains(demandColumns, columnOf(cell)) })
	})
}

// IsTableOfChecks tells a plan from a log. It reads no large file, as the window asks it.
func IsTableOfChecks(path string) bool {
	if info, err := os.Stat(path); err != nil || !IsTable(path) || !info.Mode().IsRegular() || info.Size() > maxTableSize/4 {
		return false
	}
	sheets, _ := readSheets(path)
	return slices.ContainsFunc(sheets, func(s sheet) bool {
		return s.header() >= 0 && slices.ContainsFunc(s.rows[s.header()].cells, func(cell string) bool { return columnOf(cell) == "id" || columnOf(cell) == "text" })
	})
}

// loadTable takes the checks of all sheets that have any. Its error names all faulty rows.
func loadTable(path string) (*Plan, error) {
	sheets, err := readSheets(path)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	plan := &Plan{Path: path}
	var faults []error
	for _, s := range sheets {
		faults = append(faults, plan.addSheet(s)...)
	}
	if len(faults) > 0 {
		return nil, errors.Join(faults...)
	}
	if len(plan.Checks) == 0 {
		return nil, fmt.Errorf("%s: the plan has no checks: it needs a row with the headings id, text and assert (or stl, forbid or require), and below it a row for each", path)
	}
	return plan, nil
}

func (p *Plan) addSheet(s sheet) (faults []error) {
	start := s.header()
	if start < 0 {
		return nil
	}
	fault := func(r row, err error) { faults = append(faults, fmt.Errorf("%s: %s: %w", p.Path, s.place(r), err)) }
	header, indexOf := s.rows[start], map[string]int{}
	for i, heading := range header.cells {
		column := columnOf(heading)
		if _, taken := indexOf[column]; taken && column != "" {
			fault(header, fmt.Errorf("two columns are called %s: rename one", column))
			return faults
		}
		indexOf[column] = i
		if meant := nearColumn.FindStringSubmatch(heading); meant != nil && column == "" {
			p.Warnings = append(p.Warnings, fmt.Sprintf("%s: %s: the column %q is passed over: if it is meant for the checks, call it %s",
				p.Path, s.place(header), heading, cmp.Or(strings.ToLower(meant[1]), "logs")))
		}
	}
	for _, r := range s.rows[start+1:] {
		cell := func(column string) string {
			if i, known := indexOf[column]; known && i < len(r.cells) {
				return r.cells[i]
			}
			return ""
		}
		filled := slices.DeleteFunc(slices.Clone(r.cells), func(cell string) bool { return cell == "" })
		hasDemand := slices.ContainsFunc(demandColumns, func(column string) bool { return cell(column) != "" })
		switch {
		case r.err != nil:
			fault(r, r.err)
		case len(filled) == 0, slices.Equal(r.cells, header.cells): // the headings may come again on each page
		case !hasDemand && (len(filled) == 1 || cell("id") == "" && cell("text") == ""):
			p.Warnings = append(p.Warnings, fmt.Sprintf("%s: %s has no check, and was taken for a heading or a note: %q", p.Path, s.place(r), filled[0]))
		case s.isText && len(r.cells) > len(header.cells) && strings.Join(r.cells[len(header.cells):], "") != "":
			fault(r, errors.New("it has more cells than there are headings: put a text that has a comma or a semicolon in double quotes"))
		default:
			if err := p.addRow(cell, s.place(r)); err != nil {
				fault(r, err)
			}
		}
	}
	return faults
}

// retyped undoes what word processors and spreadsheets make of the signs in a formula.
var retyped = strings.NewReplacer("‘", "'", "’", "'", "“", `"`, "”", `"`, "„", `"`, "\u00a0", " ", "\u202f", " ", "−", "-", "–", "-", "≤", "<=", "≥", ">=", "≠", "!=")

func (p *Plan) addRow(cell func(column string) string, place string) (err error) {
	formal := func(column string) string {
		text := cell(column)
		if len(text) > 1 && text[0] == '\'' && strings.ContainsRune("-+=", rune(text[1])) { // it keeps a spreadsheet from calculating the cell
			text = text[1:]
		}
		return retyped.Replace(text)
	}
	if given := slices.DeleteFunc(slices.Clone(demandColumns), func(column string) bool { return cell(column) == "" }); len(given) != 1 {
		return fmt.Errorf("fill in just one of the columns assert, stl, forbid and require: it has %d", len(given))
	}
	e := planEntry{
		ID: cell("id"), Name: cell("name"), Text: cell("text"),
		Assert: formal("assert"), STL: formal("stl"), Forbid: formal("forbid"), Require: formal("require"),
	}
	var globs []any
	for _, glob := range items(cell("logs")) {
		globs = append(globs, glob)
	}
	e.Logs = globs
	if text := formal("threshold"); text != "" {
		threshold, err := strconv.ParseFloat(text, 64)
		if err != nil {
			return errors.New("the threshold must be a number, with a decimal point")
		}
		e.Threshold = &threshold
	}
	e.Set, err = pairs("set", formal("set"))
	if err != nil {
		return err
	}
	e.Bind, err = pairs("bind", cell("bind"))
	if err != nil {
		return err
	}
	return p.add(e, place)
}

// items splits a cell that lists several things.
func items(cell string) (list []string) {
	for item := range strings.FieldsFuncSeq(cell, func(r rune) bool { return r == ',' || r == ';' || r == '\n' }) {
		if trimmed := strings.TrimSpace(item); trimmed != "" {
			list = append(list, trimmed)
		}
	}
	return list
}

func pairs(column, cell string) (map[string]any, error) {
	table := map[string]any{}
	for _, item := range items(cell) {
		name, value, isPair := strings.Cut(item, "=")
		if !isPair {
			return nil, fmt.Errorf("write %s as name = value, with a comma before the next, and not as %q", column, cell)
		}
		table[strings.TrimSpace(name)] = strings.TrimSpace(value)
	}
	return table, nil
}
