package spec

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"zonescope/io/atomicfile"
)

const (
	// copyHeading names the project's own file, or with a final slash the working folder of one
	// that has none. The paths in the copy start from there.
	copyHeading = "# A copy of %q\n"
	// earlierCopyHeading is that of earlier versions, whose paths start from the copy.
	earlierCopyHeading = "# Unsaved changes to %q\n"
)

// SaveCopy writes the plan to a file that is not its own, and makes the folder if need be.
func (p *Plan) SaveCopy(path string) error {
	home := p.Path
	if home == "" {
		folder, err := os.Getwd()
		if err != nil {
			folder = filepath.Dir(path)
		}
		home = folder + "/"
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
		return err
	}
	return atomicfile.WriteFile(path, []byte(fmt.Sprintf(copyHeading, home)+p.Text(filepath.Dir(home))))
}

// LoadCopy reads what [Plan.SaveCopy] wrote, or the copy of a workspace or a plan by an earlier
// version. The plan's Path is that of its own file, or empty.
func LoadCopy(path string) (plan *Plan, err error) {
	text, err := readPlan(path)
	if err != nil {
		return nil, err
	}
	var home string
	if _, unnamed := fmt.Sscanf(string(text), copyHeading, &home); unnamed == nil {
		plan, err = parsePlan(home, text)
	} else {
		plan, err = LoadProject(path)
		_, _ = fmt.Sscanf(string(text), earlierCopyHeading, &home) // a workspace has none
	}
	if err != nil {
		return nil, err
	}
	plan.Path = home
	if strings.HasSuffix(home, "/") {
		plan.Path = ""
	}
	return plan, nil
}
