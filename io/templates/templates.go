// Package templates reads the built-in patterns.
package templates

import (
	"slices"
	"strings"
	"sync"

	"zonescope/assets"
	"zonescope/engine/template"
	"zonescope/io/patternfile"
)

var builtIn = sync.OnceValue(func() (list []template.Template) {
	for _, name := range template.Names() {
		// The files are part of the program, and a test reads each.
		source, err := assets.Templates.ReadFile("templates/" + name + ".dot")
		if err != nil {
			panic(err)
		}
		file, err := patternfile.Parse(name, source)
		if err != nil {
			panic(err)
		}
		list = append(list, template.New(name, string(source), file.Pattern, file.Attribute))
	}
	return list
})

// List has all templates, in the order in which to show them.
func List() []template.Template { return slices.Clone(builtIn()) }

// Find is the template of that name, in any letter case and with - or a space for _.
func Find(name string) (template.Template, bool) {
	name = strings.NewReplacer("-", "_", " ", "_").Replace(strings.ToLower(name))
	for _, t := range builtIn() {
		if t.Name == name {
			return t, true
		}
	}
	return template.Template{}, false
}
