package mcap

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"strings"

	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/source"
)

// sequence is the length of an array whose messages state it.
const sequence = -1

// member is a part of a structure. Its type is a number, a string, or another structure.
type member struct {
	name, typeName string
	lengths        []int // of its dimensions, if it is an array

	number    source.Field
	isFlag    bool
	structure *structure
}

type structure struct {
	members  []member
	resolved bool
}

// numbers are the types of ROS. In ROS 1 byte has a sign, which its definitions are mended for.
var numbers = map[string]source.Field{
	"bool": {Bits: 8}, "byte": {Bits: 8}, "char": {Bits: 8}, "uint8": {Bits: 8}, "uint16": {Bits: 16}, "uint32": {Bits: 32}, "uint64": {Bits: 64},
	"int8": {Bits: 8, Coding: source.Signed}, "int16": {Bits: 16, Coding: source.Signed}, "int32": {Bits: 32, Coding: source.Signed},
	"int64": {Bits: 64, Coding: source.Signed}, "float32": {Bits: 32, Coding: source.Float}, "float64": {Bits: 64, Coding: source.Float},
}

// definitions has structures by their package and name, as in geometry_msgs/Twist.
type definitions map[string]*structure

// typeKey drops the middle of a name such as geometry_msgs/msg/Twist, which writers may or may not have.
func typeKey(name string) string {
	parts := strings.FieldsFunc(name, func(r rune) bool { return r == '/' || r == ':' })
	if len(parts) < 2 {
		return strings.Join(parts, "")
	}
	return parts[0] + "/" + parts[len(parts)-1]
}

// resolve links a structure to those of its members. A name without a package is in that of the structure.
func (all definitions) resolve(name string, depth int) (*structure, error) {
	s := all[name]
	if s == nil {
		return nil, fmt.Errorf("the type %s is not defined in the file, or is not read", guess.Quote(name))
	} else if depth > maxDepth {
		return nil, errors.New("some types are nested too deep")
	} else if s.resolved {
		return s, nil
	}
	s.resolved = true
	for i := range s.members {
		m := &s.members[i]
		m.number, m.isFlag = numbers[m.typeName], m.typeName == "bool"
		if m.number.Bits > 0 || m.typeName == "string" {
			continue
		}
		key := typeKey(m.typeName)
		if own, _, _ := strings.Cut(name, "/"); all[own+"/"+key] != nil {
			key = own + "/" + key
		} else if key == "Header" {
			key = "std_msgs/Header"
		}
		var err error
		m.structure, err = all.resolve(key, depth+1)
		if err != nil {
			return nil, err
		}
	}
	return s, nil
}

// spreaderOf gives the function that reads messages of a schema, or the reason why there is none.
func (t *topic) spreaderOf(s schema, ros1, affordable bool) (func([]byte) error, error) {
	var all definitions
	switch {
	case !affordable:
		return nil, errors.New("the schemas are too large")
	case strings.Contains("\n"+s.text, "\n---"): // which parts a request from its response, and does not describe the message
		return nil, errors.New("the events of services and actions are not read")
	case s.encoding == "ros2msg" || s.encoding == "ros1msg":
		all = parseMsg(s.name, s.text, ros1)
	case s.text == "":
		return nil, errors.New("the file has no definition of some messages")
	case s.encoding == "ros2idl" || s.encoding == "omgidl":
		all = parseIDL(s.text)
	default:
		return nil, fmt.Errorf("definitions in %s are not read", guess.Quote(s.encoding))
	}
	root, err := all.resolve(typeKey(s.name), 0)
	d := &decoder{topic: t, ros1: ros1}
	return func(message []byte) error { return d.decode(root, message) }, err
}

// decoder reads CDR, in which each number starts at a multiple of its size. ROS 1 is the same without the padding.
type decoder struct {
	*topic
	ros1 bool

	source.Cursor
	size      int
	bigEndian bool
	steps     int // that are left, since a structure may take no bytes
}

func (d *decoder) decode(root *structure, message []byte) error {
	const headerSize, littleEndian = 4, 1
	if !d.ros1 {
		if len(message) < headerSize || message[0] != 0 || message[1] > littleEndian {
			return errMalformed
		}
		d.bigEndian, message = message[1] != littleEndian, message[headerSize:]
	}
	d.Cursor, d.size, d.steps = source.Cursor{Rest: message}, len(message), 8*len(message)+1024
	d.readStructure(&d.root, root, 0)
	const padding = 3
	surplus := len(d.Rest)
	d.Rest = nil
	if d.Short || surplus > padding {
		return errMalformed
	}
	return nil
}

// take passes over the padding before some numbers, and gives their bytes.
func (d *decoder) take(size, count int) []byte {
	if !d.ros1 && count > 0 {
		d.Bytes(uint64(-(d.size - len(d.Rest)) & (size - 1)))
	}
	return d.Bytes(uint64(size) * uint64(count))
}

func (d *decoder) count() int {
	raw := d.take(4, 1)
	if d.Short {
		return 0
	}
	return int((&source.Field{Bits: 32, BigEndian: d.bigEndian}).Raw(raw))
}

func (d *decoder) readStructure(n *node, s *structure, depth int) {
	if len(s.members) == 0 && !d.ros1 {
		d.Bytes(min(1, uint64(len(d.Rest)))) // CDR has no empty structure, so ROS puts a byte in
	}
	for i := 0; i < len(s.members) && !d.Short; i++ {
		m := &s.members[i]
		d.readMember(d.child(n, i, m.name), m, m.lengths, depth+1)
	}
}

// readMember reads a value, or an array with some dimensions. N is nil for one that is passed over.
func (d *decoder) readMember(n *node, m *member, lengths []int, depth int) {
	d.steps--
	d.Short = d.Short || d.steps < 0 || depth > 2*maxDepth
	switch {
	case d.Short:
	case len(lengths) > 0:
		count := lengths[0]
		if count == sequence {
			count = d.count()
		}
		n = d.elementsOf(n, count)
		if n == nil && len(lengths) == 1 && m.number.Bits > 0 {
			d.take(m.number.End(), count)
			return
		}
		for i := 0; i < count && !d.Short; i++ {
			d.readMember(d.child(n, i, ""), m, lengths[1:], depth+1)
		}
	case m.structure != nil:
		d.readStructure(n, m.structure, depth)
	case m.number.Bits == 0:
		if raw := d.take(1, d.count()); n != nil {
			n.hasText = true
			d.set(n, d.cells.Text(string(bytes.TrimRight(raw[:min(len(raw), source.MaxText)], "\x00"))))
		}
	default:
		d.readNumber(n, m)
	}
}

func (d *decoder) readNumber(n *node, m *member) {
	raw := d.take(m.number.Bits/8, 1)
	if n == nil || d.Short {
		return
	}
	field := &m.number
	n.hasNumber, field.BigEndian = !m.isFlag, d.bigEndian
	switch {
	case field.Coding != source.Float:
		d.set(n, d.cells.Integer(field.Raw(raw), field.Coding == source.Signed))
	case field.Bits == 64 && !d.bigEndian: // as most values are
		d.set(n, d.cells.Float(math.Float64frombits(binary.LittleEndian.Uint64(raw))))
	default:
		d.set(n, d.cells.Float(field.Number(raw)))
	}
}
