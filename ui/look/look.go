// Package look is the window's appearance: a compact Fyne theme, light and
// dark, and the same colours for panes that draw themselves.
package look

import (
	"image/color"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
	"golang.org/x/image/font/gofont/gomono"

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

var (
	light = Palette{
		Window: present.RGB(0xf3f5f8), Paper: present.RGB(0xffffff), Raised: present.RGB(0xffffff),
		Grid: present.RGB(0xebeef3), Border: present.RGB(0xd0d6df), Shadow: Fade(present.RGB(0x0a1020), 0.13),
		Text: present.RGB(0x1d2430), Muted: present.RGB(0x626d7e),
		Accent: present.RGB(0x2468d6), Match: present.RGB(0xc8500a), Miss: present.RGB(0x3274b5),
		Success: present.RGB(0x167a48), Warning: present.RGB(0xa86a00), Error: present.RGB(0xcc2f3c),
	}
	dark = Palette{
		Dark:   true,
		Window: present.RGB(0x1d2129), Paper: present.RGB(0x14171d), Raised: present.RGB(0x2a303b),
		Grid: present.RGB(0x232832), Border: present.RGB(0x3a4250), Shadow: Fade(present.RGB(0x0a1020), 0.6),
		Text: present.RGB(0xe4e8ef), Muted: present.RGB(0x97a1b2),
		Accent: present.RGB(0x5c9dff), Match: present.RGB(0xf9a030), Miss: present.RGB(0x6fb0ea),
		Success: present.RGB(0x5ccb8f), Warning: present.RGB(0xe6b450), Error: present.RGB(0xff6b74),
	}
)

// Colors is the palette that goes with the application's current theme.
func Colors() Palette {
	if r, g, b, _ := theme.Color(theme.ColorNameBackground).RGBA(); r+g+b < 3*0x8000 {
		return dark
	}
	return light
}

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

// Light is the light theme.
func Light() fyne.Theme { return compact{&light} }

// Dark is the dark theme.
func Dark() fyne.Theme { return compact{&dark} }

// System is the theme that is light or dark as the desktop is.
func System() fyne.Theme { return compact{} }

// compact is denser than Fyne's own theme, so that all panes fit 1280 × 720.
type compact struct{ fixed *Palette }

func (t compact) Color(name fyne.ThemeColorName, variant fyne.ThemeVariant) color.Color {
	p := &light
	switch {
	case t.fixed != nil:
		p = t.fixed
	case variant == theme.VariantDark:
		p = &dark
	}
	if name == theme.ColorNameForeground {
		// Fyne fades the shortcuts in menus to the low byte of 0.95 × this alpha.
		// Of a full alpha that is 50, which cannot be read; of this one it is 191.
		r, g, b, _ := p.Text.RGBA()
		return color.RGBA64{R: uint16(r), G: uint16(g), B: uint16(b), A: 0xff87}
	}
	if c, ok := p.named(name); ok {
		return c
	}
	if p.Dark {
		return theme.DefaultTheme().Color(name, theme.VariantDark)
	}
	return theme.DefaultTheme().Color(name, theme.VariantLight)
}

func (p *Palette) named(name fyne.ThemeColorName) (color.NRGBA, bool) {
	switch name {
	case theme.ColorNameBackground, theme.ColorNameHeaderBackground, theme.ColorNameDisabledButton:
		return p.Window, true
	case theme.ColorNameInputBackground: // also a slider's track, which must show on the window and on paper
		return present.Mix(p.Window, p.Border, 0.4), true
	case theme.ColorNameForegroundOnPrimary:
		return p.Paper, true
	case theme.ColorNameMenuBackground, theme.ColorNameOverlayBackground:
		return p.Raised, true
	case theme.ColorNameButton:
		return present.Mix(p.Window, p.Border, 0.8), true
	case theme.ColorNameInputBorder, theme.ColorNameSeparator:
		return p.Border, true
	case theme.ColorNamePlaceHolder:
		return p.Muted, true
	case theme.ColorNameDisabled:
		return present.Mix(p.Muted, p.Window, 0.3), true
	case theme.ColorNamePrimary, theme.ColorNameHyperlink:
		return p.Accent, true
	case theme.ColorNameSelection, theme.ColorNameFocus:
		return Fade(p.Accent, 0.22), true
	case theme.ColorNameHover:
		return Fade(p.Text, 0.07), true
	case theme.ColorNameShadow:
		return p.Shadow, true
	case theme.ColorNameScrollBar:
		return Fade(p.Muted, 0.6), true
	case theme.ColorNameSuccess:
		return p.Success, true
	case theme.ColorNameWarning:
		return p.Warning, true
	case theme.ColorNameError:
		return p.Error, true
	}
	return color.NRGBA{}, false
}

var sizes = map[fyne.ThemeSizeName]float32{
	theme.SizeNameText:            13,
	theme.SizeNameCaptionText:     11,
	theme.SizeNameSubHeadingText:  15,
	theme.SizeNameHeadingText:     20,
	theme.SizeNamePadding:         3,
	theme.SizeNameInnerPadding:    6,
	theme.SizeNameLineSpacing:     2,
	theme.SizeNameInlineIcon:      17,
	theme.SizeNameScrollBar:       10,
	theme.SizeNameInputRadius:     4,
	theme.SizeNameSelectionRadius: 3,
}

func (compact) Size(name fyne.ThemeSizeName) float32 {
	if size, ok := sizes[name]; ok {
		return size
	}
	return theme.DefaultTheme().Size(name)
}

// monospace replaces Fyne's own, whose underscores it clips at our size of text.
var monospace = fyne.NewStaticResource("Go-Mono.ttf", gomono.TTF)

func (compact) Font(style fyne.TextStyle) fyne.Resource {
	if style.Monospace {
		return monospace
	}
	return theme.DefaultTheme().Font(style)
}

func (compact) Icon(name fyne.ThemeIconName) fyne.Resource { return theme.DefaultTheme().Icon(name) }
