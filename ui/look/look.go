// Package look gives the window's themes and colours to programs that embed its panes.
package look

import (
	"image/color"

	"fyne.io/fyne/v2"

	"zonescope/internal/pane/style"
	"zonescope/internal/picture"
)

// Palette is the colours of one theme.
type Palette picture.Palette

// Colors is the palette that goes with the application's current theme.
func Colors() Palette { return Palette(style.Colors()) }

// Verdict is the colour of a match, or else of a miss.
func (p Palette) Verdict(matches bool) color.NRGBA { return picture.Palette(p).Verdict(matches) }

// Fade is c with an opacity from 0 to 1.
func Fade(c color.NRGBA, opacity float64) color.NRGBA { return picture.Fade(c, opacity) }

// Light is the light theme.
func Light() fyne.Theme { return style.Light() }

// Dark is the dark theme.
func Dark() fyne.Theme { return style.Dark() }

// System is the theme that is light or dark as the desktop is.
func System() fyne.Theme { return style.System() }
