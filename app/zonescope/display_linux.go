package main

// #cgo LDFLAGS: -lX11
// #include <X11/Xlib.h>
import "C"

import (
	"errors"
	"fmt"
	"os"
)

// checkDisplay finds out early what would make Fyne panic.
func checkDisplay() error {
	name := os.Getenv("DISPLAY")
	if name == "" {
		return errors.New("there is no display (DISPLAY is not set)")
	}
	display := C.XOpenDisplay(nil)
	if display == nil {
		return fmt.Errorf("the display %s does not answer", name)
	}
	C.XCloseDisplay(display)
	return nil
}
