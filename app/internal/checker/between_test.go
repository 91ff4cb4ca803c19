package checker

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"zonescope/engine/signal"
)

func TestTimesThatCanMeanSeveralMoments(t *testing.T) {
	const epoch = "2023-11-14 22:13:20" // 1,700,000,000 s after 1970
	for _, c := range []struct {
		start    string
		hours    signal.Time
		from, to string
		want     string // the seconds on the log's axis, or a part of the error
	}{
		{"2024-03-01 10:30:00", 2, "10:00", "11:00", "-1800 1800"},
		{"2024-03-01 10:30:00", 25, "10:00", "", "-1800 90000 and a warning"},
		{"2024-03-01 10:30:20", 48, "10:30", "", "-20 172800"},
		{"2024-03-01 10:30:00", 48, "23:00", "01:00", "45000 52200"},
		{"2024-03-01 10:30:00", 48, "", "10:00", "0 84600"},
		{"2024-03-01 10:30:00", 48, "2024-03-02 14:00", "15:00", "99000 102600"},
		{"2024-03-01 10:30:00", 48, "2024-03-02 15:00 UTC", "2024-03-02T17:00+01:00", "102600 106200"},
		{"2024-03-01 10:30:00", 48, "10:00", "10:15", "not within the log"},
		{"2024-03-01 10:30:00", 2, "", "10:00", "not within the log"},
		{"2024-03-01 10:30:00", 2, "11:00", "10:45", "must come before"},
		{"2024-03-01 22:00:00", 7, "02:00", "06:00", "14400 28800"},
		{"2024-03-01 22:00:00", 72, "02:00", "", "14400 259200"},
		{"2024-03-01 08:00:00", 23, "03:00", "", "68400 82800"},

		{epoch, 1, "1700000000", "1700000010.25", "0 10.25"},
		{epoch, 1, "1699999990 s", "1.7000001e9", "-10 100"},
		{epoch, 1, "1700000001500", "1700000002000000001", "1.5 2.000000001"},
		{epoch, 1, "1700000001000000us", "20", "1 20"},
		{epoch, 1, "1700009000", "", "not within the log"},
		{epoch, 5 * 365 * 24, "150000000", "160000000", "150000000 160000000"},
		{"2004-01-10 13:37:04", 1, "1073741825", "", "1 3600"},
		{"", 1, "1700000000", "", "too large"},
		{"", 1, "10:00", "", "no dates or times of day"},
	} {
		origin, _ := time.Parse(time.DateTime, c.start)
		log := &signal.Log{Header: signal.Header{Origin: origin}, Span: signal.Span{To: c.hours * signal.Time(time.Hour)}}
		span, warning, err := Between{c.from, c.to}.Span(log)
		got := log.Tick.Format(span.From) + " " + log.Tick.Format(span.To)
		if warning != "" {
			got += " and a warning"
		}
		if err == nil && got != c.want || err != nil && !strings.Contains(fmt.Sprint(err), c.want) {
			t.Errorf("%+v: got %s (%v)", c, got, err)
		}
	}
}
