package explain

import (
	"cmp"
	"slices"

	"zonescope/engine/match"
	"zonescope/engine/signal"
)

// Occurrence explains a whole event, within which v lies, usually as its best match. Phases has,
// for each state, the spans in which some match of the event is in it.
//
// The best match may be a small part of the event, and its stays would then
// mislead as to how long each phase lasted. So the steps are the phases, each
// with the best match's margin in that state.
func (e *Explainer) Occurrence(v *match.Verdict, event signal.Span, phases [][]signal.Span) Explanation {
	x := e.Verdict(v)
	if event.Length() <= 0 || event == v.Stretch {
		return x
	}
	if v.Semiring.Totals() || len(v.Run) == 0 || phases == nil {
		x.Notes = append(x.Notes, "This is part of the event from "+e.stretch(event)+".")
		return x
	}
	stays := x.Run
	x.Stretch, x.Notes, x.Run = e.stretch(event), []string{"The margin is that of its best match, from " + x.Stretch + "."}, nil
	var total signal.Time
	for location, spans := range phases {
		if len(spans) == 0 {
			continue
		}
		var length signal.Time
		for _, span := range spans {
			length += span.Length()
		}
		step := Step{Location: location, State: e.state(location), From: e.moment(spans[0].From), To: e.moment(spans[len(spans)-1].To), Lasts: e.clock.Duration(length)}
		if worst := worstStay(v, location); worst >= 0 {
			step.Weight, step.Limiting = stays[worst].Weight, v.Limit != nil && v.Limit.Location == location
		}
		x.Run, total = append(x.Run, step), total+length
	}
	slices.SortStableFunc(x.Run, func(a, b Step) int { return cmp.Compare(phases[a.Location][0].From, phases[b.Location][0].From) })
	if total > event.Length() {
		x.Notes[0] += " The phases overlap."
	}
	return x
}

// worstStay is the index of the stay in a location that has the least margin, or -1.
func worstStay(v *match.Verdict, location int) int {
	worst := -1
	for i, stay := range v.Run {
		if stay.Location == location && (worst < 0 || stay.Weight < v.Run[worst].Weight) {
			worst = i
		}
	}
	return worst
}

func (e *Explainer) stretch(s signal.Span) string {
	return e.moment(s.From) + " to " + e.moment(s.To) + " (" + e.clock.Duration(s.Length()) + ")"
}
