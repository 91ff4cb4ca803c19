package main

// #cgo pkg-config: gdk-3.0
// #include <gdk/gdk.h>
import "C"

// flushDialogs sends what GTK still has to tell the display. Its main loop stops
// with the dialog, which would otherwise stay on screen if its removal is unsent.
func flushDialogs() {
	if display := C.gdk_display_get_default(); display != nil {
		C.gdk_display_sync(display)
	}
}
