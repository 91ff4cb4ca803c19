package charts

import (
	"sort"

	"zonescope/engine/signal"
	"zonescope/internal/picture"
)

// drawHoles hatches the times in which a channel should have had samples. The holes are in
// order, and do not overlap. One that is too narrow for a hatching still gets a mark.
func drawHoles(c picture.Canvas, along Ruler, holes []signal.Span, box Rect) {
	const narrowest = 3
	c = c.Within(box)
	for from := along.From; ; {
		holes = holes[sort.Search(len(holes), func(i int) bool { return holes[i].To > from }):]
		if len(holes) == 0 || holes[0].From >= along.To {
			return
		}
		patch := along.Covering(holes[0].Clip(along.Span), box).Widen(narrowest)
		c.Fill(patch, picture.Fade(c.Warning, 0.08))
		c.Hatch(patch, picture.Fade(c.Warning, 0.45))
		from = max(holes[0].To, along.Time(patch.Right)) // the holes under this patch need none of their own
	}
}

// HoleAt is the trace's hole at a time, if it has one there.
func (t *Trace) HoleAt(at signal.Time) (_ signal.Span, found bool) {
	i := sort.Search(len(t.Holes), func(i int) bool { return t.Holes[i].To > at })
	if i == len(t.Holes) || t.Holes[i].From > at {
		return signal.Span{}, false
	}
	return t.Holes[i], true
}

// Seam is where one part of a log ends, and the file with a name goes on.
type Seam struct {
	At   signal.Time
	Name string
}

// drawSeams marks each seam with a line, and names the file that follows where there is room.
func (d *plotter) drawSeams(c picture.Canvas) {
	const crowded, leastRoom = 12, 50
	for i, seam := range d.Seams {
		if !d.along.Shows(seam.At) {
			continue
		}
		x, next := d.along.Position(seam.At), d.Data.Right
		if i+1 < len(d.Seams) {
			next = min(d.along.Position(d.Seams[i+1].At), next)
		}
		foot := d.Data.Strip(d.Data.Bottom-picture.LineHeight-2, d.Data.Bottom)
		if next-x < crowded && next < d.Data.Right { // whole lines would hide the traces
			c.Vertical(x, foot.Strip(foot.Bottom-5, foot.Bottom), c.Muted)
			continue
		}
		c.Dotted(x, d.Data, c.Muted)
		if next-x >= leastRoom {
			c.Tag(picture.At(x, foot.Centre().Y), foot.Between(x+2, next-2), seam.Name, c.Muted, picture.Fade(c.Paper, 0.8))
		}
	}
}
