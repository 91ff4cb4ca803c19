package desktop

import (
	"os"
	"slices"

	"zonescope/app/internal/spec"
	"zonescope/app/internal/workbench"
	"zonescope/io/logfile"
)

// cureNotice is the first warning about the log that a setting would answer, and
// that the user has not hidden. It is empty if there is none.
func (b *noticeBar) cureNotice() (n notice) {
	if !b.bench.Reader.HasFile() {
		return n
	}
	if b.profile != "" {
		return b.profileNotice()
	}
	warning := ""
	for _, cure := range b.bench.Reader.Log().Report.Cures {
		if warning == "" && !slices.Contains(b.hiddenCures, cure.Setting) {
			warning = cure.Warning
		}
		if cure.Warning == warning {
			n.answers = append(n.answers, answer{cure.Label, func() { b.applyCure(cure) }})
		}
	}
	if warning == "" {
		return notice{}
	}
	const longest = 400
	return notice{shorten(warningSentence(b.bench.Reader.Log().Report, warning), longest), append(n.answers, answer{"Hide", func() { b.hideCures(warning) }})}
}

// profileNotice says that a profile was applied without being asked for.
func (b *noticeBar) profileNotice() notice {
	name, log := b.profile, b.bench.Reader.Log()
	without := func() {
		r := workbench.Opening{Log: log.Source, Follow: b.bench.Reader.Following()}
		r.Log.Import = logfile.Options{}
		b.opener.open(r)
	}
	forget := func() {
		b.dialogs.ask("Forget the profile?", "Files like this one will no longer open with “"+name+"”.", cancel, answer{"Forget", func() {
			b.dialogs.showError("The profile was not removed", os.Remove(b.bench.ProfilePath(name)))
			without()
		}})
	}
	hide := func() {
		b.profile = ""
		b.refresh()
	}
	return notice{log.Name() + " is read with your profile “" + name + "”.",
		[]answer{{"Show its settings…", b.opener.changeImport}, {"Read without it", without}, {"Forget it…", forget}, {"Hide", hide}}}
}

// hideCures goes by the setting, as a warning's words change while a log grows.
func (b *noticeBar) hideCures(warning string) {
	for _, cure := range b.bench.Reader.Log().Report.Cures {
		if cure.Warning == warning {
			b.hiddenCures = append(b.hiddenCures, cure.Setting)
		}
	}
	b.refresh()
}

// applyCure reads the open log again with a cure.
func (b *noticeBar) applyCure(cure logfile.Cure) {
	r := workbench.Opening{Log: b.bench.Reader.Log().Source, Follow: b.bench.Reader.Following()}
	b.opener.completeCure(cure, r.Log, func() { b.opener.showImporter(r) }, func(o logfile.Options) {
		r.Log.Import = o
		b.opener.open(r)
	})
}

// completeCure gives use the settings of a file with a cure made. It asks for a missing DBC
// file. Any other missing value is left to the import dialog, which showSettings opens.
func (op *opener) completeCure(cure logfile.Cure, file spec.Log, showSettings func(), use func(logfile.Options)) {
	switch {
	case cure.Value != "":
		use(cure.Apply(file.Import))
	case cure.Setting == "dbc":
		op.dialogs.chooseToRead(dbcFiles.beside(file.Path), func(path string) {
			cure.Value = path
			use(cure.Apply(file.Import))
		})
	default:
		showSettings()
	}
}
