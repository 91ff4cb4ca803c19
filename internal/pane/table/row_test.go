package table

import "testing"

func TestATextThatIsCutByTheSidesSaysSo(t *testing.T) {
	measure := func(s string) float32 { return 10 * float32(len([]rune(s))) }
	for left, want := range map[float32]string{-200: "", -90: "", -25: "…567890", 0: "1234567890", 135: "12345…", 180: ""} {
		if got, at := partInSight("1234567890", left, 200, measure); got != want || at < 0 || at+measure(got) > 200 {
			t.Errorf("from %v the row shows %q at %v, want %q", left, got, at, want)
		}
	}
}
