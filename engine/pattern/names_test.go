package pattern_test

import (
	"slices"
	"strings"
	"testing"

	"zonescope/engine/pattern"
	"zonescope/engine/signal"
)

func TestCompleteOffersTheNamesOfValues(t *testing.T) {
	names := signal.NewNames([]signal.Name{{Word: "Park"}, {Word: "Drive", Low: 3, High: 3}, {Word: "SNA", Low: 7, High: 7, Missing: true}})
	header := signal.Header{Channels: []signal.Channel{{Name: "gear", Names: names}, {Name: "v"}}}
	for typed, want := range map[string][]string{ // the bar is the cursor
		"gear == '|":          {"gear == 'Park'", "gear == 'Drive'"},
		"v > 1, gear != 'd|":  {"v > 1, gear != 'Drive'"},
		"`gear`=='P|x' and v": {"`gear`=='Park' and v"},
		"gear == Dri|":        {"gear == 'Drive'"},
		"v == '|":             nil,
		"gear > '|":           nil,
	} {
		text := strings.Replace(typed, "|", "", 1)
		found := pattern.Complete(&pattern.Pattern{}, header, pattern.StateLabel, text, strings.Index(typed, "|"))
		var got []string
		for _, item := range found.Items {
			got = append(got, text[:found.Start]+item.Text+text[found.End:])
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s: got %q, want %q", typed, got, want)
		}
	}
}
