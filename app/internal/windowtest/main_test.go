//go:build windowtest

package windowtest

import (
	"flag"
	"os"
	"testing"
)

func TestMain(m *testing.M) { os.Exit(Main(m)) }

var screenshots = flag.String("screenshots", "", "renew the manual's pictures in this `folder`")

// screenshotFolder is where the manual's pictures go. Unless they were asked for, it skips the test.
func screenshotFolder(t *testing.T) string {
	t.Helper()
	if *screenshots == "" {
		t.Skip("run by make screenshots")
	}
	return *screenshots
}
