package cli

import (
	"io"
	"time"

	"github.com/schollz/progressbar/v3"
)

// progress counts the items of a long step, if there is a terminal to show it on.
type progress struct {
	p     Process
	label string
	bar   *progressbar.ProgressBar
}

func (p Process) progress(label string) *progress { return &progress{p: p, label: label} }

func (g *progress) start(total int64, unit ...progressbar.Option) {
	g.bar = progressbar.NewOptions64(total, append(unit, progressbar.OptionSetWriter(g.p.Stderr), progressbar.OptionSetDescription(g.label),
		progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionSetRenderBlankState(true), progressbar.OptionClearOnFinish())...)
}

// ofBytes returns where to write the bytes that were read. Their total may be -1.
func (g *progress) ofBytes(total int64) io.Writer {
	if !g.p.Terminal || total == 0 {
		return io.Discard
	}
	g.start(total, progressbar.OptionShowBytes(true), progressbar.OptionSetSpinnerChangeInterval(0))
	return g.bar
}

// show ignores errors: a bar that cannot be drawn must not fail the work.
func (g *progress) show(done, total int) {
	if !g.p.Terminal {
		return
	}
	if g.bar == nil {
		g.start(int64(total), progressbar.OptionShowCount())
	}
	_ = g.bar.Set(done)
}

// finish takes the bar off the screen.
func (g *progress) finish() {
	if g.bar != nil {
		_ = g.bar.Finish()
		g.bar = nil
	}
}
