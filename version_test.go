package zonescope

import (
	"bytes"
	"regexp"
	"testing"
)

// The packaging script finds the version with sed, so its line must keep this form.
func TestVersionIsTheManifestsLine(t *testing.T) {
	if !regexp.MustCompile(`^\d+\.\d+\.\d+$`).MatchString(Version()) {
		t.Errorf("version %q is not of the form 1.2.3", Version())
	}
	if line := "\nVersion = \"" + Version() + "\""; !bytes.Contains(manifest, []byte(line)) {
		t.Errorf("FyneApp.toml lacks the line %q", line)
	}
	if Name() == "" || ID() == "" {
		t.Errorf("name %q, ID %q", Name(), ID())
	}
}
