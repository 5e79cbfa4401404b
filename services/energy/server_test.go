package energy

import (
	"context"
	"math"
	"net"
	"strings"
	"testing"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/status"
	"google.golang.org/grpc/test/bufconn"
	"google.golang.org/protobuf/encoding/protojson"
	"google.golang.org/protobuf/proto"

	pb "github.com/lightplan/lightplan/gen/lightplan/v1"
)

// serve runs a Server over in-memory gRPC.
func serve(t testing.TB, options Options) pb.EnergyServiceClient {
	listener, server := bufconn.Listen(1<<20), grpc.NewServer()
	pb.RegisterEnergyServiceServer(server, New(options))
	go func() { _ = server.Serve(listener) }()
	t.Cleanup(server.Stop)
	conn, err := grpc.NewClient("passthrough:///energy", grpc.WithTransportCredentials(insecure.NewCredentials()),
		grpc.WithContextDialer(func(ctx context.Context, _ string) (net.Conn, error) { return listener.DialContext(ctx) }))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { conn.Close() })
	return pb.NewEnergyServiceClient(conn)
}

// parse fills a message from the fields of a JSON object.
func parse[M proto.Message](t testing.TB, message M, fields string) M {
	t.Helper()
	if err := protojson.Unmarshal([]byte("{"+fields+"}"), message); err != nil {
		t.Fatal(err)
	}
	return message
}

func expectError(t *testing.T, err error, code codes.Code, text string) {
	t.Helper()
	if status.Code(err) != code || !strings.Contains(status.Convert(err).Message(), text) {
		t.Errorf("got %v, want %s with %q", err, code, text)
	}
}

func near(a, b, tolerance float64) bool { return math.Abs(a-b) <= tolerance }
