package vcd

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"zonescope/io/logfile/internal/guess"
	"zonescope/io/logfile/internal/source"
	"zonescope/io/logfile/internal/stamp"
)

const (
	// maxPath bounds the bytes of a name with its scopes, since each name has its own copy of them.
	maxPath = 1024
	// maxWords is the most words of a command that are kept. A comment may have any number.
	maxWords = 16
)

// command reads the words up to $end, and reports whether that has come.
func (p *parser) command() (words []string, ended bool) {
	for word := p.word(); len(word) > 0; word = p.word() {
		if string(word) == "$end" {
			return words, true
		}
		if len(words) < maxWords {
			words = append(words, string(word))
		}
	}
	return words, false
}

func (p *parser) readDeclarations() error {
	var scopes []string // the path of each open one, with a dot at its end
	declared := map[string]*variable{}
	for {
		keyword := string(p.word())
		if keyword == "$dumpvars" { // some writers leave out $enddefinitions
			p.listing = true
			return nil
		} else if keyword != "" && keyword[0] != '$' {
			return p.damaged("has %s among the declarations", guess.Quote(keyword))
		}
		words, ended := p.command()
		if !ended {
			return fmt.Errorf("%w: it ends before $enddefinitions", source.ErrCutShort)
		}
		var path string
		if len(scopes) > 0 {
			path = scopes[len(scopes)-1]
		}
		var err error
		switch keyword {
		case "$enddefinitions":
			return nil
		case "$timescale":
			err = p.setUnit(strings.Join(words, ""))
		case "$timezero":
			p.offset, err = strconv.ParseInt(strings.Join(words, ""), 10, 62)
			if err != nil {
				err = p.damaged("has no whole number for $timezero")
			}
		case "$scope":
			if len(words) > 1 {
				path += nameOf(words[1:]) + "."
			}
			scopes = append(scopes, path)
			if len(path) > maxPath || len(scopes) > maxPath {
				err = fmt.Errorf("line %d: the path of a scope is longer than the limit of %d bytes", p.in.LineAt(p.place()), maxPath)
			}
		case "$upscope":
			scopes = scopes[:max(len(scopes)-1, 0)]
		case "$var":
			err = p.declare(path, words, declared)
		}
		if err != nil {
			return err
		}
	}
}

// setUnit reads a timescale such as "10ns". Analysers use other factors than the standard's 1, 10 and 100.
func (p *parser) setUnit(text string) error {
	symbol := strings.TrimLeft(text, "0123456789.")
	factor := strings.TrimSuffix(text, symbol)
	unit, known := stamp.UnitOf(strings.ToLower(symbol))
	if number, err := strconv.ParseFloat(factor, 64); !known || err != nil || number <= 0 || number > 1e9 {
		return p.damaged("has the timescale %s, which is not a number and a unit from s to fs", guess.Quote(text))
	}
	p.unit = unit.Of(factor)
	return nil
}

// declare takes the type, the size, the code and the name of a variable.
func (p *parser) declare(path string, words []string, declared map[string]*variable) error {
	if len(words) < 4 {
		return p.damaged("declares a variable without its type, size, code and name")
	}
	bits, err := strconv.ParseUint(words[1], 10, 31)
	if words[0] == "port" && err != nil { // its size is a range, and its changes show it too
		bits, err = 2, nil
	}
	if err != nil {
		return p.damaged("gives a variable the size %s", guess.Quote(words[1]))
	}
	v, name := p.codes.find([]byte(words[2])).variable, path+nameOf(words[3:])
	if v == nil {
		v = &variable{code: words[2], bits: int(bits), signed: slices.Contains([]string{"integer", "int", "shortint", "longint", "byte"}, words[0])}
		v.real, v.text, v.event = strings.Contains(words[0], "real"), words[0] == "string", words[0] == "event"
		p.variables = append(p.variables, v)
		p.codes.add(v)
	}
	if declared[name] != v { // some simulators declare a scope again
		v.names, declared[name] = append(v.names, name), v
		p.names++
	}
	if p.names > source.MaxChannels {
		return source.ErrTooManyChannels
	}
	return nil
}

// nameOf joins a name and its indices. It leaves out a range from bit 0, which is the whole vector.
func nameOf(words []string) string {
	name := strings.ReplaceAll(strings.TrimPrefix(strings.Join(words, " "), `\`), " [", "[")
	if open := strings.LastIndexByte(name, '['); open > 0 && (strings.HasSuffix(name, ":0]") || strings.HasPrefix(name[open:], "[0:")) {
		name = name[:open]
	}
	return source.Name([]byte(name[:min(len(name), maxPath)]))
}
