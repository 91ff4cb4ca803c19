package mcap

import (
	"bytes"
	"errors"
	"fmt"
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

// send gives a sink the value in a cell, which has the bytes of a string, or those of a number with the lowest first.
func (m *member) send(cell []byte, sink source.Sink) {
	switch {
	case m.isFlag:
		sink.Int(int64(min(cell[0], 1)))
	case m.number.Bits > 0:
		m.number.Send(cell, sink)
	default:
		sink.Text(source.UTF8(bytes.TrimRight(cell, "\x00")))
	}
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
func (t *topic) spreaderOf(s schema, ros1, affordable bool) (func([]byte) (bool, error), error) {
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
	return (&decoder{topic: t, ros1: ros1, definition: root}).decode, err
}
