package spec

import "testing"

func TestAWildcardFitsAFolderOnlyBeforeASlash(t *testing.T) {
	for _, c := range []struct {
		glob, log string
		fits      bool
	}{
		{"cold*", "runs/cold_1.csv", true},
		{"cold*", "cold_bench/warm_1.csv", false},
		{"cold*/", "cold_bench/warm_1.csv", true},
		{"cold", "runs/cold/1.csv", true},
		{"cold/*.csv", "runs/cold/1.csv", true},
	} {
		if got := (Check{Logs: []string{c.glob}}).AppliesTo(c.log); got != c.fits {
			t.Errorf("%s fits %s: %v, want %v", c.glob, c.log, got, c.fits)
		}
	}
}
