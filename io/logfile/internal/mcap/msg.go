package mcap

import (
	"strconv"
	"strings"
)

// builtIn are the types that a file need not define.
func builtIn() definitions {
	pair := func(first, firstType, second, secondType string) *structure {
		return &structure{members: []member{{name: first, typeName: firstType}, {name: second, typeName: secondType}}}
	}
	return definitions{
		"builtin_interfaces/Time": pair("sec", "int32", "nanosec", "uint32"), "builtin_interfaces/Duration": pair("sec", "int32", "nanosec", "uint32"),
		"time": pair("sec", "uint32", "nsec", "uint32"), "duration": pair("sec", "int32", "nsec", "int32"),
	}
}

// parseMsg reads the .msg file of a type. Those of its members follow, each after a line such as "MSG: std_msgs/Header".
func parseMsg(name, text string, ros1 bool) definitions {
	all, current := builtIn(), &structure{}
	all[typeKey(name)] = current
	for line := range strings.Lines(text) {
		line, _, _ = strings.Cut(line, "#")
		words := strings.Fields(line)
		switch {
		case len(words) < 2:
		case words[0] == "MSG:":
			current = &structure{}
			all[typeKey(words[1])] = current
		case strings.Contains(words[1], "=") || len(words) > 2 && words[2][0] == '=': // a constant
		default:
			m := parseType(words[0])
			m.name = words[1]
			if ros1 && m.typeName == "byte" {
				m.typeName = "int8"
			}
			current.members = append(current.members, m)
		}
	}
	return all
}

// parseType reads the likes of float64[9], Point[] and string<=20[<=4]. A bound does not change how a value is stored.
func parseType(text string) (m member) {
	name, size, isArray := strings.Cut(text, "[")
	m.typeName, _, _ = strings.Cut(name, "<=")
	if length, err := strconv.ParseUint(strings.TrimSuffix(size, "]"), 10, 31); err == nil {
		m.lengths = []int{int(length)}
	} else if isArray {
		m.lengths = []int{sequence}
	}
	return m
}
