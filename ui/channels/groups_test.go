package channels

import (
	"strings"
	"testing"

	"fyne.io/fyne/v2/test"

	"zonescope/engine/signal"
	"zonescope/internal/pane/channellist"
	"zonescope/internal/pane/panetest"
)

func TestAFoldedFileOpensAtAClickAndIsSearchedAllTheSame(t *testing.T) {
	list, window, toggled := newList(t)
	list.SetChannels([]signal.Channel{{Name: "speed"}, {Name: "ref.speed"}})
	list.SetGroups([]channellist.Group{{Title: "run.csv"}, {Title: "golden.csv", About: "reference", First: 1, Folded: true}})
	listed := func() bool { return strings.Contains(panetest.Text(window), "ref.speed") }
	if listed() {
		t.Error("a folded file's channel is listed")
	}
	test.Type(list.search, "speed")
	panetest.ExpectText(t, window, "ref.speed", "2 found")
	list.search.SetText("")
	panetest.TapText(t, window, "golden.csv")
	if !listed() || len(*toggled) > 0 {
		t.Errorf("after a click on the heading, %q is plotted and the list shows %s", *toggled, panetest.Text(window))
	}
}
