package spec

import "zonescope/internal/logset"

// StandardInput is the path of the log that comes from standard input.
const StandardInput = logset.StandardInput

// FindLogs is [logset.Find].
func FindLogs(paths []string) (logs, skipped []string, err error) { return logset.Find(paths) }
