package named

import (
	"regexp"
	"strconv"
	"strings"

	"github.com/tidwall/gjson"
)

// maxDepth is how deeply objects and arrays may be nested.
const maxDepth = 32

// notNumbers matches what Python and C write for a float that JSON cannot hold. It also matches
// whole strings, so that no match begins within one.
var notNumbers = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|[-+]?\b(?i:nan|infinity|inf)\b`)

func nullUnlessString(match string) string {
	if match[0] == '"' {
		return match
	}
	return "null"
}

// JSON is JSON Lines: an object on each line. Nested keys and places in arrays are joined as a.b and a.0.
type JSON struct{}

// Name implements [delimited.LineFormat].
func (JSON) Name() string { return "JSON Lines" }

// SharesStamps implements [delimited.LineFormat].
func (JSON) SharesStamps() bool { return false }

// Split implements [delimited.LineFormat].
func (JSON) Split(line string, emit func(name, value string)) bool {
	at, object, _ := cutStamp(strings.TrimSpace(line))
	if strings.HasPrefix(object, "[{") && strings.HasSuffix(object, "}]") { // its first object would pass for all
		return false
	}
	object = strings.TrimRight(strings.TrimLeft(object, "[,\x1e "), ",] ") // the lines may be those of one array
	if !strings.HasPrefix(object, "{") || isTooDeep(object) {
		return false
	}
	if !gjson.Valid(object) {
		object = notNumbers.ReplaceAllStringFunc(object, nullUnlessString)
		if !gjson.Valid(object) {
			return false
		}
	}
	if at != "" {
		emit(stampName, at)
	}
	flatten("", gjson.Parse(object), emit)
	return true
}

// isTooDeep keeps a line of brackets from the recursion of the parser, whose work would grow with its square.
func isTooDeep(text string) bool {
	if strings.Count(text, "{")+strings.Count(text, "[") <= maxDepth {
		return false
	}
	depth, quoted := 0, false
	for i := 0; i < len(text) && depth <= maxDepth; i++ {
		switch c := text[i]; {
		case c == '\\':
			i++
		case c == '"':
			quoted = !quoted
		case !quoted && (c == '{' || c == '['):
			depth++
		case !quoted && (c == '}' || c == ']'):
			depth--
		}
	}
	return depth > maxDepth
}

func flatten(prefix string, parent gjson.Result, emit func(name, value string)) {
	const longestName = 1024 // a long key would otherwise be copied for each of its members
	parent.ForEach(func(key, value gjson.Result) bool {
		name := key.Str
		if key.Type == gjson.Number {
			name = strconv.Itoa(int(key.Num))
		}
		name = prefix + name
		switch value.Type {
		case gjson.JSON:
			flatten(name[:min(len(name), longestName)]+".", value, emit)
		case gjson.String:
			emit(name, strings.TrimSpace(value.Str))
		default: // the number keeps its digits, for an exact time
			emit(name, value.Raw)
		}
		return true
	})
}
