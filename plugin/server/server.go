// Package server runs the mubasis plugin in the current process.
package server

import (
	"context"
	"crypto/subtle"
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"strconv"
	"strings"
	"syscall"

	"github.com/hashicorp/go-hclog"
	goplugin "github.com/hashicorp/go-plugin"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/status"

	"github.com/mubasis/mubasis/core/fault"
	"github.com/mubasis/mubasis/plugin"
	"github.com/mubasis/mubasis/plugin/internal/service"
	"github.com/mubasis/mubasis/plugin/pb"
)

// maxRequest is the size of the largest message that the plugin takes.
const maxRequest = 64 << 20

// Requested reports whether a host started this process as its plugin.
func Requested() bool {
	return os.Getenv(plugin.Handshake.MagicCookieKey) == plugin.Handshake.MagicCookieValue
}

// Main serves the host that started this process, and exits when that host asks it to or dies.
// It takes over the standard streams and tunes the garbage collector.
func Main() {
	if !Requested() {
		fmt.Fprintln(os.Stderr, "This is the mubasis plugin, which a host starts. Try: mubasis --plugin", os.Args[0], "implicit FILE")
		os.Exit(2)
	}
	folder, err := privateEndpoint()
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	exit := func(status int) {
		_ = os.RemoveAll(folder)
		os.Exit(status)
	}
	host, _ := strconv.Atoi(os.Getenv(plugin.EnvHost))
	go watchHost(os.Getppid(), host, func() { exit(1) })
	terminated := make(chan os.Signal, 1)
	signal.Notify(terminated, syscall.SIGTERM)
	go func() {
		<-terminated
		exit(128 + int(syscall.SIGTERM))
	}()
	limit, _ := strconv.ParseUint(os.Getenv(plugin.EnvMemoryLimit), 10, 63)
	calls := newActivity()
	manageMemory(limit, calls, func() { exit(plugin.ExitOutOfMemory) })

	goplugin.Serve(&goplugin.ServeConfig{
		HandshakeConfig: plugin.Handshake,
		Plugins:         plugin.Set(service.New()),
		GRPCServer:      func(options []grpc.ServerOption) *grpc.Server { return newServer(options, calls) },
		Logger:          hclog.New(&hclog.LoggerOptions{Level: hclog.Error, Output: os.Stderr}),
	})
	exit(0)
}

// privateEndpoint sees to it that other users cannot call the plugin, and returns the folder that
// it made for the socket, if any.
func privateEndpoint() (string, error) {
	if runtime.GOOS == "windows" {
		if os.Getenv("PLUGIN_CLIENT_CERT") == "" && os.Getenv(plugin.EnvToken) == "" {
			return "", fmt.Errorf("any local user can reach a TCP port: set %s, or use go-plugin's AutoMTLS", plugin.EnvToken)
		}
		return "", nil
	}
	parent := os.Getenv(goplugin.EnvUnixSocketDir)
	if parent == "" {
		parent = os.TempDir()
	}
	// A socket's whole path must fit in 104 bytes on macOS, and the two names below take up to 36.
	if _, err := os.Stat(parent); err != nil || len(parent) > 64 {
		parent = "/tmp"
	}
	folder, err := os.MkdirTemp(parent, "mubasis-")
	if err != nil {
		return "", fmt.Errorf("cannot make a folder for the socket; set TMPDIR to a writable one: %w", err)
	}
	return folder, os.Setenv(goplugin.EnvUnixSocketDir, folder)
}

func newServer(options []grpc.ServerOption, calls *activity) *grpc.Server {
	token := os.Getenv(plugin.EnvToken)
	unary := func(ctx context.Context, request any, _ *grpc.UnaryServerInfo, handle grpc.UnaryHandler) (reply any, err error) {
		defer calls.begin()()
		err = guarded(ctx, token, func() error {
			reply, err = handle(ctx, request)
			return err
		})
		return reply, err
	}
	streaming := func(server any, stream grpc.ServerStream, info *grpc.StreamServerInfo, handle grpc.StreamHandler) error {
		// go-plugin keeps streams of its own open for as long as the plugin lives.
		if !strings.HasPrefix(info.FullMethod, "/plugin.") {
			defer calls.begin()()
		}
		return guarded(stream.Context(), token, func() error { return handle(server, stream) })
	}
	return grpc.NewServer(append(options,
		grpc.MaxRecvMsgSize(maxRequest), grpc.UnaryInterceptor(unary), grpc.StreamInterceptor(streaming))...)
}

// guarded checks the caller's token, runs the call, and turns its failure or panic into a status.
func guarded(ctx context.Context, token string, call func() error) error {
	if token != "" {
		given := metadata.ValueFromIncomingContext(ctx, "authorization")
		if len(given) != 1 || subtle.ConstantTimeCompare([]byte(given[0]), []byte("Bearer "+token)) != 1 {
			return status.Errorf(codes.Unauthenticated, "%s: send the value of %s as the metadata \"authorization: Bearer TOKEN\"",
				fault.InvalidInput, plugin.EnvToken)
		}
	}
	err := service.Recovering(call)
	if _, isStatus := status.FromError(err); isStatus {
		return err
	}
	return pb.NewError(err).Status().Err()
}
