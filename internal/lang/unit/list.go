package unit

import "strings"

// Given is a channel with the unit that the user gives it.
type Given struct{ Channel, Unit string }

// ParseList reads the likes of "speed=km/h,load=kN". It reports false if an entry has no "=".
func ParseList(text string) (list []Given, ok bool) {
	entry := ""
	for piece := range strings.SplitSeq(text, ",") {
		entry += piece
		at := strings.LastIndex(entry, "=")
		if at < 0 { // the comma is part of a name
			entry += ","
			continue
		}
		list = append(list, Given{strings.Trim(entry[:at], " `"), strings.TrimSpace(entry[at+1:])})
		entry = ""
	}
	return list, strings.Trim(entry, ", ") == ""
}
