package ulog

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"zonescope/engine/signal"
	"zonescope/io/logfile/internal/source"
)

const (
	maxDepth, maxTypes, maxName = 32, 50_000, 1024
	// maxSize is that of the longest message.
	maxSize = math.MaxUint16
)

var primitives = map[string]source.Field{
	"int8_t": {Bits: 8, Coding: source.Signed}, "int16_t": {Bits: 16, Coding: source.Signed},
	"int32_t": {Bits: 32, Coding: source.Signed}, "int64_t": {Bits: 64, Coding: source.Signed},
	"uint8_t": {Bits: 8}, "uint16_t": {Bits: 16}, "uint32_t": {Bits: 32}, "uint64_t": {Bits: 64}, "bool": {Bits: 8},
	"float": {Bits: 32, Coding: source.Float}, "double": {Bits: 64, Coding: source.Float},
}

// types has the definitions of a file. The zero value has none.
type types struct {
	members map[string]string // of each type, as in "uint64_t timestamp;float[3] xyz;"
	work    int               // the members that have been laid out
}

func (all *types) define(text string) error {
	name, members, ok := strings.Cut(text, ":")
	if all.members == nil {
		all.members = map[string]string{}
	}
	if !ok {
		return errMalformed
	}
	all.members[name] = members
	if len(all.members) > maxTypes {
		return fmt.Errorf("the file defines more than the limit of %d types", maxTypes)
	}
	return nil
}

// layout is the places of a topic's values, with nested types and arrays spread out.
type layout struct {
	fields  []field
	stampAt int
	// A message has at most size bytes, and may lack the padding after the least.
	size, least int
}

func (l *layout) fits(size int) bool { return l.least <= size && size <= l.size }

// field is a number, or a text of some length.
type field struct {
	signal.Channel
	source.Field
	length int
}

func (f *field) send(_ int64, message []byte, sink source.Sink) {
	switch f.Kind {
	case signal.Text:
		text, _, _ := bytes.Cut(message[f.Offset:][:f.length], []byte{0})
		sink.Text(source.UTF8(text))
	case signal.Flag:
		sink.Int(int64(min(message[f.Offset], 1)))
	default:
		f.Send(message, sink)
	}
}

var (
	errUndefined = errors.New("some topics have no whole definition")
	errTooLarge  = errors.New("some topics are defined too large, or nested too deep")
)

// layOut fails with the reason for which a topic is left out.
func (all *types) layOut(name string) (*layout, error) {
	l := &layout{stampAt: -1}
	if err := all.addMembers(l, name, "", 0); err != nil {
		return nil, err
	}
	if l.stampAt < 0 {
		return nil, errors.New("some topics have no timestamp of 64 bits")
	}
	return l, nil
}

func (all *types) addMembers(l *layout, typeName, path string, depth int) error {
	members, known := all.members[typeName]
	all.work += 1 + len(members)/64
	if !known {
		return errUndefined
	}
	for member := range strings.FieldsFuncSeq(members, func(r rune) bool { return r == ';' }) {
		kind, name, _ := strings.Cut(strings.TrimSpace(member), " ")
		kind, size, isArray := strings.Cut(kind, "[")
		count, err := strconv.ParseUint(strings.TrimSuffix(size, "]"), 10, 16)
		if !isArray {
			count = 1
		} else if err != nil {
			return errUndefined
		}
		name = source.Name([]byte(name))
		if kind == "char" {
			kind, count, isArray = "char"+strconv.Itoa(int(count)), 1, false
		}
		for i := range count {
			element := path + name
			if isArray {
				element += "[" + strconv.Itoa(int(i)) + "]"
			}
			if err := all.add(l, kind, element, strings.HasPrefix(name, "_padding"), depth); err != nil {
				return err
			}
		}
	}
	return nil
}

// add lays out one value. The type of a text is char and its length.
func (all *types) add(l *layout, kind, name string, padding bool, depth int) error {
	all.work++
	if all.work > 2*source.MaxChannels {
		return source.ErrTooManyChannels
	}
	if depth > maxDepth || l.size > maxSize || len(name) > maxName {
		return errTooLarge
	}
	number, isNumber := primitives[kind]
	f := field{Channel: signal.Channel{Name: name}, Field: number, length: number.End()}
	if length, err := strconv.ParseUint(strings.TrimPrefix(kind, "char"), 10, 16); err == nil {
		f.Kind, f.length = signal.Text, int(length)
	} else if kind == "bool" {
		f.Kind = signal.Flag
	} else if !isNumber {
		return all.addMembers(l, kind, name+".", depth+1)
	}
	f.Offset, l.size = l.size, l.size+f.length
	switch {
	case padding:
		return nil
	case name == "timestamp" && kind == "uint64_t":
		l.stampAt = f.Offset
	default:
		l.fields = append(l.fields, f)
	}
	l.least = l.size
	return nil
}
