package logset

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"zonescope/engine/signal"
	"zonescope/internal/logpath"
	"zonescope/internal/store"
	"zonescope/io/logfile"
)

// part is a file of a logger that has been read and closed. Its samples lie in the store.
type part struct {
	path string
	signal.Header
	logfile.Report
	span    signal.Span
	columns map[string]signal.Column // of the channels that were expected
	// shift is added to its times, in the tick of the joined log.
	shift signal.Time
}

// expand lists the files that an entry of [Set.Then] stands for, in the order of their
// names. Many says that it is a folder or a glob.
func expand(entry string) (paths []string, many bool, err error) {
	_, err = os.Stat(entry)
	matches := []string{entry}
	switch {
	case logpath.IsFolder(entry):
	case err == nil || logpath.OnDisk(entry) != entry || !strings.ContainsAny(entry, "*?["):
		return matches, false, nil
	default:
		matches, err = filepath.Glob(entry)
		if err != nil || len(matches) == 0 {
			return nil, true, fmt.Errorf("--then %s: no file has such a name", entry)
		}
		slices.SortFunc(matches, logpath.CompareNames)
	}
	paths, _, err = logpath.Find(matches)
	return paths, true, err
}

// readParts reads the first file and its parts one after the other, and puts them in order.
// Empty lists those in a folder that have no row, as a logger leaves one when it is switched off.
func (r *Reader) readParts(ctx context.Context, expect func(signal.Header) []int) (parts []*part, empty []string, err error) {
	first, err := r.readPart(ctx, r.path, r.in, expect)
	if err != nil {
		return nil, nil, err
	}
	parts, seen := []*part{first}, map[string]bool{absolute(r.path): true}
	for k, entry := range r.set.Then {
		paths, many, err := expand(entry)
		if err != nil {
			return nil, nil, err
		}
		var group []*part
		for _, path := range paths {
			switch {
			case many && k == 0 && absolute(path) == absolute(r.path): // then it need not be the earliest
				parts, group = nil, append(group, first)
			case many && seen[absolute(path)]:
			case many && hasNoRow(path):
				empty = append(empty, path)
			default:
				p, err := r.readPart(ctx, path, nil, expect)
				if err != nil {
					return nil, nil, err
				}
				p.shareWith(first)
				seen[absolute(path)], group = true, append(group, p)
			}
		}
		if all := slices.Concat(parts, group); slices.ContainsFunc(all, func(p *part) bool { return isOfDay(p.Origin) }) {
			for _, p := range all {
				p.Origin = originAmongClocks(p.Origin, &p.Report)
			}
		}
		sortByTime(group)
		parts = append(parts, group...)
	}
	lendSteps(parts)
	return parts, empty, nil
}

// lendSteps lets the row of a part that has only one last a step of the parts round it.
func lendSteps(parts []*part) {
	lender := slices.IndexFunc(parts, func(p *part) bool { return p.span.Length() > 1 })
	for i, p := range parts {
		if p.span.Length() > 1 {
			lender = i
		} else if lender >= 0 {
			step := rescale(parts[lender].span.To-parts[lender].LastStamp, parts[lender].Tick, p.Tick)
			p.span.To = p.span.From + max(step, 1)
		}
	}
}

// shareWith spares the memory of what a thousand parts have in common.
func (p *part) shareWith(first *part) {
	if slices.Equal(p.Channels, first.Channels) {
		p.Channels = first.Channels
	}
	if slices.Equal(p.Decisions, first.Decisions) {
		p.Decisions = first.Decisions
	}
}

// hasNoRow reports whether a file is empty, or has only a line of names.
func hasNoRow(path string) bool {
	const longestHeader = 1 << 16
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || info.Size() > longestHeader {
		return false
	}
	content, err := os.ReadFile(path)
	line := bytes.TrimSpace(bytes.TrimPrefix(content, []byte("\uFEFF")))
	first, _ := utf8.DecodeRune(bytes.TrimLeft(line, `"`))
	return err == nil && (len(line) == 0 || unicode.IsLetter(first) && utf8.Valid(line) && !bytes.ContainsAny(line, "\r\n\x00=:"))
}

func (r *Reader) readPart(ctx context.Context, path string, in io.Reader, expect func(signal.Header) []int) (*part, error) {
	if in != nil {
		expect = nil // it cannot be read again
	} else if file, err := logpath.Open(ctx, path); err == nil {
		defer file.Close()
		in = file
		// Given the file itself, the importer would keep it open for the channels that were not expected.
		if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
			in = io.NewSectionReader(file.(io.ReaderAt), 0, info.Size())
		}
	} else {
		return nil, err
	}
	if expect == nil {
		expect = AllChannels
	}
	o := r.fileOptions(path)
	o.Expect, o.Part = expect, true
	file, err := logfile.Read(ctx, path, in, o)
	if err != nil {
		return nil, err
	}
	p := &part{path: path, Header: file.Log.Header, Report: file.Report, span: file.Log.Span, columns: map[string]signal.Column{}}
	for _, i := range expect(p.Header) {
		column, err := file.Log.Column(ctx, i)
		if err == nil {
			column, err = store.Seal(column)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		p.columns[p.Channels[i].Name] = column
	}
	return p, nil
}

// AllChannels is a value for [logfile.Options.Expect]: every channel will be read.
func AllChannels(header signal.Header) []int {
	channels := make([]int, len(header.Channels))
	for i := range channels {
		channels[i] = i
	}
	return channels
}

// sortByTime orders the files of a folder by their dates, or by their times if those do
// not start anew. Otherwise they keep the order of their names.
func sortByTime(parts []*part) {
	if !slices.ContainsFunc(parts, func(p *part) bool { return p.Origin.IsZero() || isOfDay(p.Origin) }) {
		slices.SortStableFunc(parts, func(a, b *part) int {
			return a.Origin.Add(a.Tick.Duration(a.span.From)).Compare(b.Origin.Add(b.Tick.Duration(b.span.From)))
		})
		return
	}
	sorted := slices.SortedStableFunc(slices.Values(parts), func(a, b *part) int {
		return cmp.Compare(a.Tick.Seconds(a.span.From), b.Tick.Seconds(b.span.From))
	})
	for i := 1; i < len(sorted); i++ {
		if sorted[i].startsAnew(sorted[i-1]) {
			return
		}
	}
	copy(parts, sorted)
}

// startsAnew reports whether a part's own times begin about where those of the part before
// began, or earlier. The first row of a restarted logger seldom has just the same stamp.
func (p *part) startsAnew(before *part) bool {
	start := rescale(p.span.From, p.Tick, before.Tick)
	leeway := max(before.span.To-before.LastStamp, before.span.Length()/100, 1)
	return start < min(before.span.From+leeway, max(before.LastStamp, before.span.From+1))
}

// placeParts settles the shift of each part, and gives the number of those that start anew.
func placeParts(parts []*part, tick signal.Tick) (anew int, err error) {
	first := parts[0]
	for i, p := range parts {
		own := rescaleSpan(p.span, p.Tick, tick)
		if i > 0 {
			before := parts[i-1]
			last, end := rescale(before.LastStamp, before.Tick, tick)+before.shift, rescale(before.span.To, before.Tick, tick)+before.shift
			offset, dated := dateOffset(p.Origin, first.Origin, tick.Duration(end-own.From), tick)
			switch {
			case dated:
				p.shift = offset
			case p.startsAnew(before):
				p.shift, anew = end-own.From, anew+1
			default:
				p.shift = before.shift
			}
			if start := own.From + p.shift; start < last {
				return 0, fmt.Errorf("%s: this part starts at %s s, and overlaps %s, which goes on to %s s: give the parts in the order of their times, or add a file that was recorded at the same time with --with",
					p.path, tick.Format(start), before.path, tick.Format(last))
			}
		}
		if !fits(own) || !fits(signal.Span{From: rescale(first.span.From, first.Tick, tick), To: own.To + p.shift}) {
			return 0, fmt.Errorf("%s: %w: this part lies too far from %s, so check its dates", p.path, signal.ErrTimeRange, first.path)
		}
	}
	return anew, nil
}
