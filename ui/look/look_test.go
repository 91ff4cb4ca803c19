package look

import (
	"image/color"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/test"
	"fyne.io/fyne/v2/theme"
)

func TestColorsFollowTheTheme(t *testing.T) {
	for dark, chosen := range map[bool]fyne.Theme{false: Light(), true: Dark()} {
		test.NewTempApp(t).Settings().SetTheme(chosen)
		colors := Colors()
		if colors.Dark != dark || colors.Window != theme.Color(theme.ColorNameBackground) {
			t.Errorf("with dark = %v the palette is %+v", dark, colors)
		}
		if colors.Verdict(true) == colors.Verdict(false) {
			t.Errorf("with dark = %v a match and a miss have one colour", dark)
		}
	}
}

func TestTheSystemThemeFollowsTheDesktop(t *testing.T) {
	for variant, want := range map[fyne.ThemeVariant]fyne.Theme{theme.VariantLight: Light(), theme.VariantDark: Dark()} {
		if got := System().Color(theme.ColorNameBackground, variant); got != want.Color(theme.ColorNameBackground, variant) {
			t.Errorf("the background of variant %v is %v", variant, got)
		}
	}
}

func TestFadeChangesOnlyTheOpacity(t *testing.T) {
	if got := Fade(color.NRGBA{R: 1, G: 2, B: 3, A: 255}, 0); got != (color.NRGBA{R: 1, G: 2, B: 3}) {
		t.Errorf("the colour is %v", got)
	}
}
