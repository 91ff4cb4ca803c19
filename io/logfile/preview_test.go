package logfile

import (
	"fmt"
	"reflect"
	"slices"
	"testing"
)

func TestPreview(t *testing.T) {
	p := Inspect(t.Context(), "testdata/forms/encoding-windows1252.csv", Options{})
	if p.Err != nil || p.Lines[0] != "time [s],v [°C],v_ref [°C]" || fmt.Sprint(p.Table[:2]) != "[[time [s] v [°C] v_ref [°C]] [0 1.5 20]]" {
		t.Errorf("got %+v", p)
	}
}

func TestPreviewNamesTheMonth(t *testing.T) {
	if p := Inspect(t.Context(), "testdata/forms/time-dotted.csv", Options{}); p.Err != nil || p.Table[1][1] != "5 Mar 2024 23:59:56" {
		t.Errorf("got %+v", p)
	}
}

func TestPreviewOfAFileThatFails(t *testing.T) {
	p := Inspect(t.Context(), "testdata/forms/separator-tab.txt", Options{TimeColumn: "zeit"})
	if p.Err == nil || p.File != nil || len(p.Lines) != 9 || !slices.Contains(p.Decisions, Decision{"separator", "tab", false}) ||
		!slices.Equal(p.Choices["time-column"], []string{"time", "v", "v_ref"}) {
		t.Errorf("got %+v", p)
	}
}

func TestEscapedWordsReadBack(t *testing.T) {
	for _, word := range []string{"plain", "", "n/a", "1", "on", "=SUM(A1)", "-x", "'", "'tis"} {
		series, _ := read(t, "t,w [text]\n0,"+Escape(word)+"\n1,\n", Options{}).Log.Series(t.Context(), 0)
		if !slices.Equal(series.Words, []string{word}) {
			t.Errorf("%q reads back as %q", word, series.Words)
		}
	}
}

func TestEachOptionIsASetting(t *testing.T) {
	var o Options
	for _, setting := range Settings() {
		*setting.Field(&o) = setting.Name
	}
	for field, value := range reflect.ValueOf(o).Fields() {
		if tag := field.Tag.Get("toml"); tag != "-" && tag != value.String()+",omitempty" {
			t.Errorf("%s has the tag %q and the setting %q", field.Name, tag, value)
		}
	}
}
