//go:build !windows

package store

import "os"

const tempVariable = "TMPDIR"

// createTemp removes the file's name at once. The file lives on while it is open.
func createTemp(folder string) (*os.File, error) {
	file, err := os.CreateTemp(folder, "zonescope-*")
	if err != nil {
		return nil, err
	}
	if err := os.Remove(file.Name()); err != nil {
		file.Close()
		return nil, err
	}
	return file, nil
}
