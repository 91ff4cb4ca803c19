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
	"fyne.io/fyne/v2/dialog"
	"fyne.io/fyne/v2/widget"

	"zonescope/internal/pane/advice"
	"zonescope/internal/pane/control"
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

var (
	patternFiles = FileQuestion{Kind: "Patterns", Extensions: []string{"dot", "gv"}}
	dbcFiles     = FileQuestion{Title: "Add a CAN database", Kind: "CAN databases", Extensions: []string{"dbc"}}
	projectFiles = FileQuestion{Kind: "Projects", Extensions: []string{"toml"}}
)

func (q FileQuestion) titled(title string) FileQuestion {
	q.Title = title
	return q
}

// beside starts in the folder of a file.
func (q FileQuestion) beside(path string) FileQuestion {
	q.Folder = filepath.Dir(path)
	return q
}

// proposing proposes the file at path, or without one a new file with that stem.
func (q FileQuestion) proposing(path, stem string) FileQuestion {
	q.Name = stem + "." + q.Extensions[0]
	if path != "" {
		q.Folder, q.Name = filepath.Split(path)
	}
	return q
}

// dialogs shows the window's own dialogs, and the system's for files.
type dialogs struct {
	*window
	// keys has the buttons that keys press, for each dialog that is open.
	keys     map[fyne.CanvasObject]map[fyne.KeyName]*widget.Button
	choosing bool // a file dialog is open
}

// pressKey gives a key to the dialog on top.
func (dl *dialogs) pressKey(key fyne.KeyName) {
	top := dl.Canvas().Overlays().Top()
	if button := dl.keys[top][key]; button != nil {
		button.Tapped(nil)
	} else if key == fyne.KeyEscape && top != nil {
		top.Hide()
	}
}

// chooseToRead asks for a file that exists.
func (dl *dialogs) chooseToRead(q FileQuestion, chosen func(path string)) {
	dl.chooseFile(dl.options.Chooser.Open, q, chosen)
}

// chooseFile asks in a system dialog, while the window stays alive.
func (dl *dialogs) chooseFile(ask func(FileQuestion) (string, error), q FileQuestion, chosen func(path string)) {
	if dl.choosing { // two at once crash GTK
		return
	}
	dl.choosing = true
	if q.Folder == "" && len(dl.preferences.Recent) > 0 {
		q.Folder = filepath.Dir(dl.preferences.Recent[0])
	} else if q.Folder == "" {
		q.Folder, _ = os.Getwd() // without one, the dialog starts where it likes
	}
	var path string
	runner.Go("showing a file dialog", func() (err error) {
		path, err = ask(q)
		return err
	}, func(err error) {
		fyne.Do(func() {
			dl.choosing = false
			if err != nil {
				dl.showError("The file dialog failed", err)
			} else if path != "" {
				chosen(path)
			}
		})
	})
}

// chooseNewFile gives a name without an extension the first of the question's.
func (dl *dialogs) chooseNewFile(q FileQuestion, chosen func(path string)) {
	dl.chooseFile(dl.options.Chooser.Save, q, func(path string) {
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
		dl.ask("Replace the file?", filepath.Base(path)+" exists already.", cancel, answer{"Replace", func() { chosen(path) }})
	})
}

func nothing() {}

var cancel = answer{"Cancel", nothing}

// ask shows a message over the window. Escape gives the first answer, and Return the last.
func (dl *dialogs) ask(title, text string, answers ...answer) {
	dl.show(title, wrapped(text), answers...)
}

// wrapped is a text as wide as a dialog.
func wrapped(text string) fyne.CanvasObject {
	const width, longest = 480, 1200
	message := &widget.Label{Text: shorten(text, longest), Wrapping: fyne.TextWrapWord}
	message.Resize(fyne.NewSize(width, message.MinSize().Height)) // its height is known once it has wrapped
	return control.FixedWidth(width, message)
}

// askText asks for a line of text, and calls use unless the user cancels.
func (dl *dialogs) askText(title, hint, text, button string, use func(string)) {
	field := dl.newField(hint, text)
	dl.show(title, control.FixedWidth(480, field), cancel, answer{button, func() { use(field.Text) }})
	dl.focus(field)
}

func (dl *dialogs) newField(hint, text string) *dialogField {
	field := &dialogField{onLeave: func(e *fyne.KeyEvent) { dl.pressKey(e.Name) }}
	field.ExtendBaseWidget(field)
	field.PlaceHolder, field.Text, field.CursorColumn = hint, text, utf8.RuneCountInString(text)
	return field
}

// focus does so later, or the key that opened the dialog would be typed into the field.
func (dl *dialogs) focus(field *dialogField) { fyne.Do(func() { dl.Canvas().Focus(field) }) }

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

// show returns the button of the last answer.
func (dl *dialogs) show(title string, content fyne.CanvasObject, answers ...answer) (usual *widget.Button) {
	d := dialog.NewCustomWithoutButtons(shorten(title, 90), content, dl.Window)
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
	overlay := dl.Canvas().Overlays().Top()
	dl.keys[overlay] = map[fyne.KeyName]*widget.Button{fyne.KeyEscape: buttons[0].(*widget.Button), fyne.KeyReturn: usual, fyne.KeyEnter: usual}
	d.SetOnClosed(func() { delete(dl.keys, overlay) })
	return usual
}

// showError does nothing if there is no error.
func (dl *dialogs) showError(title string, err error) {
	if err != nil {
		dl.ask(title, sentence(err), answer{"OK", nothing})
	}
}

// sentence words an error for a dialog.
func sentence(err error) string {
	text := advice.Reword(err.Error())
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

// covered reports whether a dialog lies over the window.
func (dl *dialogs) covered() bool {
	_, covered := dl.Canvas().Overlays().Top().(*widget.PopUp)
	return covered
}
