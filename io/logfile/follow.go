package logfile

import (
	"context"
	"io"
	"time"
)

// Follow reads a file that is still being written, and calls update with the whole
// log each time it has changed. Logs given earlier stay as they are. Of a text only
// the new lines are read, and a last line only once it is complete; a file that is
// cut short or replaced is read anew, which [File.Grown] tells. An error, such as that of a
// file with no rows yet, is reported once and does not end the following. Follow
// returns when ctx ends.
//
// It is a [Reader] in [Following] mode that gives no drafts.
func Follow(ctx context.Context, path string, o Options, update func(*File, error)) {
	newFollower(ctx, path, o, update).follow(path)
}

// FollowReader is [Follow] for a pipe. Name stands for it in errors. It returns when
// ctx ends, or when r has ended and the whole log has been given, with its end as
// [File.Final]. A log that is not plain text is given only then.
func FollowReader(ctx context.Context, name string, r io.Reader, o Options, update func(*File, error)) {
	newFollower(ctx, name, o, update).readFrom(r)
}

func newFollower(ctx context.Context, name string, o Options, update func(*File, error)) *driver {
	d := newDriver(ctx, name, o, Following, update)
	d.nextDraft = time.Time{}
	return d
}
