package campaign

import (
	"os"
	"slices"
	"time"

	"zonescope/app/internal/batch"
	"zonescope/internal/runner"
)

// watchEvery is how often the folders are listed. Unlike the system's notices, that
// also works on the network shares that benches write to.
var watchEvery = 2 * time.Second

// A stamp tells one state of a file from another. The zero stamp is that of no file.
type stamp struct{ size, modified int64 }

func stampOf(path string) stamp {
	info, err := os.Stat(path)
	if err != nil {
		return stamp{}
	}
	return stamp{info.Size(), info.ModTime().UnixNano()}
}

type watch struct {
	round   int // a look from an earlier round is out of date
	timer   *time.Timer
	listing bool // the first look after an edit is under way
	// last has the logs' stamps at the look before. A log that differs is still being written.
	last map[string]stamp
}

// A sighting is what was on disk at one look.
type sighting struct {
	logs, skipped []string
	stamps        map[string]stamp
	// reread has, for the checks whose files have changed, what those now say.
	reread map[*Check]Check
}

// look lists the logs now, and then every little while.
func (c *Campaign) look() {
	c.watch.round++
	if c.watch.timer != nil {
		c.watch.timer.Stop()
	}
	if c.watch.listing = len(c.sources) > 0; c.watch.listing || len(c.checks) > 0 {
		c.lookAgain(c.watch.round)
	}
}

func (c *Campaign) lookAgain(round int) {
	if round != c.watch.round || c.ctx.Err() != nil {
		return
	}
	sources, checks := slices.Clone(c.sources), map[*Check]Check{}
	for _, check := range c.checks {
		checks[check] = *check
	}
	var seen sighting
	runner.Go("watching the logs", func() error {
		seen = sight(sources, checks)
		return nil
	}, func(err error) {
		c.host.Post(func() {
			if round != c.watch.round || c.ctx.Err() != nil {
				return
			}
			c.watch.timer = runner.After("watching the logs", watchEvery, func() { c.host.Post(func() { c.lookAgain(round) }) })
			if err == nil { // else the crash log has it
				c.adopt(seen)
			}
		})
	})
}

func sight(sources []string, checks map[*Check]Check) sighting {
	seen := sighting{stamps: map[string]stamp{}, reread: map[*Check]Check{}}
	for _, source := range sources {
		logs, skipped, _ := batch.FindLogs([]string{source}) // a folder may be empty for now
		seen.skipped = append(seen.skipped, skipped...)
		for _, path := range logs {
			if _, listed := seen.stamps[path]; !listed {
				seen.logs, seen.stamps[path] = append(seen.logs, path), stampOf(path)
			}
		}
	}
	for key, check := range checks {
		if now := stampOf(check.Path); check.Path != "" && now != check.stamp {
			file, err := check.Open(check.Options.Set, check.Options.Measures...)
			if check.stamp, check.trouble = now, err; err == nil {
				check.File = file
			}
			seen.reread[key] = check
		}
	}
	return seen
}

// adopt gives a row to each new log and each changed one, and a column to each changed pattern.
func (c *Campaign) adopt(seen sighting) {
	known := map[string]*Log{}
	for _, log := range c.logs {
		known[log.Path] = log
	}
	var logs []*Log
	for _, path := range seen.logs {
		log, now := known[path], seen.stamps[path]
		settled := c.watch.listing || c.watch.last[path] == now
		if settled && (log == nil || log.stamp != now) {
			log = &Log{Path: path, stamp: now, findings: map[searchID]batch.Finding{}}
		}
		if log != nil {
			logs = append(logs, log)
		}
	}
	changed := c.watch.listing || len(seen.reread) > 0 || !slices.Equal(logs, c.logs) || !slices.Equal(seen.skipped, c.skipped)
	c.logs, c.skipped, c.watch.last, c.watch.listing = logs, seen.skipped, seen.stamps, false
	for check, now := range seen.reread {
		if !now.SameSearch(check.Rule) {
			c.forget(check.search)
			now.search = c.newSearch()
		}
		*check = now
	}
	if changed {
		c.schedule()
		c.findOthers()
		c.host.Changed()
	}
}
