package probe

import (
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
)

// frameCounter counts the frames that Fyne paints, for which Fyne has no hook.
// But before it paints, it asks every visible object for its least size, and at
// rest it asks none. So the counter is an invisible object among the content.
type frameCounter struct {
	canvas.Rectangle
	joined bool
	asked  bool // since the last tick
	frames int
}

// MinSize is for Fyne.
func (c *frameCounter) MinSize() fyne.Size {
	c.asked = true
	return fyne.Size{}
}

// read gives the count. The first call starts it.
func (c *frameCounter) read(window fyne.Window) int {
	if !c.joined {
		c.joined = true
		content := window.Content().(*fyne.Container)
		content.Objects = append(content.Objects, c)
		// An animation ticks once in each turn of Fyne's loop, whether or not that paints.
		ticker := fyne.NewAnimation(time.Hour, func(float32) {
			if c.asked {
				c.frames, c.asked = c.frames+1, false
			}
		})
		ticker.RepeatCount = fyne.AnimationRepeatForever
		ticker.Start()
	}
	return c.frames
}
