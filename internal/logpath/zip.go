package logpath

import (
	"archive/zip"
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"path"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/klauspost/compress/flate"
	"golang.org/x/text/encoding/charmap"
)

// maxMembers is the most files in a zip file. Its list is read again for each one that is opened.
const maxMembers = 20_000

// IsZip tells by its first bytes whether a file is a zip file, which a workbook is too.
func IsZip(head []byte) bool {
	return bytes.HasPrefix(head, []byte("PK\x03\x04")) || bytes.HasPrefix(head, []byte("PK\x05\x06"))
}

// Zip is the files in a zip file. Their names have slashes.
type Zip struct {
	members map[string]*zip.File
	size    int64
}

// ReadZip lists a zip file. It gives nil for one that is a document, such as a workbook.
func ReadZip(data io.ReaderAt, size int64) (*Zip, error) {
	r, err := zip.NewReader(data, size)
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return nil, damaged("zip or .xlsx", err)
	}
	isDocument := func(f *zip.File) bool {
		return f.Name == "[Content_Types].xml" || f.Name == "mimetype" || f.Name == "xl/workbook.xml"
	}
	if slices.ContainsFunc(r.File, isDocument) {
		return nil, nil
	}
	if len(r.File) > maxMembers {
		return nil, fmt.Errorf("the zip file has more than the limit of %d files: unpack it first", maxMembers)
	}
	z, room := &Zip{members: map[string]*zip.File{}, size: size}, uint64(allowance+deflateRatio*size)
	for _, f := range r.File {
		name, claim := memberName(f), f.UncompressedSize64
		if f.Method != zip.Store && f.Method != zip.Deflate {
			claim /= strongRatio / deflateRatio
		}
		switch {
		case claim > room:
			return nil, fmt.Errorf("the zip file %w", ErrTooPacked)
		case !f.Mode().IsRegular() || strings.HasSuffix(f.Name, `\`):
		case !fs.ValidPath(name):
			return nil, fmt.Errorf("the zip file has a file %q, which lies outside it", name)
		case z.members[name] != nil:
			return nil, fmt.Errorf("the zip file has two files called %q: unpack it first", name)
		default:
			z.members[name], room = f, room-claim
		}
	}
	r.RegisterDecompressor(zip.Deflate, func(packed io.Reader) io.ReadCloser { return flate.NewReader(packed) })
	for _, c := range compressions {
		if c.zipMethod != 0 {
			r.RegisterDecompressor(c.zipMethod, c.openMember)
		}
	}
	return z, nil
}

// memberName is a name in UTF-8 and with slashes. Old programs write it as DOS did.
func memberName(f *zip.File) string {
	name := f.Name
	if !utf8.ValidString(name) {
		name, _ = charmap.CodePage437.NewDecoder().String(name) // every byte is a character
	}
	return path.Clean(strings.TrimLeft(strings.ReplaceAll(name, `\`, "/"), "/"))
}

// openMember is a [zip.Decompressor], which can report a failure only when it is read.
func (c *Compression) openMember(packed io.Reader) io.ReadCloser {
	content, err := c.open(bufio.NewReader(packed))
	if err != nil {
		r, w := io.Pipe()
		w.CloseWithError(err)
		return r
	}
	return io.NopCloser(content)
}

// Logs sorts the files as [Find] does those of a folder.
func (z *Zip) Logs() (logs, skipped []string) {
	open := func(name string) (io.ReadCloser, error) { return z.members[name].Open() }
	for _, name := range withoutCompanions(slices.SortedFunc(maps.Keys(z.members), CompareNames), open) {
		switch {
		case slices.ContainsFunc(strings.Split(name, "/"), isHidden):
		case isLog(name):
			logs = append(logs, name)
		default:
			skipped = append(skipped, name)
		}
	}
	return logs, skipped
}

// Open is an [Opener]. It unpacks the file into the store, so that its checksum is known to hold before any of it is used.
func (z *Zip) Open(ctx context.Context, name string) (io.ReadCloser, error) {
	f := z.members[name]
	if f == nil {
		return nil, fmt.Errorf("the zip file has no %s: %w", name, fs.ErrNotExist)
	}
	const encrypted = 1
	if f.Flags&encrypted != 0 {
		return nil, errors.New("the zip file has a password: unpack it first")
	}
	r, err := f.Open()
	if errors.Is(err, zip.ErrAlgorithm) {
		return nil, fmt.Errorf("the zip file is packed by method %d, which is not read: unpack it first", f.Method)
	} else if err != nil {
		return nil, damaged("zip", err)
	}
	defer r.Close()
	content, err := keep(ctx, r)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	} else if err != nil {
		return nil, damaged("zip", err)
	}
	return &Member{content, z.size}, nil
}

// Member is the content of a file in a zip file.
type Member struct {
	*io.SectionReader
	// Outer is the size of the zip file.
	Outer int64
}

// Close implements [io.Closer].
func (*Member) Close() error { return nil }
