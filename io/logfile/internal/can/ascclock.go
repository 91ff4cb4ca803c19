package can

import (
	"bytes"
	"strings"
	"time"
)

const day = int64(24 * time.Hour)

// ascClock turns the stamps of an ASC file into times since its start.
//
// The header has a date, and each trigger block may have another. Writers differ in what a stamp counts
// from: the measurement's start, the start of its block, or midnight. The file does not say which, so
// the first frame of each block is held against the block's date.
type ascClock struct {
	start  time.Time // of time 0, or zero
	deltas bool      // a stamp is the time since the event before

	stamp  int64 // of the latest event
	ofDay  bool  // stamps are times of day
	offset int64 // from a stamp to its time
	latest int64 // the time of the latest frame
	framed bool  // there has been one

	// block is the date of a block that has had no frame yet, or zero. Its stamps begin at blockStamp.
	block      time.Time
	blockStamp int64
	// earlier is the date of the block before, or of the header. The stamps then stood at earlierStamp.
	earlier      time.Time
	earlierStamp int64
}

func (c *ascClock) setDate(date time.Time) {
	if c.start.IsZero() && !c.framed {
		c.start, c.earlier = date, date
	}
}

func (c *ascClock) beginBlock(date time.Time) {
	c.setDate(date)
	c.block, c.blockStamp = date, 0
	if c.deltas {
		c.blockStamp = c.stamp
	}
}

// read takes the first word of a line, and reports whether that is a stamp.
func (c *ascClock) read(word []byte) bool {
	stamp, ok := nanoseconds(word, second)
	if !ok {
		stamp, ok = timeOfDay(word)
		c.ofDay = c.ofDay || ok && !c.deltas
	}
	if ok && c.deltas {
		c.stamp += stamp
	} else if ok {
		c.stamp = stamp
	}
	return ok
}

// frameTime is the time of the latest event, which is a frame.
func (c *ascClock) frameTime() int64 {
	if !c.framed || !c.block.IsZero() {
		c.settle()
	}
	if c.ofDay && c.stamp+c.offset < c.latest-day/2 { // midnight has passed
		c.offset += day
	}
	c.latest, c.framed = c.stamp+c.offset, true
	return c.latest
}

// settle finds the offset at the first frame of the file or of a block.
func (c *ascClock) settle() {
	const soon, longest = int64(10 * time.Minute), 100 * 365 * 24 * time.Hour
	date := c.block
	if date.IsZero() {
		date = c.start
	}
	c.block = time.Time{}
	if c.start.IsZero() || date.Sub(c.start).Abs() > longest {
		return
	}
	sinceMidnight := int64(date.Sub(date.Truncate(24 * time.Hour)))
	near := func(a, b, slack int64) bool { return max(a-b, b-a) < slack }
	// BUSMASTER writes seconds since midnight. In the first minutes of a day they cannot be told from others.
	c.ofDay = c.ofDay || !c.framed && !c.deltas && sinceMidnight > 2*soon && near(c.stamp, sinceMidnight, soon)

	passed, counted := int64(date.Sub(c.earlier)), c.stamp-c.earlierStamp
	switch {
	case c.ofDay:
		if !c.framed {
			c.start = date
		}
		c.latest = int64(date.Sub(c.start))
		c.offset = c.latest - sinceMidnight
	case near(passed, counted, counted/2), c.framed && passed <= 0: // the stamps have run on
	case c.framed:
		c.offset = int64(date.Sub(c.start)) - c.blockStamp
	default:
		c.start = date
	}
	c.earlier, c.earlierStamp = date, c.stamp
}

// timeOfDay reads the likes of 10:20:57.123. A fourth field, as in 10:20:57:1234, has the decimals too.
func timeOfDay(word []byte) (int64, bool) {
	fields := bytes.SplitN(word, []byte(":"), 3)
	if len(fields) < 3 {
		return 0, false
	}
	hours, okHours := number(fields[0], 10)
	minutes, okMinutes := number(fields[1], 10)
	seconds, ok := nanoseconds(bytes.Replace(fields[2], []byte(":"), []byte("."), 1), second)
	ok = ok && okHours && okMinutes && hours < 24 && minutes < 60 && 0 <= seconds && seconds < 61*second
	return int64(hours*60+minutes)*60*second + seconds, ok
}

// ascDate reads the likes of "mon mar 17 10:20:57.000 am 2025", in English or German. It is zero for others.
func ascDate(fields []string) time.Time {
	if len(fields) < 5 {
		return time.Time{}
	}
	month := strings.NewReplacer("mär", "mar", "mrz", "mar", "mai", "may", "okt", "oct", "dez", "dec").Replace(fields[1])
	date, err := time.Parse("Jan 2 15:4:5 2006", strings.Join([]string{month, fields[2], fields[3], fields[len(fields)-1]}, " "))
	if err != nil {
		return time.Time{}
	}
	switch hour := date.Hour(); {
	case fields[4] == "pm" && hour < 12:
		return date.Add(12 * time.Hour)
	case fields[4] == "am" && hour == 12:
		return date.Add(-12 * time.Hour)
	}
	return date
}
