package logfile

import (
	"os"
	"syscall"
)

// openShared opens a file for reading, and leaves its writer free to move or delete it.
// os.Open does not share deletion, so a logger could not rotate a file that is followed.
func openShared(path string) (*os.File, error) {
	const shareAll = syscall.FILE_SHARE_READ | syscall.FILE_SHARE_WRITE | syscall.FILE_SHARE_DELETE
	name, err := syscall.UTF16PtrFromString(path)
	if err == nil {
		var handle syscall.Handle
		handle, err = syscall.CreateFile(name, syscall.GENERIC_READ, shareAll, nil, syscall.OPEN_EXISTING, syscall.FILE_ATTRIBUTE_NORMAL, 0)
		if err == nil {
			return os.NewFile(uintptr(handle), path), nil
		}
	}
	return os.Open(path) // it copes with long paths, and words the error
}
