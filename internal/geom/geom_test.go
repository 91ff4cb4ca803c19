package geom

import (
	"math"
	"testing"

	"pgregory.net/rapid"
)

func anyPoint(t *rapid.T) Point {
	coordinate := rapid.IntRange(-50, 50)
	return Pt(float64(coordinate.Draw(t, "x")), float64(coordinate.Draw(t, "y")))
}

func TestCrossesAgreesWithWalkingTheSegment(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		r, a, b := Enclose(anyPoint(t), anyPoint(t)), anyPoint(t), anyPoint(t)
		nearest := math.Inf(1)
		for i := range 2001 {
			p := a.Toward(b, float64(i)/2000)
			nearest = min(nearest, p.Dist(r.Nearest(p)))
		}
		if crosses := r.Crosses(a, b); crosses && nearest > 0.1 || !crosses && nearest == 0 {
			t.Fatalf("Crosses is %v, and the segment comes within %g", crosses, nearest)
		}
	})
}

func TestOutlineAndRimLieOnTheBox(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		box := Box{Rect: Enclose(anyPoint(t), anyPoint(t))}.Grow(rapid.Float64Range(1, 30).Draw(t, "radius"))
		rim, outwards := box.Rim(anyPoint(t))
		for _, p := range append(box.Outline(2), rim) {
			if d := box.Distance(p); math.Abs(d) > 0.01 {
				t.Fatalf("%v is %g off the outline", p, d)
			}
		}
		if d := box.Distance(rim.Add(outwards.Mul(5))); math.Abs(d-5) > 0.01 {
			t.Fatalf("5 outwards is %g from the outline", d)
		}
	})
}

func TestSnapWritesNoNegativeZero(t *testing.T) {
	if got := Pt(-3, -16).Snap(10); got != Pt(0, -20) || math.Signbit(got.X) {
		t.Errorf("got %v", got)
	}
}
