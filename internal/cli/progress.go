package cli

import (
	"time"

	"github.com/schollz/progressbar/v3"
)

// progress counts the items of a long step, if there is a terminal to show it on.
type progress struct {
	p     Process
	label string
	unit  progressbar.Option
	bar   *progressbar.ProgressBar
}

func (p Process) progress(label string) *progress {
	return &progress{p: p, label: label, unit: progressbar.OptionShowCount()}
}

// show takes a total of -1 for one that is unknown.
func (g *progress) show(done, total int) {
	if !g.p.Terminal || total == 0 {
		return
	}
	if g.bar == nil {
		g.bar = progressbar.NewOptions(total, g.unit, progressbar.OptionSetWriter(g.p.Stderr), progressbar.OptionSetDescription(g.label),
			progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionSetSpinnerChangeInterval(0),
			progressbar.OptionSetRenderBlankState(true), progressbar.OptionClearOnFinish())
	}
	_ = g.bar.Set(done) // A bar that cannot be drawn must not fail the work.
}

// finish takes the bar off the screen.
func (g *progress) finish() {
	if g.bar != nil {
		_ = g.bar.Finish()
		g.bar = nil
	}
}
