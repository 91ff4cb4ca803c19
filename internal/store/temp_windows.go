package store

import (
	"crypto/rand"
	"os"
	"path/filepath"
)

const tempVariable = "TMP"

// createTemp has Windows delete the file when its last handle closes, as it cannot
// remove the name of an open one.
func createTemp(folder string) (*os.File, error) {
	const deleteOnClose = 0x04000000 // FILE_FLAG_DELETE_ON_CLOSE
	return os.OpenFile(filepath.Join(folder, "zonescope-"+rand.Text()), os.O_RDWR|os.O_CREATE|os.O_EXCL|deleteOnClose, 0o600)
}
