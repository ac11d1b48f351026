package pgserver

import (
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
)

// Supervisor is a shell that stops a server and removes its folder once standard
// input closes, which also happens when the process that started it is killed.
type Supervisor struct {
	dir      string
	shell    *exec.Cmd
	lifeline io.Closer
}

// Supervise runs script in a new folder that holds files, with argument as $1.
// The script must read its input to the end, and then stop the server.
func Supervise(script, argument string, files map[string]string) (*Supervisor, error) {
	dir, err := os.MkdirTemp("", "tariffa-postgres-")
	if err != nil {
		return nil, err
	}
	s := &Supervisor{dir: dir, shell: exec.Command("sh", "-c", script+"\nrm -rf \"$2\"", "sh", argument, dir)}
	if err := s.start(files); err != nil {
		return nil, errors.Join(err, os.RemoveAll(dir))
	}
	return s, nil
}

func (s *Supervisor) start(files map[string]string) (err error) {
	for name, content := range files {
		// The folder around it admits only the server's user.
		if err := os.WriteFile(filepath.Join(s.dir, name), []byte(content), 0o644); err != nil {
			return err
		}
	}
	if err := Unprivileged(s.shell, s.dir); err != nil {
		return err
	}
	if s.lifeline, err = s.shell.StdinPipe(); err != nil {
		return err
	}
	return s.shell.Start()
}

// Log returns what the server has written to the file named log.
func (s *Supervisor) Log() []byte {
	log, _ := os.ReadFile(filepath.Join(s.dir, "log"))
	return log
}

// Stop ends the server and removes its files. The end of this process does too.
func (s *Supervisor) Stop() error {
	return errors.Join(s.lifeline.Close(), s.shell.Wait())
}
