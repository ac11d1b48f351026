// Package pgserver runs a throw-away PostgreSQL from the installed
// binaries, on loopback, for tests and benchmarks.
package pgserver

import (
	"context"
	"crypto/rand"
	"database/sql"
	"errors"
	"fmt"
	"net"
	"os/exec"
	"path/filepath"

	_ "github.com/lib/pq" // for Administer
)

// ErrNotInstalled reports a machine without PostgreSQL's server binaries.
var ErrNotInstalled = errors.New("PostgreSQL's server binaries are not installed")

const serverScript = `
read -r _
"$1/pg_ctl" -D "$2/data" -m immediate stop`

// Server is a running PostgreSQL.
type Server struct {
	*Supervisor
	bin      string
	password string
	port     int
	options  string
}

// Start makes a new cluster and starts it. Unless durable, it never syncs to
// disk, which is quicker and loses nothing short of a crash of the machine.
func Start(ctx context.Context, durable bool) (*Server, error) {
	bin, err := findBinaries()
	if err != nil {
		return nil, err
	}
	s := &Server{bin: bin, password: rand.Text()}
	if s.Supervisor, err = Supervise(serverScript, bin, map[string]string{"password": s.password}); err != nil {
		return nil, err
	}
	if err := s.create(ctx, durable); err != nil {
		return nil, errors.Join(err, s.Stop())
	}
	return s, nil
}

func findBinaries() (string, error) {
	candidates, _ := filepath.Glob("/usr/lib/postgresql/*/bin/initdb")
	if path, err := exec.LookPath("initdb"); err == nil {
		candidates = append(candidates, path)
	}
	if len(candidates) == 0 || !supported {
		return "", ErrNotInstalled
	}
	path, err := filepath.EvalSymlinks(candidates[len(candidates)-1])
	return filepath.Dir(path), err
}

func (s *Server) create(ctx context.Context, durable bool) (err error) {
	err = s.run(ctx, "initdb", "-D", "data", "-U", "postgres", "-A", "md5", "--pwfile", "password", "-E", "UTF8", "--no-locale", "--no-sync")
	if err != nil {
		return err
	}
	if s.port, err = FreePort(); err != nil {
		return err
	}
	s.options = fmt.Sprintf("-p %d -c listen_addresses=127.0.0.1 -c unix_socket_directories= -c max_connections=300", s.port)
	if !durable {
		s.options += " -c fsync=off -c full_page_writes=off"
	}
	return s.Resume(ctx)
}

// FreePort returns a loopback port that was free a moment ago.
func FreePort() (int, error) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return 0, err
	}
	return listener.Addr().(*net.TCPAddr).Port, listener.Close()
}

func (s *Server) run(ctx context.Context, program string, args ...string) error {
	cmd := exec.CommandContext(ctx, filepath.Join(s.bin, program), args...)
	if err := Unprivileged(cmd, s.dir); err != nil {
		return err
	}
	if output, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("%s: %w\n%s%s", program, err, output, s.Log())
	}
	return nil
}

// URL returns the address of the database postgres.
func (s *Server) URL() string { return s.URLOf("postgres") }

// URLOf returns the address of a database.
func (s *Server) URLOf(database string) string {
	return fmt.Sprintf("postgres://postgres:%s@127.0.0.1:%d/%s?sslmode=disable", s.password, s.port, database)
}

// Administer runs a statement on the server at a URL, in a session of its own.
func Administer(server, statement string) error {
	admin, err := sql.Open("postgres", server)
	if err != nil {
		return err
	}
	_, err = admin.Exec(statement)
	return errors.Join(err, admin.Close())
}

// Crash stops the server in immediate mode, without a checkpoint.
func (s *Server) Crash(ctx context.Context) error {
	return s.run(ctx, "pg_ctl", "-D", "data", "-m", "immediate", "stop")
}

// Resume starts a stopped server on its old address, and waits until it answers.
func (s *Server) Resume(ctx context.Context) error {
	return s.run(ctx, "pg_ctl", "-D", "data", "-l", "log", "-o", s.options, "-w", "start")
}
