package logfile

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"zonescope/internal/logpath"
	"zonescope/io/logfile/internal/guess"
)

// maxWrappings is the most compressions and zip files that may lie round a log.
const maxWrappings = 3

// wrapping is what lies round a log's bytes, and where the files beside it are.
type wrapping struct {
	// compression is undone at each reading of the feed. It may be nil.
	compression *logpath.Compression
	// outer is the size of the file from which the feed was unpacked, or 0.
	outer int64
	// path is the log's name for files, which is nil for those on disk.
	path  string
	files logpath.Opener
}

// bytes undoes the compression of a file, if it has any.
func (im *importer) bytes(raw io.Reader) (io.Reader, error) {
	if im.compression == nil {
		return raw, nil
	}
	return im.compression.Unpack(raw, im.outer)
}

// unwrap gives the first bytes of the log within any compression and zip file. A text is
// unpacked as it is read. Any other format is not read in order, so its content replaces the feed.
func (im *importer) unwrap(ctx context.Context) (head []byte, err error) {
	var undone []string
	for range maxWrappings + 1 {
		head, err = im.head(ctx)
		compression := logpath.CompressionOf(head)
		switch {
		case err != nil:
			return nil, err
		case isPlain(head):
		case im.growing || im.live && (compression == nil || im.compression != nil):
			return nil, errNotPlain
		case im.compression != nil:
			err = im.unpack(ctx)
		}
		entered := false
		if err == nil && logpath.IsZip(head) {
			entered, err = im.enterZip(ctx)
		}
		switch {
		case err != nil:
			return nil, err
		case entered:
			undone = append(undone, "zip")
		case compression != nil:
			im.compression, undone = compression, append(undone, compression.Name)
		case undone != nil:
			im.Decide("compression", guess.List(undone))
			fallthrough
		default:
			return head, nil
		}
	}
	return nil, fmt.Errorf("the file is packed more than %d times over: unpack it first", maxWrappings)
}

// unpack replaces the feed by its content.
func (im *importer) unpack(ctx context.Context) error {
	packed, err := im.whole(ctx)
	if err != nil {
		return err
	}
	unpacked, err := im.bytes(&meter{source: packed, report: func(done int64) {
		if im.options.Progress != nil {
			im.options.Progress(done, packed.Size())
		}
	}})
	im.in, im.compression = &pipeFeed{source: unpacked}, nil
	if im.outer == 0 {
		im.outer = packed.Size()
	}
	return err
}

// enterZip replaces the feed, a zip file, by the one log in it. It reports false for a workbook.
func (im *importer) enterZip(ctx context.Context) (entered bool, err error) {
	data, err := im.whole(ctx)
	if err != nil {
		return false, err
	}
	if im.outer > 0 && data.Size() > 2*im.outer+1<<20 { // the limits of the two would multiply
		return false, fmt.Errorf("the file %w", logpath.ErrTooPacked)
	}
	z, err := logpath.ReadZip(data, data.Size())
	if z == nil {
		return false, err
	}
	logs, _ := z.Logs()
	if len(logs) == 0 {
		return false, errors.New("the zip file holds no logs")
	} else if len(logs) > 1 {
		return false, fmt.Errorf("the zip file holds %d logs (%s), and so is a folder: name one of them, as in %s",
			len(logs), guess.List(logs), filepath.Join(filepath.Base(im.path), logs[0]))
	}
	file, err := z.Open(ctx, logs[0])
	if err != nil {
		return false, err
	}
	im.in, im.wrapping = newFeed(file), wrapping{outer: data.Size(), path: logs[0], files: z.Open}
	return true, nil
}

// beside opens the file that differs from the log only in its extension.
func (im *importer) beside(ctx context.Context, extension string) (*io.SectionReader, error) {
	if im.files != nil {
		return im.files.Beside(ctx, im.path, extension)
	}
	if _, err := os.Stat(logpath.OnDisk(im.path)); err != nil {
		return nil, errors.New("it has no path, so its " + extension + " file cannot be found")
	}
	return logpath.Opener(logpath.Open).Beside(ctx, im.path, extension)
}

// turnToConfiguration replaces the samples of a COMTRADE record by its configuration,
// without which they would be read as a table of unscaled numbers.
func (im *importer) turnToConfiguration(ctx context.Context) {
	if logpath.Extension(im.path) != ".dat" {
		return
	}
	if configuration, err := im.beside(ctx, ".cfg"); err == nil {
		head := make([]byte, 1024)
		if n, _ := configuration.ReadAt(head, 0); logpath.IsConfiguration(head[:n]) {
			im.in = fixedFeed{configuration}
		}
	}
}
