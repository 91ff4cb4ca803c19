package main

/*
#cgo pkg-config: gtk+-3.0
#include <gtk/gtk.h>

static gboolean amend_dialog(gpointer title) {
	GList *windows = gtk_window_list_toplevels();
	for (GList *w = windows; w != NULL; w = w->next) {
		if (!GTK_IS_FILE_CHOOSER_DIALOG(w->data)) {
			continue;
		}
		gtk_window_set_title(w->data, title);
		if (gtk_file_chooser_get_action(w->data) != GTK_FILE_CHOOSER_ACTION_SELECT_FOLDER) {
			GtkFileFilter *all = gtk_file_filter_new();
			gtk_file_filter_set_name(all, "All files");
			gtk_file_filter_add_pattern(all, "*");
			gtk_file_chooser_add_filter(w->data, all);
		}
	}
	g_list_free(windows);
	return G_SOURCE_REMOVE;
}

static void amend_next_dialog(char *title) {
	g_idle_add_full(G_PRIORITY_HIGH, amend_dialog, title, free);
}
*/
import "C"

import (
	"strings"

	"github.com/sqweek/dialog"

	"zonescope/app/internal/desktop"
)

// addFilters offers the kind of file that is asked for. GTK tells upper from lower case, and loggers write both.
func addFilters(b *dialog.FileBuilder, q desktop.FileQuestion) {
	var extensions []string
	for _, extension := range q.Extensions {
		extensions = append(extensions, extension, strings.ToUpper(extension))
	}
	b.Filter(q.Kind, extensions...)
}

// prepareDialog amends the next dialog as soon as it runs. The library gives GTK no title of
// ours, and its filter for all files would leave out those without a dot.
func prepareDialog(title string) { C.amend_next_dialog(C.CString(title)) }

// flushDialogs sends what GTK still has to tell the display. Its main loop stops
// with the dialog, which would otherwise stay on screen if its removal is unsent.
func flushDialogs() {
	if display := C.gdk_display_get_default(); display != nil {
		C.gdk_display_sync(display)
	}
}
