package workbench

import (
	"slices"
	"strconv"
	"testing"
)

func TestCountsAlongASliderAreThoseOfMatchingWithEachValue(t *testing.T) {
	r := pulses(t)
	sliders := []SliderValues{{"limit", []float64{0, 2, 4, 6, 8, 10, 12}}}
	counts := func() (all []int) {
		for _, value := range sliders[0].Values {
			if count, known := r.Counter.EventCount("limit", value); known {
				all = append(all, count)
			}
		}
		return all
	}
	r.Counter.CountEvents(sliders)
	r.await("the counts", func() bool { return len(counts()) == len(sliders[0].Values) })
	counted := counts()
	var matched []int
	for _, value := range sliders[0].Values {
		r.setLimit(strconv.FormatFloat(value, 'g', -1, 64), true)
		r.Counter.CountEvents(sliders) // a change of the parameter itself keeps its counts
		r.settle()
		matched = append(matched, len(r.Matcher.Findings().Events))
	}
	if !slices.Equal(counted, matched) || !slices.Equal(counts(), matched) || slices.Min(matched) == slices.Max(matched) {
		t.Errorf("counted %v and then %v, and matched %v", counted, counts(), matched)
	}
	r.Editor.SetThreshold(new(-1.0))
	r.Counter.CountEvents(sliders)
	if counts() != nil {
		t.Errorf("the counts %v outlast a change of the threshold", counts())
	}
}
