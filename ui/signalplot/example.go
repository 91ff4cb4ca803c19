package signalplot

import (
	"cmp"
	"slices"

	"zonescope/engine/signal"
)

const learnLabel = "Find more like this"

// Stretch is what is selected: a whole event, a scored stretch, or one that was
// dragged over while no pattern could score it. It is zero where nothing is.
func (p *Plot) Stretch() signal.Span {
	if p.open != nil {
		return cmp.Or(p.swept, p.open.Span)
	}
	return cmp.Or(p.swept, p.selection.Extent())
}

// Learn hands the selected stretch to OnLearn. Where there is none, it asks the user to drag over one first.
func (p *Plot) Learn() {
	if stretch := p.Stretch(); stretch.Length() > 0 && !p.asking {
		p.learnFrom(stretch)
		return
	}
	p.asking = !p.asking
	p.surface.Refresh()
}

func (p *Plot) learnFrom(stretch signal.Span) {
	p.asking = false
	if p.OnLearn != nil {
		p.OnLearn(stretch, slices.Concat(p.Lanes()...))
	}
}

// selectStretch takes a stretch that the user has pointed out.
func (p *Plot) selectStretch(stretch signal.Span) {
	p.swept = stretch
	p.surface.Refresh()
	if p.asking {
		p.learnFrom(stretch)
	} else if p.OnSelect != nil {
		p.OnSelect(stretch)
	}
}
