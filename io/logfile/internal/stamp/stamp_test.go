package stamp

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"zonescope/engine/signal"
)

// The engine's parser works in big rationals, and shares nothing with this one.
func TestDecimalsAreExact(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		for range 50 {
			digits := rapid.StringMatching(`[+-]?[0-9]{1,10}(\.[0-9]{0,16})?([eE][+-]?[0-9])?`).Draw(t, "digits")
			symbol := rapid.SampledFrom([]string{"fs", "ps", "ns", "us", "ms", "s"}).Draw(t, "unit")
			tick := signal.Tick(rapid.IntRange(0, 2).Draw(t, "tick"))
			unit, _ := UnitOf(symbol)
			want, err := tick.Parse(digits + symbol)
			if got, fits := unit.Of(digits).Ticks(tick); fits != (err == nil) || fits && got != want {
				t.Fatalf("%s %s = %d %s (fits: %v), want %d (%v)", digits, symbol, got, tick, fits, want, err)
			}
		}
	})
}

func TestDatesReadBack(t *testing.T) {
	layouts := map[Order][]string{
		YMD: {
			time.RFC3339Nano, time.RFC1123Z, time.ANSIC, "2006-01-02 15:04:05.000 -0700", "2006/1/2 15:04:05,000", "2006-01-02-15-04-05", "2006.01.02_15.04.05",
			"20060102T150405.000Z0700", "20060102150405", "2006年01月02日 15:04:05", "Monday, January 2, 2006 at 3:04:05\u202fPM", "02Jan2006:15:04:05",
			"2-Jan-06 15:04:05", "[02/Jan/2006:15:04:05 -0700]", "2006-01-02 15:04:05 GMT-07:00", "2006-01-02",
		},
		DMY: {"2.1.2006 15:04:05", "02/01/06 15:04", "02-01-2006, 15:04:05"},
		MDY: {"1/2/2006 3:04:05 PM", "01/02/06 03:04:05.000pm"},
	}
	rapid.Check(t, func(t *rapid.T) {
		zone := time.FixedZone("", 900*rapid.IntRange(-48, 56).Draw(t, "zone"))
		moment := time.Unix(rapid.Int64Range(1e6, 3e9).Draw(t, "second"), rapid.Int64Range(0, 1e9-1).Draw(t, "nanosecond")).In(zone)
		for order, forms := range layouts {
			for _, layout := range forms {
				text := moment.Format(layout)
				want, err := time.Parse(layout, text)
				s, ok := Parse(text, "")
				days, valid := s.Date.Days(order)
				if got := time.Unix(86400*days+s.Clock.Sec-int64(s.Zone), s.Clock.Atto/1e9); err != nil || !ok || !valid || !got.Equal(want) {
					t.Fatalf("%q = %v (%v, %v), want %v (%v)", text, got, ok, valid, want, err)
				}
			}
		}
	})
}

func TestClocks(t *testing.T) {
	for text, want := range map[string]float64{
		"1:02:03": 3723, "100:00:00.5": 360000.5, "02:03.5": 123.5, "02:03,5": 123.5, "-0:00:01.5": -1.5, "10:00:00:250": 36000.25,
		"12:00:00 AM": 0, "12:30 PM": 45000, "1:00:00 p.m.": 46800, "2d 01:00:5.25": 176405.25, "1 day, 0:00:01": 86401, "0 days 00:00:01.5": 1.5,
		"1.02:00:00": 93600, "1:02:00:00.5": 93600.5, "27h58m58s": 100738, "1 min 2.5 s": 62.5, "250 ms": 0.25, "00000002 s": 2,
	} {
		if s, ok := Parse(text, ""); !ok || s.HasDate() || s.Clock.Seconds() != want {
			t.Errorf("%q = %+v, %v; want %v s", text, s, ok, want)
		}
	}
	for _, text := range []string{"", ":", "12", "1.5", "1:99:00", "13:00:00 AM", "192.168.0.1", "1.2.3", "2024-01-02 25:00", "May", "3 apples", "Jan 5"} {
		if s, ok := Parse(text, ""); ok {
			t.Errorf("%q reads as %+v", text, s)
		}
	}
}

func TestOrders(t *testing.T) {
	for want, texts := range map[string][]string{
		"[dmy] true":      {"12/01/2024", "13/01/2024"},
		"[mdy] true":      {"01/12/24", "01/13/24"},
		"[ymd] true":      {"24/01/12", "24/01/13"},
		"[dmy] false":     {"01/02/2024"},
		"[mdy dmy] false": {"01/02/24", "01/03/24"},
	} {
		var dates []Date
		for _, text := range texts {
			s, _ := Parse(text, "")
			dates = append(dates, s.Date)
		}
		if got := fmt.Sprint(Orders(dates)); got != want {
			t.Errorf("%q: got %s, want %s", texts, got, want)
		}
	}
}

// FuzzParse checks that no text upsets the parser, and that it agrees with Go's on ISO stamps.
func FuzzParse(f *testing.F) {
	for _, seed := range []string{"2024-03-25T23:59:56.25+02:00", "Mon Mar 25 23:59:56 2024", "3/25/24 1:02 PM", "0d 00:00:5", "1h 2m", "20240325235956", "59:59.9"} {
		f.Add(seed, "min")
	}
	f.Fuzz(func(t *testing.T, text, lead string) {
		s, ok := Parse(text, lead)
		if ok && (s.Clock.Atto < 0 || s.Clock.Atto >= attoPerSecond) {
			t.Fatalf("%q = %+v", text, s)
		}
		Orders([]Date{s.Date})
		Rate(text)
		want, err := time.Parse(time.RFC3339Nano, text)
		if _, offset := want.Zone(); err != nil || want.Year() < 100 || len(text) > 60 || max(offset, -offset) > 14*3600 {
			return
		}
		if days, valid := s.Date.Days(""); !ok || !valid || !time.Unix(86400*days+s.Clock.Sec-int64(s.Zone), s.Clock.Atto/1e9).Equal(want) {
			t.Fatalf("%q = %+v, want %v", text, s, want)
		}
	})
}

// TestFormatsAgreeWithPackageTime writes random moments with the standard library, and reads them back.
func TestFormatsAgreeWithPackageTime(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for format, layout := range map[Format]string{
		"%d.%m.%Y %H:%M:%S": "02.01.2006  15:04:05.000", "%Y%m%d%H%M%S%f": "20060102150405.000", "%Y-%j %I:%M:%S %p": "2006-002 3:04:05.000 PM",
		"%a %d/%b/%y:%H:%M:%S,%f %z": "Mon 02/Jan/06:15:04:05,000 -0700", "run%*@%Y %m %d %Hh%Mm%Ss": "runner@2006 1 2 15h4m5.000s",
	} {
		for range 200 {
			want := time.UnixMilli(random.Int64N(2e12)).In(time.FixedZone("", 3600*(random.IntN(9)-4)))
			text := want.Format(layout)
			if strings.HasSuffix(string(format), "%S%f") {
				text = strings.Replace(text, ".", "", 1)
			}
			s, ok := format.Parse(text)
			days, _ := s.Date.Days("")
			if _, zone := want.Zone(); !ok || time.Unix(86400*days+s.Clock.Sec-int64(zone), s.Clock.Atto/1e9).Compare(want) != 0 || s.Zoned && int(s.Zone) != zone {
				t.Fatalf("%s reads %q as %+v, %v", format, text, s, ok)
			}
		}
	}
}

func FuzzFormat(f *testing.F) {
	f.Add("%d.%m.%Y %H%M%S%f %z %%%*", "1.2.2024 1020305 Z %x")
	f.Fuzz(func(_ *testing.T, format, text string) {
		if Format(format).IsValid() {
			Format(format).Parse(text)
		}
	})
}
