package spec

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"zonescope/internal/logpath"
)

// Waiver excuses the failed or undecided cases of one check, or its events, that lie
// within two times of one log.
type Waiver struct {
	// Check is the check's id or name.
	Check string
	// Log is the log's path, and SHA256 what [HashLog] gave for it.
	Log, SHA256 string
	// From and To are written as after --from and --to.
	From, To   string
	Reason, By string
}

// IsFor reports whether the waiver names a check.
func (w Waiver) IsFor(check *Resolved) bool {
	return w.Check != "" && (w.Check == check.ID || w.Check == check.Title())
}

// VerifyWaivers refuses a waiver that names several checks, since it would excuse them all.
func (p *Plan) VerifyWaivers(checks []*Resolved) error {
	for i, w := range p.Waivers {
		if first := slices.IndexFunc(checks, w.IsFor); slices.ContainsFunc(checks[first+1:], w.IsFor) {
			return fmt.Errorf("%s: waiver %d: several checks are called %q: give the one that is meant an id, and name that", p.Path, i+1, w.Check)
		}
	}
	return nil
}

// Names reports whether the waiver names the log at a path. If no file is where the waiver
// says, the name alone counts, as logs get moved. It is the hash that tells if the log is the same.
func (w Waiver) Names(log string) bool {
	named, err := os.Stat(logpath.OnDisk(w.Log))
	if err != nil {
		return filepath.Base(w.Log) == filepath.Base(log)
	}
	other, err := os.Stat(logpath.OnDisk(log))
	return err == nil && os.SameFile(named, other) && logpath.Within(w.Log) == logpath.Within(log)
}

// HashLog is the SHA-256 of each file of a log, with spaces between them. The other half of
// a COMTRADE record need not be among the paths.
func HashLog(ctx context.Context, paths []string) (string, error) {
	var hashes []string
	for _, path := range logpath.Records(paths) {
		hash, err := HashFile(ctx, path)
		if err != nil {
			return "", err
		}
		hashes = append(hashes, hash)
	}
	return strings.Join(hashes, " "), nil
}

// HashFile is the SHA-256 of a file, in hexadecimal.
func HashFile(ctx context.Context, path string) (string, error) {
	// A pipe would be used up, or never end.
	if info, err := os.Stat(path); path == StandardInput || err == nil && !info.Mode().IsRegular() {
		return "", fmt.Errorf("%s is no file, so it has no hash", path)
	}
	file, err := logpath.Open(ctx, path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	hash := sha256.New()
	for ctx.Err() == nil {
		if _, err := io.CopyN(hash, file, 4<<20); errors.Is(err, io.EOF) {
			return hex.EncodeToString(hash.Sum(nil)), nil
		} else if err != nil {
			return "", err
		}
	}
	return "", ctx.Err()
}

// The times are `any`, since people write 20, "20 ms" and dates there. An id may be a number too.
type waiverEntry struct {
	Check, From, To any
	Log, SHA256     string
	Reason, By      string
}

func (e waiverEntry) waiver(folder string) (w Waiver, err error) {
	for _, key := range []struct {
		name  string
		given bool
	}{
		{"check", e.Check != nil && e.Check != ""}, {"log", e.Log != ""}, {"sha256", e.SHA256 != ""},
		{"from", e.From != nil && e.From != ""}, {"to", e.To != nil && e.To != ""}, {"reason", strings.TrimSpace(e.Reason) != ""},
	} {
		if !key.given {
			return w, fmt.Errorf("%s is missing: a waiver has check, log, sha256, from, to and reason, and may have by", key.name)
		}
	}
	w = Waiver{Log: within(folder, e.Log), SHA256: strings.Join(strings.Fields(strings.ToLower(e.SHA256)), " "), Reason: e.Reason, By: e.By}
	w.Check, err = text("check", e.Check)
	if err != nil {
		return w, err
	}
	w.From, err = textOrDate("from", e.From)
	if err != nil {
		return w, err
	}
	w.To, err = textOrDate("to", e.To)
	return w, err
}

// textOrDate is [text] that also takes TOML's dates and times.
func textOrDate(key string, value any) (string, error) {
	switch value := value.(type) {
	case time.Time:
		return value.Format(time.RFC3339Nano), nil
	case fmt.Stringer: // one without a zone
		return value.String(), nil
	}
	return text(key, value)
}

func (w Waiver) text(folder string) string {
	return "[[waiver]]\n" + tomlLine("check", w.Check) + tomlLine("log", relativeTo(folder, w.Log)) + tomlLine("sha256", w.SHA256) +
		tomlLine("from", w.From) + tomlLine("to", w.To) + tomlLine("reason", w.Reason) + tomlLine("by", w.By)
}
