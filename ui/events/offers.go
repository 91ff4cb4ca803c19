package events

import (
	"fmt"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"zonescope/engine/pattern"
	"zonescope/internal/pane/control"
)

// shortestOffer is the line under the table that offers to group matches into the shortest events.
type shortestOffer struct {
	*fyne.Container
	text *widget.Label
}

func newShortestOffer(accept func()) *shortestOffer {
	o := &shortestOffer{text: &widget.Label{Wrapping: fyne.TextWrapWord, Importance: widget.WarningImportance, SizeName: theme.SizeNameCaptionText}}
	o.Container = container.NewBorder(nil, nil, nil, container.NewCenter(widget.NewButton("Use the shortest", accept)), o.text)
	o.Hide()
	return o
}

// OfferShortest says that grouping by the shortest matches would give so many
// events, where that is more than there are. Otherwise it takes the offer back.
func (t *Table) OfferShortest(events int) {
	offered := events > len(t.events) && len(t.events) > 0
	text := fmt.Sprintf("Long matches join several occurrences. The shortest matches give %d events.", events)
	if offered && text != t.shortest.text.Text {
		t.shortest.text.SetText(text)
	}
	if offered != t.shortest.Visible() {
		control.SetVisible(t.shortest.Container, offered)
		t.Refresh()
	}
}

// SetUntriggered says that no start state of a pattern ever held. Only the user knows whether
// that is good news, so it gives both readings. It lasts until the table is given events or a message.
func (t *Table) SetUntriggered(p *pattern.Pattern) {
	var conditions []string
	for _, state := range p.States {
		if state.Initial {
			conditions = append(conditions, state.Label)
		}
	}
	t.title.SetText("Never triggered")
	t.message.Importance = widget.WarningImportance
	t.message.SetText("The first condition, " + strings.Join(conditions, " or ") + ", never held. " +
		"If it is the fault itself, this log does not show the fault. If it is a trigger, what follows it was not tested.")
}
