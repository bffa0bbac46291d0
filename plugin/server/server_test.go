//go:build unix

package server

import (
	"bufio"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/metadata"
	"google.golang.org/grpc/status"

	"github.com/mubasis/mubasis/core/testenv"
	"github.com/mubasis/mubasis/plugin/pb"
)

func TestMain(m *testing.M) {
	if Requested() {
		Main()
	}
	os.Exit(m.Run())
}

// TestHandshakeAsDocumented is a host without go-plugin, as one in another language would be.
func TestHandshakeAsDocumented(t *testing.T) {
	bystander := exec.Command(testenv.Program(t, "sleep"), "60")
	if err := bystander.Start(); err != nil {
		t.Fatal(err)
	}
	defer func() { _ = bystander.Process.Kill() }()
	command := exec.CommandContext(t.Context(), os.Args[0])
	command.Env = append(os.Environ(), "MUBASIS_PLUGIN=toolkit", "PLUGIN_PROTOCOL_VERSIONS=1", "MUBASIS_TOKEN=secret",
		"MUBASIS_HOST_PID="+strconv.Itoa(bystander.Process.Pid))
	stdout, _ := command.StdoutPipe()
	if err := command.Start(); err != nil {
		t.Fatal(err)
	}
	line, _ := bufio.NewReader(stdout).ReadString('\n')
	fields := strings.Split(line, "|")
	if len(fields) < 5 || !strings.HasPrefix(line, "1|1|unix|") || fields[4] != "grpc" {
		t.Fatalf("the handshake is %q", line)
	}
	folder := filepath.Dir(fields[3])
	if info, err := os.Stat(folder); err != nil || info.Mode().Perm() != 0o700 {
		t.Errorf("the socket's folder is not private: %v, %v", info, err)
	}
	connection, err := grpc.NewClient("unix:"+fields[3], grpc.WithTransportCredentials(insecure.NewCredentials()))
	if err != nil {
		t.Fatal(err)
	}
	defer connection.Close()
	checkCalls(t, pb.NewToolkitClient(connection))

	_ = bystander.Process.Kill()
	_ = bystander.Wait()
	_ = command.Wait()
	if _, err := os.Stat(folder); err == nil {
		t.Error("the plugin left its folder behind when its host died")
	}
}

func checkCalls(t *testing.T, toolkit pb.ToolkitClient) {
	for token, want := range map[string]codes.Code{"Bearer secret": codes.OK, "Bearer guess": codes.Unauthenticated} {
		ctx := metadata.AppendToOutgoingContext(t.Context(), "authorization", token)
		if _, err := toolkit.Describe(ctx, &pb.DescribeRequest{}); status.Code(err) != want {
			t.Errorf("%s: got %v", token, err)
		}
	}
	ctx := metadata.AppendToOutgoingContext(t.Context(), "authorization", "Bearer secret")
	stream, err := toolkit.Render(ctx, &pb.RenderRequest{Width: 100_000, Height: 100_000})
	if err == nil {
		_, err = stream.Recv()
	}
	if refusal := status.Convert(err); refusal.Code() != codes.ResourceExhausted || !strings.HasPrefix(refusal.Message(), "limit: ") {
		t.Errorf("a huge picture: got %v", err)
	}
}
