package logpath

import "strings"

// CommonFolder is the start of their paths that some logs share, up to and with its last slash.
func CommonFolder[Log any](logs []Log, pathOf func(Log) string) (folder string) {
	for i, log := range logs {
		if i == 0 {
			folder = pathOf(log)
		}
		for !strings.HasPrefix(pathOf(log), folder) {
			folder = folder[:len(folder)-1]
		}
	}
	return folder[:strings.LastIndexAny(folder, `/\`)+1]
}
