package logfile

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"
)

// TestEverySettingWorksForParquetAsForText writes the same rows in both formats.
func TestEverySettingWorksForParquetAsForText(t *testing.T) {
	type record struct {
		Time  float64  `parquet:"time"`
		Name  string   `parquet:"name"`
		Value *float64 `parquet:"value,optional"`
		Day   string   `parquet:"day"`
		N     int64    `parquet:"n"`
	}
	var records []record
	text := "time,name,value,day,n\n"
	for i := range 1200 { // more than the sample
		r, value := record{float64(i/2 + 1), pick(i%2 == 0, "speed", "load"), nil, fmt.Sprintf("01/02/2024 10:%02d:%02d", i/60, i%60), int64(i % 700)}, ""
		if i%5 > 0 {
			r.Value = new(pick(i == 801, -9999, float64(i%7)+0.5))
			value = fmt.Sprint(*r.Value)
		}
		records, text = append(records, r), text+fmt.Sprintf("%v,%s,%s,%s,%d\n", r.Time, r.Name, value, r.Day, r.N)
	}
	var binary bytes.Buffer
	if err := parquet.Write(&binary, records); err != nil {
		t.Fatal(err)
	}
	seen := map[string]string{}
	for _, flags := range []string{
		"--time-unit s", "--time-unit ms", "--time-unit s --time end", "--time-unit s --time duration", "--time-unit s --empty missing", "--time-unit s --missing -9999",
		"--time-unit s --layout wide", "--time-unit s --layout wide --text-columns n", "--time-unit s --value-column n", "--time-unit s --name-column n --value-column value",
		"--rate 4", "--time-column day --date-order mdy", "--time-column n --time-jumps sort --layout wide", "--time-column n --time-jumps join --layout wide",
	} {
		o := parseFlags(t, flags)
		if o.Layout == "wide" || o.Rate != "" { // a text leaves dates out that are not its time
			o.TextColumns = strings.TrimPrefix(o.TextColumns+",day", ",")
		}
		want, got := read(t, text, o), read(t, binary.String(), o)
		spelled := spellLog(t, want.Log)
		if spellLog(t, got.Log) != spelled || !got.Log.Origin.Equal(want.Log.Origin) || !slices.Equal(got.Warnings, want.Warnings) {
			t.Errorf("%s\n got %.200s %q\nwant %.200s %q", flags, spellLog(t, got.Log), got.Warnings, spelled, want.Warnings)
		}
		if other, same := seen[spelled]; same {
			t.Errorf("%s reads just as %s does", flags, other)
		}
		seen[spelled] = flags
	}
}

func TestSettingsOfOtherFormatsAreRefusedByName(t *testing.T) {
	for path, flags := range map[string][]string{
		"faults/long.parquet":                {"--sheet 1", "--encoding utf-8", "--separator tab", "--decimal comma", "--header-line 1", "--data-line 2", "--dbc a.dbc"},
		"faults/elapsed-seconds-format.xlsx": {"--encoding utf-8", "--separator tab", "--dbc a.dbc"},
		"faults/json-lines.jsonl":            {"--sheet 1", "--separator tab", "--header-line 1", "--data-line 2", "--dbc a.dbc"},
		"forms/clean.csv":                    {"--sheet 1", "--dbc a.dbc"},
		"forms/mdf3.mdf":                     {"--rate 5"},
	} {
		for _, flag := range flags {
			if _, err := Load(t.Context(), "testdata/"+path, parseFlags(t, flag)); err == nil || !strings.Contains(err.Error(), strings.Fields(flag)[0]+" does not apply") {
				t.Errorf("%s with %s: got %v", path, flag, err)
			}
		}
	}
}

func TestLenientOptionsPassOverSettingsOfOtherFormats(t *testing.T) {
	for path, flags := range map[string][]string{
		"faults/long.parquet":                {"--sheet 1", "--decimal comma", "--header-line 1", "--dbc a.dbc"},
		"faults/elapsed-seconds-format.xlsx": {"--separator tab", "--dbc a.dbc"},
		"faults/json-lines.jsonl":            {"--separator tab", "--data-line 2"},
		"forms/clean.csv":                    {"--sheet 1", "--dbc a.dbc"},
		"forms/mdf4-unsorted.mf4":            {"--decimal comma", "--rate 5"},
		"forms/mdf3.mdf":                     {"--rate 5", "--layout long", "--layout paired", "--name-column tag", "--text-columns gear"},
	} {
		want, err := Load(t.Context(), "testdata/"+path, Options{})
		if err != nil {
			t.Fatal(err)
		}
		for _, flag := range flags {
			o, name := parseFlags(t, flag), strings.Fields(flag)[0]
			o.Lenient = true
			got, err := Load(t.Context(), "testdata/"+path, o)
			if err != nil {
				t.Fatalf("%s with %s: %v", path, flag, err)
			}
			if spellLog(t, got.Log) != spellLog(t, want.Log) || !slices.Equal(got.Decisions, want.Decisions) {
				t.Errorf("%s with %s reads differently: %v, want %v", path, flag, got.Decisions, want.Decisions)
			}
			told := map[string]bool{}
			first, second := got.NewWarnings(told), got.NewWarnings(told)
			if len(first) != len(want.Warnings)+1 || !strings.HasPrefix(first[0], name+" does not apply") || !slices.Equal(second, want.Warnings) {
				t.Errorf("%s with %s warns %q, and then %q", path, flag, first, second)
			}
		}
	}
}

func TestRateReplacesAStatedTimeOnlyWhenAsked(t *testing.T) {
	file, err := Load(t.Context(), "testdata/forms/mdf3.mdf", Options{Rate: "4", TimeColumn: "none"})
	if err != nil {
		t.Fatal(err)
	}
	if got := file.Log.Tick.Format(file.Log.Span.To); got != "2" {
		t.Errorf("8 rows at 4 Hz last %s s", got)
	}
}
