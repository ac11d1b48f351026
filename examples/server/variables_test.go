package main

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/tariffa-go/tariffa/internal/testenv"
)

// This example imports nothing internal to read its settings, so that it can be copied.
// The doctor therefore names them a second time.
func TestTheDoctorReadsOnlyTheServersVariables(t *testing.T) {
	variable := regexp.MustCompile(`\b(?:TARIFFA|STRIPE|SQUARE|TWILIO|SMTP)_[A-Z_]+`)
	ours, found := string(must(os.ReadFile("settings.go"))), 0
	for _, file := range must(filepath.Glob(filepath.Join(testenv.Root(t), "internal/cli/doctor*.go"))) {
		if strings.HasSuffix(file, "_test.go") {
			continue
		}
		for _, name := range variable.FindAllString(string(must(os.ReadFile(file))), -1) {
			if found++; !strings.Contains(ours, `"`+name+`"`) {
				t.Errorf("%s names %s, which the server does not read", filepath.Base(file), name)
			}
		}
	}
	if found == 0 {
		t.Error("the doctor's variables were not found")
	}
}
