// Package named reads texts whose lines name their own cells: JSON Lines, what a terminal
// captures from a serial port, records of several lines, and records of several types, such as those of NMEA.
package named

import (
	"regexp"
	"strconv"
	"strings"

	"zonescope/io/logfile/internal/cell"
	"zonescope/io/logfile/internal/delimited"
	"zonescope/io/logfile/internal/stamp"
	"zonescope/io/logfile/internal/table"
)

const stampName = table.StampName

// Recognize tells the format of a text from its first lines, or gives nil. It goes by
// the last of them, since a table may have settings such as "Gain: 5" above it.
func Recognize(text string) delimited.LineFormat {
	const judged = 60
	var lines []string
	for end := len(text); end > 0 && len(lines) < judged; {
		start := strings.LastIndexByte(text[:end-1], '\n') + 1
		if line := strings.TrimSpace(text[start:end]); len(line) > 1 {
			lines = append(lines, line)
		}
		end = start
	}
	if stanzas := stanzasIn(text, lines); stanzas != nil && !endsInTable(stanzas, lines) {
		return stanzas
	}
	formats := []delimited.LineFormat{JSON{}, NMEA{}, Serial{}}
	if records, ok := recordsIn(text, lines); ok {
		formats = append(formats, records)
	}
	for _, format := range formats {
		rows, prose, cells, names := 0, 0, 0, map[string]bool{}
		for _, line := range lines {
			var own []string
			if format.Split(line, func(name, _ string) { own = append(own, name) }) {
				rows, cells = rows+1, cells+len(own)
				for _, name := range own {
					names[name] = true
				}
			} else if IsCaptured(line) {
				prose++
			}
		}
		// Settings each have a name of their own, and the names of rows come again.
		if rows > 0 && 5*(rows+prose) > 3*len(lines) && (format == JSON{} || names[stampName] || 2*len(names) <= cells && !endsInTable(format, lines)) {
			return format
		}
	}
	return nil
}

// endsInTable reports whether some of the last lines in a row start with a number, and are not of the format.
// Settings that come again for each channel look like records, but a table follows those.
func endsInTable(format delimited.LineFormat, last []string) bool {
	const several, footer = 3, 20
	rows := 0
	for _, line := range last[:min(footer, len(last))] {
		rows++
		if cell.LeadingDigits(strings.TrimLeft(line, `"+-`)) == 0 || format.Split(line, func(_, _ string) {}) {
			rows = 0
		} else if rows == several {
			return true
		}
	}
	return false
}

// IsCaptured reports whether a line has a terminal's stamp before it.
func IsCaptured(line string) bool {
	_, _, marked := cutStamp(line)
	return marked
}

var colours = regexp.MustCompile("\x1b\\[[0-9;]*[a-zA-Z]")

// cutStamp parts "10:20:57.000 -> text" and "[2024-03-25 10:20:57] text". Marked says that
// an arrow or brackets set the stamp off, and not just a space. Without one, rest is the line.
// The codes with which a program colours its output are dropped.
func cutStamp(line string) (at, rest string, marked bool) {
	const longest = 40
	if strings.IndexByte(line, '\x1b') >= 0 {
		line = colours.ReplaceAllString(line, "")
	}
	head := line[:min(len(line), longest)]
	if line == "" || line[0] != '[' && line[0]-'0' > 9 {
		return "", line, false
	}
	isStamp := func(text string) bool { _, ok := stamp.Parse(text, ""); return ok && strings.Contains(text, ":") }
	if end := strings.IndexAny(head, ">]"); end > 0 {
		at = strings.Trim(line[:end], "[- \t")
		if _, err := strconv.ParseFloat(at, 64); isStamp(at) || err == nil && line[0] == '[' {
			return at, strings.TrimLeft(line[end+1:], " \t:"), true
		}
	}
	for end := len(head) - 1; end > 0; end-- {
		if (head[end] == ' ' || head[end] == '\t') && head[end-1]-'0' <= 9 || head[end] == ' ' && head[end-1] == 'Z' {
			if isStamp(head[:end]) {
				return head[:end], strings.TrimLeft(line[end:], " \t"), false
			}
		}
	}
	return "", line, false
}
