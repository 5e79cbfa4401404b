package server

import (
	"context"
	"net"

	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/test/bufconn"
)

// InMemory is a gRPC server that only this process can reach. Register services,
// which may hold Conn, then call Start.
type InMemory struct {
	registrar
	Conn     *grpc.ClientConn
	listener *bufconn.Listener
}

// NewInMemory opens no port and does no work until it is called. The telemetry may be nil.
func NewInMemory(telemetry *Telemetry) (*InMemory, error) {
	const buffer, window = 256 << 10, 16 << 20
	listener := bufconn.Listen(buffer)
	conn, err := grpc.NewClient("passthrough:///in-memory", append(telemetry.dialOptions(),
		messageLimits,
		grpc.WithTransportCredentials(insecure.NewCredentials()),
		grpc.WithStaticStreamWindowSize(window), grpc.WithStaticConnWindowSize(window),
		grpc.WithContextDialer(func(ctx context.Context, _ string) (net.Conn, error) { return listener.DialContext(ctx) }),
	)...)
	if err != nil {
		return nil, err
	}
	server := newRegistrar(telemetry, nil, grpc.StaticStreamWindowSize(window), grpc.StaticConnWindowSize(window))
	return &InMemory{server, conn, listener}, nil
}

// Start serves until Close.
func (m *InMemory) Start() {
	go func() { _ = m.grpc.Serve(m.listener) }() // only Close ends an in-memory listener
}

// Close cancels the calls that are running.
func (m *InMemory) Close() {
	_ = m.Conn.Close()
	m.grpc.Stop()
}
