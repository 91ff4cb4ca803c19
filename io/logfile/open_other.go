//go:build !windows

package logfile

import "os"

// openShared opens a file for reading, and leaves its writer free to move or delete it.
func openShared(path string) (*os.File, error) { return os.Open(path) }
