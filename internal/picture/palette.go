package picture

import (
	"image/color"

	"zonescope/engine/present"
)

// Palette is the colours of one theme.
type Palette struct {
	Dark bool

	Window color.NRGBA // behind tool bars and axes
	Paper  color.NRGBA // behind data and drawings
	Raised color.NRGBA // buttons, menus and tips
	Grid   color.NRGBA
	Border color.NRGBA
	Shadow color.NRGBA // also the dividers between panes

	Text  color.NRGBA
	Muted color.NRGBA // labels of axes, units and hints

	Accent  color.NRGBA // whatever is selected
	Match   color.NRGBA // as on the map, and dark enough for text
	Miss    color.NRGBA
	Success color.NRGBA
	Warning color.NRGBA
	Error   color.NRGBA
}

// The two themes. Figures are always light, as they go into documents.
var (
	Light = Palette{
		Window: present.RGB(0xf3f5f8), Paper: present.RGB(0xffffff), Raised: present.RGB(0xffffff),
		Grid: present.RGB(0xebeef3), Border: present.RGB(0xd0d6df), Shadow: Fade(present.RGB(0x0a1020), 0.13),
		Text: present.RGB(0x1d2430), Muted: present.RGB(0x626d7e),
		Accent: present.RGB(0x2468d6), Match: present.RGB(0xc8500a), Miss: present.RGB(0x3274b5),
		Success: present.RGB(0x167a48), Warning: present.RGB(0xa86a00), Error: present.RGB(0xcc2f3c),
	}
	Dark = Palette{
		Dark:   true,
		Window: present.RGB(0x1d2129), Paper: present.RGB(0x14171d), Raised: present.RGB(0x2a303b),
		Grid: present.RGB(0x232832), Border: present.RGB(0x3a4250), Shadow: Fade(present.RGB(0x0a1020), 0.6),
		Text: present.RGB(0xe4e8ef), Muted: present.RGB(0x97a1b2),
		Accent: present.RGB(0x5c9dff), Match: present.RGB(0xf9a030), Miss: present.RGB(0x6fb0ea),
		Success: present.RGB(0x5ccb8f), Warning: present.RGB(0xe6b450), Error: present.RGB(0xff6b74),
	}
)

// Verdict is the colour of a match, or else of a miss.
func (p Palette) Verdict(matches bool) color.NRGBA {
	if matches {
		return p.Match
	}
	return p.Miss
}

// Fade is c with an opacity from 0 to 1.
func Fade(c color.NRGBA, opacity float64) color.NRGBA {
	c.A = uint8(float64(c.A)*opacity + 0.5)
	return c
}
