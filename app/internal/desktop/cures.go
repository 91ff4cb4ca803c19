package desktop

import (
	"errors"
	"slices"

	"zonescope/app/internal/workbench"
	"zonescope/io/logfile"
)

// cureNotice is the first warning about the log that a setting would answer, and
// that the user has not hidden. It is empty if there is none.
func (w *window) cureNotice() (n notice) {
	if !w.hasLogFile() {
		return n
	}
	warning := ""
	for _, cure := range w.bench.Log().Report.Cures {
		if warning == "" && !slices.Contains(w.notice.hiddenCures, cure.Setting) {
			warning = cure.Warning
		}
		if cure.Warning == warning {
			n.answers = append(n.answers, answer{cure.Label, func() { w.applyCure(cure) }})
		}
	}
	if warning == "" {
		return notice{}
	}
	const longest = 400
	return notice{shorten(sentence(errors.New(warning)), longest), append(n.answers, answer{"Hide", func() { w.hideCures(warning) }})}
}

// hideCures goes by the setting, as a warning's words change while a log grows.
func (w *window) hideCures(warning string) {
	for _, cure := range w.bench.Log().Report.Cures {
		if cure.Warning == warning {
			w.notice.hiddenCures = append(w.notice.hiddenCures, cure.Setting)
		}
	}
	w.showNotice()
}

func (w *window) applyCure(cure logfile.Cure) {
	r := workbench.Request{Follow: w.following()}
	if r.Log = w.bench.Log().Source; cure.Value == "" {
		w.showImporter(r)
		return
	}
	r.Log.Import = cure.Apply(r.Log.Import)
	w.open(r)
}
