// Package zonescope says which release of Zonescope this is. It reads that from
// FyneApp.toml, so that both programs and all packages agree.
package zonescope

import (
	_ "embed"
	"sync"

	"github.com/pelletier/go-toml/v2"
)

//go:embed FyneApp.toml
var manifest []byte

var details = sync.OnceValue(func() struct{ Name, ID, Version string } {
	var app struct {
		Details struct{ Name, ID, Version string }
	}
	if err := toml.Unmarshal(manifest, &app); err != nil {
		panic("FyneApp.toml: " + err.Error())
	}
	return app.Details
})

// Name is the product's name.
func Name() string { return details().Name }

// ID names the application to the desktop and to the store of preferences.
func ID() string { return details().ID }

// Version is the release, such as "1.2.0".
func Version() string { return details().Version }
