// Package cluster shares the jobs of batches among workers, through NATS JetStream.
//
// A submitter publishes each job to one work queue, from which all workers fetch. A worker keeps
// its job's lease alive while it works, publishes the outcomes to the batch's subject in a second
// queue, and only then acknowledges the job. So a job is done at least once whoever dies, and the
// batch's journal, which takes one outcome for each key, makes that exactly once.
package cluster

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/url"
	"os"
	"regexp"
	"strings"
	"syscall"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/mubasis/mubasis/core/fault"
)

// The names on the server carry job.Format, so that releases which differ in it never meet.
const (
	jobStream     = "MUBASIS_V1_JOBS"
	resultStream  = "MUBASIS_V1_RESULTS"
	bucket        = "mubasis-v1"
	jobSubject    = "mubasis.v1.jobs."    // then RELEASE.BATCH.JOB
	resultSubject = "mubasis.v1.results." // then BATCH
	// objectHeader names the object that holds a payload too large for a message.
	objectHeader = "Mubasis-Object"
	// headerRoom is the part of a message's size that is kept for its headers.
	headerRoom = 1 << 10
	// jobHeader names the job that a result answers.
	jobHeader = "Mubasis-Job"
)

const (
	// maxAttempts is how often a job is handed out before it is recorded as failed.
	maxAttempts = 5
	// MinLease and DefaultLease are times of silence after which a worker's job goes to another.
	MinLease     = 2 * time.Second
	DefaultLease = 10 * time.Second
	heartbeat    = MinLease / 4
	// retention is how long the server keeps what an abandoned batch left.
	retention = 7 * 24 * time.Hour
	// patience is how long a server may take to appear, or keep failing requests while connected.
	patience  = 5 * time.Second
	pause     = 100 * time.Millisecond
	fetchWait = time.Second
)

// Server says how to reach a NATS server.
type Server struct {
	// URL may list several, separated by commas, and may hold a user and password or a token.
	URL            string
	User, Password string
	// Credentials, Authority, Certificate and Key are the names of files.
	Credentials, Authority, Certificate, Key string
}

// String returns the URL without its secrets.
func (s Server) String() string {
	addresses := strings.Split(s.URL, ",")
	for i, address := range addresses {
		scheme, _, found := strings.Cut(address, "://")
		if at := strings.LastIndex(address, "@"); at >= 0 && found {
			addresses[i] = scheme + "://" + address[at+1:]
		} else if at >= 0 {
			addresses[i] = address[at+1:]
		}
	}
	return strings.Join(addresses, ",")
}

type connection struct {
	server Server
	nats   *nats.Conn
	js     jetstream.JetStream
	// The handles stay valid when what they name is made again.
	jobs, results jetstream.Stream
	objects       jetstream.ObjectStore
	workers       jetstream.Consumer
	// release is the plugin's, as a token of a subject. Each release has workers of its own, since
	// another might give other bytes.
	release string
	// lease is set by a submitter, and 0 for a worker, which keeps what it finds.
	lease time.Duration
}

func connect(ctx context.Context, server Server, version string, lease time.Duration, note func(string)) (*connection, error) {
	c := &connection{server: server, release: regexp.MustCompile(`\W`).ReplaceAllString(version, "_"), lease: lease}
	var err error
	for start := time.Now(); ; {
		c.nats, err = nats.Connect(server.URL, server.options(note)...)
		if !isAbsence(err) || time.Since(start) > patience || sleep(ctx, pause) != nil {
			break
		}
	}
	if malformed, ok := errors.AsType[*url.Error](err); ok {
		// The whole error would repeat the password.
		err = fmt.Errorf("the URL is malformed (%s)", malformed.Op)
	}
	if err != nil {
		return nil, fault.New(fault.InvalidInput, "cannot connect to %v: %v; check that nats-server runs there, and the credentials and TLS flags", server, err)
	}
	if c.js, err = jetstream.New(c.nats); err == nil {
		err = c.persist(ctx, func() (err error) {
			c.jobs, c.results, c.objects, c.workers, err = c.declare(ctx)
			return err
		})
	}
	if err != nil {
		c.nats.Close()
		return nil, err
	}
	return c, nil
}

// isAbsence reports whether connecting failed as it does while a server starts, stops or is too busy.
func isAbsence(err error) bool {
	return errors.Is(err, nats.ErrNoServers) || errors.Is(err, io.EOF) || errors.Is(err, syscall.ECONNRESET) || errors.Is(err, os.ErrDeadlineExceeded)
}

func (s Server) options(note func(string)) []nats.Option {
	options := []nats.Option{
		nats.Name("mubasis"), nats.MaxReconnects(-1), nats.ReconnectWait(2 * pause), nats.NoCallbacksAfterClientClose(),
		// Requests fail at once while there is no server, and are repeated, instead of piling up.
		nats.ReconnectBufSize(-1), nats.PingInterval(10 * time.Second),
		nats.DisconnectErrHandler(func(*nats.Conn, error) { note(fmt.Sprintf("lost %v; waiting for it to return", s)) }),
		nats.ReconnectHandler(func(*nats.Conn) { note(fmt.Sprintf("connected to %v again", s)) }),
		nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) { note(fmt.Sprintf("%v: %v", s, err)) }),
	}
	if s.User != "" {
		options = append(options, nats.UserInfo(s.User, s.Password))
	}
	if s.Credentials != "" {
		options = append(options, nats.UserCredentials(s.Credentials))
	}
	if s.Authority != "" {
		options = append(options, nats.RootCAs(s.Authority))
	}
	if s.Certificate != "" {
		options = append(options, nats.ClientCert(s.Certificate, s.Key))
	}
	return options
}

// declare makes whatever the server lacks. It leaves the settings of what is there, such as the
// replicas that an administrator chose, but for the lease.
func (c *connection) declare(ctx context.Context) (jobs, results jetstream.Stream, objects jetstream.ObjectStore, workers jetstream.Consumer, err error) {
	queue := func(name, subject string) (jetstream.Stream, error) {
		stream, err := c.js.Stream(ctx, name)
		if !errors.Is(err, jetstream.ErrStreamNotFound) {
			return stream, err
		}
		return c.js.CreateStream(ctx, jetstream.StreamConfig{
			Name: name, Subjects: []string{subject + ">"}, Retention: jetstream.WorkQueuePolicy, MaxAge: retention,
		})
	}
	if jobs, err = queue(jobStream, jobSubject); err != nil {
		return
	}
	if results, err = queue(resultStream, resultSubject); err != nil {
		return
	}
	if objects, err = c.js.ObjectStore(ctx, bucket); errors.Is(err, jetstream.ErrBucketNotFound) {
		objects, err = c.js.CreateObjectStore(ctx, jetstream.ObjectStoreConfig{Bucket: bucket, TTL: retention})
	}
	if err != nil {
		return
	}
	// The workers count the deliveries themselves, since the server would drop a job in silence.
	config := jetstream.ConsumerConfig{
		Durable: "workers-" + c.release, FilterSubject: c.jobPrefix() + ">", AckWait: c.lease, MaxAckPending: -1, MaxWaiting: 1 << 16,
	}
	switch workers, err = jobs.Consumer(ctx, config.Durable); {
	case errors.Is(err, jetstream.ErrConsumerNotFound) && c.lease == 0:
		config.AckWait = DefaultLease
		workers, err = jobs.CreateConsumer(ctx, config)
	case errors.Is(err, jetstream.ErrConsumerNotFound), err == nil && c.lease > 0 && workers.CachedInfo().Config.AckWait != c.lease:
		workers, err = jobs.CreateOrUpdateConsumer(ctx, config)
	}
	return
}

// jobPrefix starts the subjects of this release's jobs.
func (c *connection) jobPrefix() string { return jobSubject + c.release + "." }

// persist repeats a request until it succeeds. It waits for a lost server for ever, and restores
// what a new one lacks, but gives up on one that is there and keeps refusing.
func (c *connection) persist(ctx context.Context, request func() error) error {
	for failures := 0; ; failures++ {
		reconnects := c.nats.Stats().Reconnects
		err := request()
		switch {
		case err == nil || ctx.Err() != nil:
			return ctx.Err()
		case c.nats.IsClosed():
			return fault.New(fault.InvalidInput, "%v closed the connection: %v", c.server, errors.Join(c.nats.LastError(), err))
		case !c.nats.IsConnected() || c.nats.Stats().Reconnects != reconnects:
			failures = 0
		case failures >= 2 && (errors.Is(err, jetstream.ErrJetStreamNotEnabled) || errors.Is(err, nats.ErrNoResponders)) && c.jobs == nil:
			return fault.New(fault.InvalidInput, "%v has no JetStream; start nats-server with -js", c.server)
		case failures >= int(patience/pause) || failures >= 3 && errors.Is(err, context.DeadlineExceeded):
			return fault.New(fault.Internal, "%v keeps failing: %v; check its log, its disk and this user's permissions", c.server, err)
		case c.jobs != nil:
			_, _, _, _, _ = c.declare(ctx)
		}
		if err := sleep(ctx, pause); err != nil {
			return err
		}
	}
}

func sleep(ctx context.Context, duration time.Duration) error {
	select {
	case <-time.After(duration):
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}
