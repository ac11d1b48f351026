package main

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"github.com/tariffa-go/tariffa/internal/abort"
)

// command builds tariffa once, and returns its path.
func (r *rig) command(ctx context.Context) string {
	path := filepath.Join(r.dir, "tariffa")
	if _, err := os.Stat(path); err != nil {
		runProcess(ctx, "go", "build", "-ldflags=-s -w", "-o", path, "github.com/tariffa-go/tariffa/cmd/tariffa")
	}
	return path
}

// runProcess measures one run of a program. It leaves out the settings of the garbage
// collector that the caller's shell may have, as they change both time and memory.
func runProcess(ctx context.Context, program string, args ...string) (output []byte, _ result) {
	var stdout, stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Stdout, cmd.Stderr, cmd.Env = &stdout, &stderr, append(os.Environ(), "GOGC=", "GOMEMLIMIT=")
	start := time.Now()
	abort.If(cmd.Start())
	peak, err := waitWatchingMemory(cmd)
	if err != nil {
		abort.With("%s: %w\n%s", program, err, &stderr)
	}
	return stdout.Bytes(), result{Rate: 1 / time.Since(start).Seconds(), MiB: peak}
}

// waitWatchingMemory returns the process's peak resident size, or zero except on
// Linux. The usage that Wait reports would include this process's own peak.
func waitWatchingMemory(cmd *exec.Cmd) (mebibytes float64, err error) {
	done := make(chan error)
	go func() { done <- cmd.Wait() }()
	for {
		select {
		case err := <-done:
			return mebibytes, err
		case <-time.After(20 * time.Millisecond):
			status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", cmd.Process.Pid))
			_, line, _ := strings.Cut(string(status), "VmHWM:")
			var kibibytes float64
			_, _ = fmt.Sscan(line, &kibibytes)
			mebibytes = max(mebibytes, kibibytes/1024)
		}
	}
}
