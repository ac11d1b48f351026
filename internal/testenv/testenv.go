// Package testenv finds what tests need from the machine they run on.
package testenv

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/leanovate/gopter"
)

// Missing skips the test for want of something, or fails it under CI=true,
// where a skip would hide that the test never ran.
func Missing(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("CI") == "true" {
		t.Fatalf("CI=true, but this machine lacks %s", what)
	}
	t.Skipf("skipped: this machine lacks %s", what)
}

// Program returns the path of the first of the named programs that is
// installed, and calls Missing if none is.
func Program(t testing.TB, names ...string) string {
	t.Helper()
	home, _ := os.UserHomeDir()
	for _, name := range names {
		for _, candidate := range []string{name, filepath.Join(home, "go", "bin", name), "/usr/sbin/" + name} {
			if path, err := exec.LookPath(candidate); err == nil {
				return path
			}
		}
	}
	Missing(t, "the program "+names[0])
	return ""
}

// Root returns the folder that holds go.mod.
func Root(t testing.TB) string {
	t.Helper()
	dir, err := os.Getwd()
	if err != nil {
		t.Fatal(err)
	}
	for ; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
	}
	t.Fatal("the test runs outside the module")
	return ""
}

// SharedData returns the path of a file of reference data. That data is not
// ours to publish, so it lies beside the checkout and may be absent even in CI.
func SharedData(t testing.TB, name string) string {
	t.Helper()
	path := filepath.Join(Root(t), "..", "shared", "data", filepath.FromSlash(name))
	if _, err := os.Stat(path); err != nil {
		t.Skipf("skipped: the reference file %s is not beside the checkout", name)
	}
	return path
}

// Properties returns a gopter suite with a fixed seed that tries each
// property on the given number of inputs, or with -short on a quarter of them.
func Properties(runs int) *gopter.Properties {
	parameters := gopter.DefaultTestParametersWithSeed(20260701)
	if parameters.MinSuccessfulTests = runs; testing.Short() {
		parameters.MinSuccessfulTests = max(runs/4, min(runs, 3))
	}
	return gopter.NewProperties(parameters)
}
