package cli

import (
	"fmt"
	"os"
	"path/filepath"
)

// checkOutputs refuses, before any long work, an output that has no folder to
// go into or that would replace one of the inputs. An empty name is no output.
func checkOutputs(outputs []string, inputs ...string) error {
	for _, output := range outputs {
		if output == "" {
			continue
		}
		if folder, err := os.Stat(filepath.Dir(output)); err != nil || !folder.IsDir() {
			return fmt.Errorf("%s: there is no folder %s to write into", output, filepath.Dir(output))
		}
		existing, err := os.Stat(output)
		if err != nil {
			continue
		}
		for _, input := range inputs {
			if read, err := os.Stat(input); err == nil && os.SameFile(read, existing) {
				return fmt.Errorf("%s: the output would replace an input: choose another name", output)
			}
		}
	}
	return nil
}
