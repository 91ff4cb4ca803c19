package desktop

import (
	"testing"

	"fyne.io/fyne/v2/test"
)

func TestNoKeyHasTwoMeanings(t *testing.T) {
	app := test.NewTempApp(t)
	Run(app, Options{Folder: t.TempDir()}) // the test driver returns at once
	windows := app.Driver().AllWindows()
	meanings := map[string]string{}
	claim := func(key, meaning string) {
		if other, taken := meanings[key]; taken {
			t.Errorf("%s is the key of both %q and %q", key, other, meaning)
		}
		meanings[key] = meaning
	}
	for _, menu := range windows[len(windows)-1].MainMenu().Items {
		claim("Alt+"+menu.Label[:1], menu.Label)
		for item, key := range shortcuts(menu) {
			claim(keyName(key), item.Label)
		}
	}
	if meanings["Ctrl+O"] == "" {
		t.Errorf("the menus have only the keys %v", meanings)
	}
}
