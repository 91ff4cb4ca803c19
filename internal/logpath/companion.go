package logpath

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
)

// A COMTRADE record is several files with one stem. Its .cfg file stands for them all.

// split cuts a name such as fault.cfg.gz into its stem, its extension and that of its compression.
func split(name string) (stem, extension, packing string) {
	if last := filepath.Ext(name); slices.ContainsFunc(compressions, func(c *Compression) bool { return strings.EqualFold(c.extension, last) }) {
		name, packing = strings.TrimSuffix(name, last), last
	}
	extension = filepath.Ext(name)
	return strings.TrimSuffix(name, extension), strings.ToLower(extension), packing
}

// Stem is the name of a file without its folder, its extension and that of a compression.
func Stem(path string) string {
	stem, _, _ := split(filepath.Base(path))
	return stem
}

// Extension is that of a name in lower case, and without that of a compression.
func Extension(name string) string {
	_, extension, _ := split(name)
	return extension
}

// Beside gives the content of the file that differs from a name only in its extension, in either letter case.
func (open Opener) Beside(ctx context.Context, name, extension string) (*io.SectionReader, error) {
	for _, other := range namesBeside(name, extension) {
		file, err := open(ctx, other)
		if errors.Is(err, fs.ErrNotExist) {
			continue
		} else if err != nil {
			return nil, err
		}
		defer file.Close()
		content, err := unpacked(file)
		if err != nil {
			return nil, err
		}
		return keep(ctx, content)
	}
	stem, _, _ := split(name)
	return nil, fmt.Errorf("there is no %s beside it", filepath.Base(stem+extension))
}

func namesBeside(name, extension string) []string {
	stem, _, packing := split(name)
	upper := strings.ToUpper(extension)
	return []string{stem + extension + packing, stem + upper + packing, stem + extension, stem + upper}
}

// Records lists the files that are read for some paths: each of those, followed by the other half if it is of a COMTRADE record.
func Records(paths []string) (files []string) {
	for _, path := range paths {
		if path != "" {
			files = append(files, record(path)...)
		}
	}
	return files
}

func record(path string) []string {
	if extension, isHalf := map[string]string{".cfg": ".dat", ".dat": ".cfg"}[Extension(path)]; isHalf {
		for _, other := range namesBeside(path, extension) {
			if exists(other) {
				return []string{path, other}
			}
		}
	}
	return []string{path}
}

// unpacked reads a file's content, whether or not it is compressed.
func unpacked(file io.Reader) (io.Reader, error) {
	buffered, outer := bufio.NewReader(file), int64(0)
	if member, ok := file.(*Member); ok {
		outer = member.Outer
	}
	head, _ := buffered.Peek(16) // an error comes again with the next read
	if c := CompressionOf(head); c != nil {
		return c.Unpack(buffered, outer)
	}
	return buffered, nil
}

var channelCounts = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`(?i)^[^\n]*\n *\d+ *, *\d+ *A *, *\d+ *D[ ,\r]*\n`)
})

// IsConfiguration tells by its first bytes whether a file is a COMTRADE configuration. The
// second line of that counts its channels, as in "8,4A,4D". The zeros of UTF-16 are passed over.
func IsConfiguration(head []byte) bool {
	return channelCounts().Match(bytes.ReplaceAll(head[:min(len(head), 1024)], []byte{0}, nil))
}

// withoutCompanions leaves out the files that belong to a COMTRADE configuration among names.
func withoutCompanions(names []string, open func(name string) (io.ReadCloser, error)) []string {
	records := map[string]bool{}
	for _, name := range names {
		if stem, extension, _ := split(name); extension == ".cfg" {
			records[stem] = records[stem] || IsConfiguration(headOf(open(name)))
		}
	}
	return slices.DeleteFunc(names, func(name string) bool {
		stem, extension, _ := split(name)
		return records[stem] && (extension == ".dat" || extension == ".hdr" || extension == ".inf")
	})
}

// headOf closes a file that has just been opened, and gives its first bytes as far as they can be read.
func headOf(file io.ReadCloser, err error) (head []byte) {
	if err != nil {
		return nil
	}
	defer file.Close()
	if content, err := unpacked(file); err == nil {
		head, _ = io.ReadAll(io.LimitReader(content, 1024))
	}
	return head
}
