package main

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/mubasis/mubasis/examples/benchmark/internal/measure"
)

// service is a program that runs beside the batch.
type service struct {
	command *exec.Cmd
	log     *bufio.Scanner
}

// start runs a program until its log matches a pattern, and returns the match.
func start(ctx context.Context, ready string, args ...string) (*service, []string, error) {
	s := &service{command: exec.CommandContext(ctx, args[0], args[1:]...)}
	stderr, err := s.command.StderrPipe()
	if err == nil {
		err = s.command.Start()
	}
	if err != nil {
		return nil, nil, err
	}
	s.log = bufio.NewScanner(stderr)
	match, err := s.await(ready)
	return s, match, err
}

func (s *service) await(pattern string) ([]string, error) {
	for wanted := regexp.MustCompile(pattern); s.log.Scan(); {
		if match := wanted.FindStringSubmatch(s.log.Text()); match != nil {
			return match, nil
		}
	}
	return nil, fmt.Errorf("%s: %w before %q", s.command, io.ErrUnexpectedEOF, pattern)
}

// stop ends the program, and returns the match of a pattern in its last words and its CPU time.
func (s *service) stop(pattern string) ([]string, time.Duration, error) {
	_ = s.command.Process.Signal(os.Interrupt)
	match, err := s.await(pattern)
	_ = s.command.Wait()
	return match, s.command.ProcessState.UserTime() + s.command.ProcessState.SystemTime(), err
}

// cost is what a batch took on a cluster.
type cost struct {
	wall time.Duration
	jobs int
	// These are CPU times; that of the workers includes their plugins.
	submitter, server, workers time.Duration
}

func (b bench) onCluster(input string, workers int) (c cost, err error) {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	server, address, err := start(ctx, `client connections on (\S+)`,
		"nats-server", "-a", "127.0.0.1", "-p", "-1", "-js", "-sd", filepath.Join(b.folder, "store"))
	if err != nil {
		return c, err
	}
	url, running := "nats://"+address[1], make([]*service, workers)
	for core := range running {
		running[core], _, err = start(ctx, "taking jobs", "taskset", "-c", strconv.Itoa(core), b.binary, "worker", "--nats", url)
		if err != nil {
			return c, err
		}
	}
	args := b.run(input, "basis,implicit", "--nats", url).Args
	submitter, begun := exec.Command(args[0], args[1:]...), time.Now()
	if output, err := submitter.CombinedOutput(); err != nil {
		return c, fmt.Errorf("%w: %s", err, strings.TrimSpace(string(output)))
	}
	c.wall, c.submitter = time.Since(begun), submitter.ProcessState.UserTime()+submitter.ProcessState.SystemTime()
	for _, worker := range running {
		done, taken, err := worker.stop(`jobs done: (\d+)`)
		if err != nil {
			return c, err
		}
		jobs, _ := strconv.Atoi(done[1])
		c.jobs, c.workers = c.jobs+jobs, c.workers+taken
	}
	_, c.server, err = server.stop("Exiting")
	return c, err
}

func (b bench) cluster() error {
	fmt.Print("\nThe same steps on a cluster of one-core workers, with the CPU time for each job:\n\n")
	measure.Header("Input", "Workers", "Time", "Speed-up", "Jobs", "Worker", "Submitter", "Server")
	for _, kind := range []struct {
		name    string
		count   int
		surface func(int, *rand.Rand) []string
	}{{"bicubic patches", 400 / b.shrink, bicubic}, {"small surfaces", 20_000 / b.shrink, small}} {
		input, err := b.write(kind.count, kind.surface)
		if err != nil {
			return err
		}
		var alone time.Duration
		for workers := 1; workers <= 2; workers++ {
			c, err := b.onCluster(input, workers)
			if err != nil {
				return err
			}
			alone = cmp.Or(alone, c.wall)
			each := func(total time.Duration) string { return measure.Time(total / time.Duration(c.jobs)) }
			measure.Row(fmt.Sprint(kind.count, " ", kind.name), workers, measure.Time(c.wall), ratio(alone, c.wall), c.jobs,
				each(c.workers), each(c.submitter), each(c.server))
		}
	}
	return nil
}
