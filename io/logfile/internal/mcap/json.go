package mcap

import (
	"encoding/json"
	"math"
	"strconv"
	"strings"

	"zonescope/io/logfile/internal/cell"
)

// jsonReader reads a message in JSON, which needs no schema. It is our own since
// Python writes NaN and Infinity, at which the libraries stop.
type jsonReader struct {
	*topic
	rest    string
	failed  bool
	numbers cell.Numbers
}

func (t *topic) spreadJSON(message []byte) (asBefore bool, err error) {
	r := jsonReader{topic: t, rest: string(message), numbers: cell.Numbers{Mark: '.'}}
	r.readValue(&t.root, 0)
	r.skipSpace()
	if r.failed || r.rest != "" || len(t.cells) >= maxCells {
		return false, errMalformed
	}
	return false, nil
}

func (r *jsonReader) skipSpace() {
	for r.rest != "" && r.rest[0] <= ' ' {
		r.rest = r.rest[1:]
	}
}

func (r *jsonReader) accept(sign byte) bool {
	r.skipSpace()
	found := r.rest != "" && r.rest[0] == sign && !r.failed
	if found {
		r.rest = r.rest[1:]
	}
	return found
}

func (r *jsonReader) expect(sign byte) { r.failed = !r.accept(sign) }

// readValue passes over the value if n is nil.
func (r *jsonReader) readValue(n *node, depth int) {
	switch {
	case depth > maxDepth:
		r.failed = true
	case r.accept('{'):
		r.readMembers(n, depth)
	case r.accept('['):
		if n != nil {
			ahead := *r
			n = r.elementsOf(n, ahead.readElements(nil, depth))
		}
		r.readElements(n, depth)
	case r.accept('"'):
		// These words are how the JSON of Protocol Buffers writes floats.
		if word := r.readString(); n != nil && (word == "NaN" || word == "Infinity" || word == "-Infinity") {
			r.set(n, r.cells.Float(math.NaN()))
		} else if n != nil {
			n.hasText = true
			r.set(n, r.cells.Text(word))
		}
	default:
		end := 0
		for end < len(r.rest) && r.rest[end] > ' ' && r.rest[end] != ',' && r.rest[end] != '}' && r.rest[end] != ']' {
			end++
		}
		if n != nil {
			r.setWord(n, r.rest[:end])
		}
		r.rest = r.rest[end:]
	}
}

func (r *jsonReader) readMembers(n *node, depth int) {
	if r.accept('}') {
		return
	}
	for more := true; more; more = r.accept(',') {
		r.expect('"')
		key := r.readString()
		r.expect(':')
		r.readValue(r.member(n, key), depth+1)
	}
	r.expect('}')
}

func (r *jsonReader) member(parent *node, key string) *node {
	if parent == nil || r.failed {
		return nil
	}
	child := parent.byKey[key]
	if child == nil {
		child = r.newNode(parent.name + "." + key)
		if parent.byKey == nil {
			parent.byKey = map[string]*node{}
		}
		parent.byKey[strings.Clone(key)], r.failed = child, child == nil
	}
	return child
}

func (r *jsonReader) readElements(n *node, depth int) (count int) {
	if r.accept(']') {
		return 0
	}
	for more := true; more; more = r.accept(',') {
		r.readValue(r.child(n, count, ""), depth+1)
		count++
	}
	r.expect(']')
	return count
}

// readString reads what follows an opening quote.
func (r *jsonReader) readString() string {
	escaped := false
	for i := 0; i < len(r.rest); i++ {
		switch r.rest[i] {
		case '\\':
			escaped = true
			i++
		case '"':
			text := r.rest[:i]
			r.rest = r.rest[i+1:]
			if escaped {
				return r.unescape(text)
			}
			return text
		}
	}
	r.failed = true
	return ""
}

func (r *jsonReader) unescape(text string) (plain string) {
	r.failed = r.failed || json.Unmarshal([]byte(`"`+text+`"`), &plain) != nil
	return plain
}

func (r *jsonReader) setWord(leaf *node, word string) {
	switch word {
	case "true":
		r.set(leaf, r.cells.Integer(1, false))
		return
	case "false":
		r.set(leaf, r.cells.Integer(0, false))
		return
	case "null", "NaN", "Infinity", "-Infinity":
		r.set(leaf, r.cells.Float(math.NaN()))
		return
	}
	const exact = 1 << 53
	value, ok := r.numbers.Float(word)
	cells := r.cells.Float(value)
	if math.Abs(value) >= exact {
		if whole, err := strconv.ParseInt(word, 10, 64); err == nil {
			cells = r.cells.Integer(uint64(whole), true)
		} else if whole, err := strconv.ParseUint(word, 10, 64); err == nil {
			cells = r.cells.Integer(whole, false)
		}
	}
	leaf.hasNumber, r.failed = true, r.failed || !ok
	r.set(leaf, cells)
}
