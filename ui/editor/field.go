package editor

import (
	"maps"
	"slices"
	"strings"
	"unicode"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/internal/pane/textfield"
	"zonescope/ui/editor/internal/edit"
	"zonescope/ui/editor/internal/model"
)

// property is a text that can be read from a pattern and written into one.
type property struct {
	Read func(p *pattern.Pattern) string
	// Write may refuse a text, which leaves the pattern as it was before the typing.
	Write func(p *pattern.Pattern, text string) (*pattern.Pattern, error)
	// Place is where the text is in the pattern, for finding its completions and problems. It
	// is zero for a text that is not in the pattern's language. If the text is one
	// expression of a list, Offset and Length give its bytes in that list.
	Place pattern.Place
}

// covers reports whether a problem's place lies in the text.
func (s *property) covers(at pattern.Place) bool {
	own := s.Place
	within := own.Offset == 0 || own.Offset <= at.Offset && at.Offset <= own.Offset+own.Length
	return own.Part != pattern.Whole && at.Part == own.Part && at.Index == own.Index && within
}

// textProperty is the property for a part of one or more states or transitions. Where
// their texts differ it reads as empty.
func textProperty(part pattern.Part, indices ...int) *property {
	property := &property{
		Read: func(p *pattern.Pattern) string {
			text := edit.Text(p, part, indices[0])
			if slices.ContainsFunc(indices, func(i int) bool { return edit.Text(p, part, i) != text }) {
				return ""
			}
			return text
		},
		Write: func(p *pattern.Pattern, text string) (*pattern.Pattern, error) {
			for _, i := range indices {
				next, err := edit.SetText(p, part, i, text)
				if err != nil {
					return nil, err
				}
				p = next
			}
			return p, nil
		},
	}
	if part != pattern.StateItself {
		property.Place = pattern.Place{Part: part, Index: indices[0]}
	}
	return property
}

// placeholderFor is what an empty field for a part says.
func placeholderFor(part pattern.Part) string {
	return map[pattern.Part]string{
		pattern.StateItself: "name",
		pattern.StateLabel:  "such as speed > 30",
		pattern.Guard:       "such as t < 2 s",
		pattern.Reset:       "timers to restart, such as t",
	}[part]
}

// field is an entry that edits a property as it is typed in. All the typing, until
// the field is left, is one gesture.
type field struct {
	*textfield.Entry
	// OnDone is called when typing ends, after the gesture has been committed or cancelled.
	OnDone func(how textfield.Exit)

	model    *model.Model
	property *property
	typing   bool
	writeErr error
}

// newField makes a field with no property.
func newField(m *model.Model, assist *textfield.Assist) *field {
	f := &field{Entry: textfield.NewEntry(assist), OnDone: func(textfield.Exit) {}, model: m}
	f.OnTyped, f.OnLeave, f.Complete = f.typed, f.left, f.complete
	return f
}

// Bind shows a property, or with nil none. Its owner calls it at each change of the model.
func (f *field) Bind(property *property) {
	f.property = property
	if property == nil {
		f.typing, f.writeErr = false, nil
		f.Mark(nil)
		return
	}
	f.typing = f.typing && f.model.Busy()
	if !f.typing {
		f.writeErr = nil
		// An entry holds one line.
		if text := strings.NewReplacer("\r", " ", "\n", " ").Replace(property.Read(f.model.Pattern())); text != f.Text {
			f.Display(text)
		}
	}
	f.Mark(f.problem())
}

func (f *field) problem() *pattern.Problem {
	if f.writeErr != nil {
		return &pattern.Problem{Place: pattern.Place{Length: len(f.Text)}, Message: f.writeErr.Error()}
	}
	problem := f.model.ProblemAt(f.property.covers)
	if f.Text == "" || problem == nil {
		return nil
	}
	problem.Place.Offset -= f.property.Place.Offset
	if f.typing {
		// The pattern has the text without the spaces before it.
		problem.Place.Offset += len(f.Text) - len(strings.TrimLeftFunc(f.Text, unicode.IsSpace))
	}
	return problem
}

func (f *field) typed(text string) {
	if f.property == nil {
		return
	}
	if !f.typing {
		f.model.Commit()
	}
	next, err := f.property.Write(f.model.Base(), text)
	if err != nil {
		next = f.model.Base()
	}
	f.typing, f.writeErr = true, err
	f.model.Preview(next)
}

func (f *field) left(how textfield.Exit) {
	switch {
	case how == textfield.Returned && f.writeErr != nil:
		return // stay in the field, which shows the error
	case f.typing && how == textfield.Escaped:
		f.model.Cancel()
	case f.typing:
		f.model.Commit()
	}
	f.OnDone(how)
}

func (f *field) complete(text string, offset int) pattern.Completions {
	if f.property == nil || f.property.Place.Part == pattern.Whole || f.property.Place.Part == pattern.Params {
		return pattern.Completions{}
	}
	// Use the pattern from before the typing, or the half-typed word would be offered as a completion.
	return complete(f.model, f.model.Base(), f.property.Place.Part, text, offset)
}

// complete is [pattern.Complete] with the log's channels and the names that are bound to them.
func complete(m *model.Model, p *pattern.Pattern, part pattern.Part, text string, offset int) pattern.Completions {
	return pattern.Complete(p, headerWithBindings(m), part, text, offset)
}

func headerWithBindings(m *model.Model) signal.Header {
	header := m.Header
	header.Channels = slices.Clip(header.Channels)
	for _, name := range slices.Sorted(maps.Keys(m.Bindings)) {
		header.Channels = append(header.Channels, signal.Channel{Name: name, Unit: "bound to " + m.Bindings[name]})
	}
	return header
}
