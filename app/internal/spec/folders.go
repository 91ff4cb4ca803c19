package spec

import "zonescope/internal/logpath"

// StandardInput is the path of the log that comes from standard input.
const StandardInput = logpath.StandardInput

// FindLogs is [logpath.Find].
func FindLogs(paths []string) (logs, skipped []string, err error) { return logpath.Find(paths) }
