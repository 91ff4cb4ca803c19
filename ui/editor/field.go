package editor

import (
	"maps"
	"slices"
	"strings"
	"unicode"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
	"zonescope/ui/editor/internal/edit"
	"zonescope/ui/editor/internal/model"
)

// subject is a text that can be read from a pattern and written into one.
type subject struct {
	Read func(p *pattern.Pattern) string
	// Write may refuse a text, which leaves the pattern as it was before the typing.
	Write func(p *pattern.Pattern, text string) (*pattern.Pattern, error)
	// Place gives the part and index of a text in the pattern's language, which
	// has completions and problems. It is zero for others. Where the text is only
	// one expression of a list, the offset and length are its bytes in the list.
	Place pattern.Place
}

// covers reports whether a problem's place lies in the text.
func (s *subject) covers(at pattern.Place) bool {
	own := s.Place
	within := own.Offset == 0 || own.Offset <= at.Offset && at.Offset <= own.Offset+own.Length
	return own.Part != pattern.Whole && at.Part == own.Part && at.Index == own.Index && within
}

// textSubject is the subject for a part of one or more states or transitions. Where
// their texts differ it reads as empty.
func textSubject(part pattern.Part, indices ...int) *subject {
	subject := &subject{
		Read: func(p *pattern.Pattern) string {
			text := edit.Text(p, part, indices[0])
			if slices.ContainsFunc(indices, func(i int) bool { return edit.Text(p, part, i) != text }) {
				return ""
			}
			return text
		},
		Write: func(p *pattern.Pattern, text string) (_ *pattern.Pattern, err error) {
			for _, i := range indices {
				if p, err = edit.SetText(p, part, i, text); err != nil {
					break
				}
			}
			return p, err
		},
	}
	if part != pattern.StateItself {
		subject.Place = pattern.Place{Part: part, Index: indices[0]}
	}
	return subject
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

// field is an entry that edits a subject as it is typed in. All the typing, until
// the field is left, is one gesture.
type field struct {
	*entry
	// OnDone hears how typing has ended, once the gesture has.
	OnDone func(how exit)

	model   *model.Model
	subject *subject
	typing  bool
	refusal error
}

// newField makes a field with no subject.
func newField(m *model.Model, assist *assist) *field {
	f := &field{entry: newEntry(assist), OnDone: func(exit) {}, model: m}
	f.OnTyped, f.OnLeave, f.Complete = f.typed, f.left, f.complete
	return f
}

// Bind shows a subject, or with nil none. Its owner calls it at each change of the model.
func (f *field) Bind(subject *subject) {
	f.subject = subject
	if subject == nil {
		f.typing, f.refusal = false, nil
		f.Mark(nil)
		return
	}
	if f.typing = f.typing && f.model.Busy(); !f.typing {
		f.refusal = nil
		// An entry holds one line.
		if text := strings.NewReplacer("\r", " ", "\n", " ").Replace(subject.Read(f.model.Pattern())); text != f.Text {
			f.Display(text)
		}
	}
	f.Mark(f.problem())
}

func (f *field) problem() *pattern.Problem {
	if f.refusal != nil {
		return &pattern.Problem{Place: pattern.Place{Length: len(f.Text)}, Message: f.refusal.Error()}
	}
	problem := f.model.ProblemAt(f.subject.covers)
	if f.Text == "" || problem == nil {
		return nil
	}
	if problem.Place.Offset -= f.subject.Place.Offset; f.typing {
		// The pattern has the text without the spaces before it.
		problem.Place.Offset += len(f.Text) - len(strings.TrimLeftFunc(f.Text, unicode.IsSpace))
	}
	return problem
}

func (f *field) typed(text string) {
	if f.subject == nil {
		return
	}
	if !f.typing {
		f.model.Commit()
	}
	next, err := f.subject.Write(f.model.Base(), text)
	if err != nil {
		next = f.model.Base()
	}
	f.typing, f.refusal = true, err
	f.model.Preview(next)
}

func (f *field) left(how exit) {
	switch {
	case how == returned && f.refusal != nil:
		return // the reason is on show
	case f.typing && how == escaped:
		f.model.Cancel()
	case f.typing:
		f.model.Commit()
	}
	f.OnDone(how)
}

func (f *field) complete(text string, offset int) pattern.Completions {
	if f.subject == nil || f.subject.Place.Part == pattern.Whole || f.subject.Place.Part == pattern.Params {
		return pattern.Completions{}
	}
	// The pattern before the typing does not offer the half-typed word to itself.
	return complete(f.model, f.model.Base(), f.subject.Place.Part, text, offset)
}

// complete is [pattern.Complete] with the log's channels and the names that are bound to them.
func complete(m *model.Model, p *pattern.Pattern, part pattern.Part, text string, offset int) pattern.Completions {
	header := m.Header
	header.Channels = slices.Clip(header.Channels)
	for _, name := range slices.Sorted(maps.Keys(m.Bindings)) {
		header.Channels = append(header.Channels, signal.Channel{Name: name, Unit: "bound to " + m.Bindings[name]})
	}
	return pattern.Complete(p, header, part, text, offset)
}
