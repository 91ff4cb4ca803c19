// Package style is the window's appearance: a compact Fyne theme, light and
// dark, and the same colours for panes that draw themselves.
package style

import (
	"image/color"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
	"golang.org/x/image/font/gofont/gomono"

	"zonescope/engine/present"
	"zonescope/internal/picture"
)

// Colors is the palette that goes with the application's current theme.
func Colors() picture.Palette {
	if r, g, b, _ := theme.Color(theme.ColorNameBackground).RGBA(); r+g+b < 3*0x8000 {
		return picture.Dark
	}
	return picture.Light
}

// Light is the light theme.
func Light() fyne.Theme { return compact{&picture.Light} }

// Dark is the dark theme.
func Dark() fyne.Theme { return compact{&picture.Dark} }

// System is the theme that is light or dark as the desktop is.
func System() fyne.Theme { return compact{} }

// compact is denser than Fyne's own theme, so that all panes fit 1280 × 720.
type compact struct {
	fixed *picture.Palette // nil follows the desktop
}

func (t compact) Color(name fyne.ThemeColorName, variant fyne.ThemeVariant) color.Color {
	p := &picture.Light
	switch {
	case t.fixed != nil:
		p = t.fixed
	case variant == theme.VariantDark:
		p = &picture.Dark
	}
	if name == theme.ColorNameForeground {
		// Fyne draws the shortcuts in menus with the low byte of 0.95 × this alpha.
		// An alpha of 0xffff would give 50, which is too faint to read. This one gives 191.
		r, g, b, _ := p.Text.RGBA()
		return color.RGBA64{R: uint16(r), G: uint16(g), B: uint16(b), A: 0xff87}
	}
	if c, ok := paletteColor(p, name); ok {
		return c
	}
	if p.Dark {
		return theme.DefaultTheme().Color(name, theme.VariantDark)
	}
	return theme.DefaultTheme().Color(name, theme.VariantLight)
}

func paletteColor(p *picture.Palette, name fyne.ThemeColorName) (color.NRGBA, bool) {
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
	case theme.ColorNameInputBorder: // also all that shows of an empty check box or radio button
		return present.Mix(p.Border, p.Muted, 0.35), true
	case theme.ColorNameSeparator:
		return p.Border, true
	case theme.ColorNamePlaceHolder:
		return p.Muted, true
	case theme.ColorNameDisabled:
		return present.Mix(p.Muted, p.Window, 0.3), true
	case theme.ColorNamePrimary, theme.ColorNameHyperlink:
		return p.Accent, true
	case theme.ColorNameSelection, theme.ColorNameFocus:
		return picture.Fade(p.Accent, 0.22), true
	case theme.ColorNameHover:
		return picture.Fade(p.Text, 0.07), true
	case theme.ColorNameShadow:
		return p.Shadow, true
	case theme.ColorNameScrollBar:
		return picture.Fade(p.Muted, 0.6), true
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
