package desktop

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"unicode"
	"unicode/utf8"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/dialog"
	"fyne.io/fyne/v2/widget"

	"zonescope/internal/runner"
)

// Chooser shows the system's file dialogs. The window calls it from other
// goroutines, one call at a time. The path is empty if the user cancels.
type Chooser interface {
	Open(FileQuestion) (path string, err error)
	Save(FileQuestion) (path string, err error)
}

// FileQuestion is what a file dialog asks.
type FileQuestion struct {
	Title, Folder string
	// Name is the one to propose for a new file.
	Name string
	// Kind describes the Extensions, which have no dot. Without any, all files show.
	Kind       string
	Extensions []string
	// WantsFolder asks for a folder in place of a file.
	WantsFolder bool
}

// chooseFile asks in a system dialog, while the window stays alive.
func (w *window) chooseFile(ask func(FileQuestion) (string, error), q FileQuestion, chosen func(path string)) {
	if w.choosing { // two at once crash GTK
		return
	}
	w.choosing = true
	if q.Folder == "" && len(w.preferences.Recent) > 0 {
		q.Folder = filepath.Dir(w.preferences.Recent[0])
	} else if q.Folder == "" {
		q.Folder, _ = os.Getwd() // without one, the dialog starts where it likes
	}
	var path string
	runner.Go("showing a file dialog", func() (err error) {
		path, err = ask(q)
		return err
	}, func(err error) {
		fyne.Do(func() {
			w.choosing = false
			if err != nil {
				w.showError("The file dialog failed", err)
			} else if path != "" {
				chosen(path)
			}
		})
	})
}

// chooseNewFile gives a name without an extension the first of the question's.
func (w *window) chooseNewFile(q FileQuestion, chosen func(path string)) {
	w.chooseFile(w.options.Chooser.Save, q, func(path string) {
		if filepath.Ext(path) != "" {
			chosen(path)
			return
		}
		path += "." + q.Extensions[0]
		if _, err := os.Lstat(path); err != nil {
			chosen(path)
			return
		}
		// The dialog asked about another name.
		w.ask("Replace the file?", filepath.Base(path)+" exists already.", cancel, answer{"Replace", func() { chosen(path) }})
	})
}

var cancel = answer{"Cancel", func() {}}

// ask shows a message over the window. Escape gives the first answer, and Return the last.
func (w *window) ask(title, text string, answers ...answer) {
	const width, longest = 480, 1200
	message := &widget.Label{Text: shorten(text, longest), Wrapping: fyne.TextWrapWord}
	message.Resize(fyne.NewSize(width, message.MinSize().Height)) // its height is known once it has wrapped
	w.showDialog(title, container.NewGridWrap(fyne.NewSize(width, message.MinSize().Height), message), answers...)
}

// askText asks for a line of text, and calls use unless the user cancels.
func (w *window) askText(title, hint, text, button string, use func(string)) {
	field := &dialogField{onLeave: w.typedKey}
	field.ExtendBaseWidget(field)
	field.PlaceHolder, field.Text, field.CursorColumn = hint, text, utf8.RuneCountInString(text)
	w.showDialog(title, fixedWidth(480, field), cancel, answer{button, func() { use(field.Text) }})
	fyne.Do(func() { w.Canvas().Focus(field) }) // later, or the key that opened the dialog would be typed into it
}

// dialogField is a text field that leaves Enter and Escape to its dialog.
type dialogField struct {
	widget.Entry
	onLeave func(*fyne.KeyEvent)
}

// TypedKey is for Fyne.
func (f *dialogField) TypedKey(e *fyne.KeyEvent) {
	switch e.Name {
	case fyne.KeyEscape, fyne.KeyReturn, fyne.KeyEnter:
		f.onLeave(e)
	default:
		f.Entry.TypedKey(e)
	}
}

// showDialog returns the button of the last answer.
func (w *window) showDialog(title string, content fyne.CanvasObject, answers ...answer) (usual *widget.Button) {
	d := dialog.NewCustomWithoutButtons(shorten(title, 90), content, w.Window)
	var buttons []fyne.CanvasObject
	for _, a := range answers {
		usual = widget.NewButton(a.label, func() {
			d.Hide()
			a.act()
		})
		buttons = append(buttons, usual)
	}
	usual.Importance = widget.HighImportance
	d.SetButtons(buttons)
	d.Show()
	overlay := w.Canvas().Overlays().Top()
	w.dialogKeys[overlay] = map[fyne.KeyName]*widget.Button{fyne.KeyEscape: buttons[0].(*widget.Button), fyne.KeyReturn: usual, fyne.KeyEnter: usual}
	d.SetOnClosed(func() { delete(w.dialogKeys, overlay) })
	return usual
}

func (w *window) showError(title string, err error) {
	w.ask(title, sentence(err), answer{"OK", func() {}})
}

// sentence words an error for a dialog.
func sentence(err error) string {
	text := err.Error()
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		plain := e.Path + ": " + e.Err.Error()
		switch {
		case errors.Is(e, fs.ErrNotExist):
			plain = e.Path + " does not exist"
		case errors.Is(e, fs.ErrPermission):
			plain = "there is no permission to use " + e.Path
		}
		text = strings.Replace(text, e.Error(), plain, 1)
	}
	// A message that opens with a file's name keeps its spelling.
	if opening, _, _ := strings.Cut(text, " "); !strings.ContainsAny(opening, `.:/\_`) {
		first, size := utf8.DecodeRuneInString(text)
		text = string(unicode.ToUpper(first)) + text[size:]
	}
	if !strings.HasSuffix(text, ".") && !strings.HasSuffix(text, "?") {
		text += "."
	}
	return text
}
