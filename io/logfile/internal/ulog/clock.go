package ulog

import "slices"

const (
	// batchSize is the number of messages that vote on the time at one place of the file.
	batchSize = 64
	// tolerance is how far a stamp may be out of order, in microseconds. The logger's own delays are much shorter.
	tolerance = 5e6
	// lastLeap is how far time may leap within the last messages, which no later ones confirm.
	lastLeap = 60e6
)

// clock tells when each message was logged. A publisher may leave its stamp 0, never renew
// it, or take it from another clock. But messages are written in about the order of their
// times, so a true stamp lies between the medians of the batches before and after its own.
// It is shown all messages twice: first to learn, and then to place them.
type clock struct {
	start   int64   // when logging began, by the file's header
	medians []int64 // of each batch
	votes   []int64 // of the batch in hand
	early   []int64 // the votes of the first batches
	count   int     // of the messages so far

	first, now int64 // the earliest true stamp, and the latest so far
}

func (c *clock) learn(t *topic, stated int64) {
	if stated != 0 && stated != t.stated {
		c.votes = append(c.votes, stated)
	}
	t.stated = stated
	c.count++
	if c.count%batchSize == 0 {
		c.closeBatch()
	}
}

func (c *clock) closeBatch() {
	slices.Sort(c.votes)
	var median int64
	if len(c.votes) > 0 {
		median = c.votes[(len(c.votes)-1)/2]
	} else if len(c.medians) > 0 {
		median = c.medians[len(c.medians)-1]
	}
	if len(c.early) < 8*batchSize {
		c.early = append(c.early, c.votes...)
	}
	c.medians, c.votes = append(c.medians, median), c.votes[:0]
}

// rewind ends the learning. The last messages get no batch of their own, as too few could outvote nothing.
func (c *clock) rewind() {
	if len(c.medians) == 0 || len(c.votes) > batchSize/4 {
		c.closeBatch()
	}
	slices.Sort(c.early)
	if len(c.early) == 0 || c.start > max(slices.Max(c.medians), c.early[len(c.early)-1]) { // the header has another clock
		c.start = 0
	}
	c.start = max(c.start, 1)
	if i, _ := slices.BinarySearch(c.early, c.start); i < len(c.early) {
		c.first = c.early[i]
	} else {
		c.first = c.start
	}
	c.count, c.now = 0, c.first
}

// bounds gives the range of true stamps for the next message.
func (c *clock) bounds() (lowest, highest int64) {
	last := len(c.medians) - 1
	batch, before := min(c.count/batchSize, last), c.first
	if batch > 0 {
		before = max(c.medians[batch-1], c.first)
	}
	lowest = max(before-tolerance, c.start)
	if batch < last {
		return lowest, max(c.medians[batch+1], c.first) + tolerance
	}
	own := max(c.medians[last], before)
	return lowest, own + 4*(own-before) + lastLeap
}

// place gives the time of the next message.
func (c *clock) place(t *topic, stated int64) int64 {
	lowest, highest := c.bounds()
	c.count++
	switch {
	case lowest <= stated && stated <= highest:
		c.now = max(c.now, stated)
		return max(stated, t.placed)
	case stated < c.start && (t.Count == 0 || t.Last == c.first && stated != t.stated):
		// The logger begins with what was last published, which holds from the start.
		t.stated = stated
		return c.first
	}
	t.placed, t.hasStray = c.now, true
	return c.now
}
