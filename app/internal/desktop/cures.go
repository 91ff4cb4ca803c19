package desktop

import (
	"errors"
	"slices"

	"zonescope/app/internal/workbench"
	"zonescope/io/logfile"
)

// cureNotice is the first warning about the log that a setting would answer, and
// that the user has not hidden. It is empty if there is none.
func (b *noticeBar) cureNotice() (n notice) {
	if !b.bench.Reader.HasFile() {
		return n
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
	return notice{shorten(sentence(errors.New(warning)), longest), append(n.answers, answer{"Hide", func() { b.hideCures(warning) }})}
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

func (b *noticeBar) applyCure(cure logfile.Cure) {
	r := workbench.Opening{Log: b.bench.Reader.Log().Source, Follow: b.bench.Reader.Following()}
	if cure.Value == "" {
		b.opener.showImporter(r)
		return
	}
	r.Log.Import = cure.Apply(r.Log.Import)
	b.opener.open(r)
}
