package logset

import (
	"context"
	"sync"

	"zonescope/engine/signal"
	"zonescope/io/logfile"
)

// Cache lets the logs of one run share an added file, such as their reference, so that it
// is read once. It does not notice that a file changes. Goroutines may share it.
type Cache struct {
	shared map[string]bool // the paths of the files to keep
	loads  sync.Map        // of func() (*logfile.File, error), by path and settings
}

// NewCache keeps the files that several sets have, or all those of a single set. It
// must be given the sets with their placeholders filled in.
func NewCache(sets []Set) *Cache {
	c, seen := &Cache{shared: map[string]bool{}}, map[string]bool{}
	for _, s := range sets {
		for _, f := range s.Added() {
			c.shared[f.Path], seen[f.Path] = seen[f.Path] || len(sets) == 1, true
		}
	}
	return c
}

func (c *Cache) load(ctx context.Context, path string, o logfile.Options) (*logfile.File, error) {
	load := func() (*logfile.File, error) { return logfile.Load(ctx, path, o) }
	if c == nil || !c.shared[path] {
		return load()
	}
	key := path
	for _, setting := range logfile.Settings() {
		key += "\x00" + *setting.Field(&o)
	}
	once, _ := c.loads.LoadOrStore(key, sync.OnceValues(load))
	return once.(func() (*logfile.File, error))()
}

// References reads only the references of the log at a path, and gives a header with their channels.
func (s Set) References(ctx context.Context, log string, o logfile.Options) (signal.Header, error) {
	s = s.For(log)
	s.With, s.Reference, s.Then = nil, s.Added()[len(s.With):], nil
	r := &Reader{ctx: ctx, set: s, path: log, options: o}
	if err := r.readAdded(); err != nil {
		return signal.Header{}, err
	}
	return r.header(signal.Header{}), nil
}
