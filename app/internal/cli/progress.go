package cli

import (
	"io"
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

const (
	// progressDelay keeps quick jobs from flashing a bar.
	progressDelay = 300 * time.Millisecond
	progressSteps = 1000
)

// A progress is a bar on a terminal, and nothing elsewhere. Goroutines may share it.
type progress struct {
	title string
	since time.Time

	mutex    sync.Mutex
	terminal io.Writer // nil if there is none, or once cleared
	bar      *progressbar.ProgressBar
}

func newProgress(w io.Writer, title string) *progress {
	p := &progress{title: title, since: time.Now()}
	if isTerminal(w) {
		p.terminal = w
	}
	return p
}

func isTerminal(w io.Writer) bool {
	file, isFile := w.(*os.File)
	return isFile && term.IsTerminal(int(file.Fd()))
}

// count shows nothing while the total is unknown, which is 0.
func (p *progress) count(done, total int64) {
	if total > 0 {
		p.share(float64(done) / float64(total))
	}
}

func (p *progress) share(done float64) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.terminal == nil || time.Since(p.since) < progressDelay {
		return
	}
	if p.bar == nil {
		p.bar = progressbar.NewOptions(progressSteps,
			progressbar.OptionSetWriter(p.terminal),
			progressbar.OptionSetDescription(p.title),
			progressbar.OptionSetWidth(20),
			progressbar.OptionSetPredictTime(false),
			progressbar.OptionThrottle(100*time.Millisecond))
	}
	// A full bar would take itself for finished, and a log may need a second pass.
	_ = p.bar.Set(min(int(done*progressSteps), progressSteps-1))
}

// erase removes the bar until its next step, to make way for a message.
func (p *progress) erase() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.bar != nil {
		_ = p.bar.Clear()
	}
	p.bar = nil
}

// clear removes the bar for good.
func (p *progress) clear() {
	p.mutex.Lock()
	p.terminal = nil
	p.mutex.Unlock()
	p.erase()
}
