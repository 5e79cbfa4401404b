package server

import (
	"net"
	"sync"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/peer"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/types/known/emptypb"

	"github.com/lightplan/lightplan/internal/wire"
)

// intake bounds the bytes of requests that are still arriving. gRPC buffers a
// whole message before it shows any of it, so they are counted on the connection.
// Over the limit, a connection that keeps sending has its arriving calls refused.
type intake struct {
	limit int64

	mu    sync.Mutex
	bytes int64
}

// A connection may always have this much arriving, so that small calls get past large ones.
const smallRequestBytes = 256 << 10

// meter is one connection's share of the intake. As that connection's remote
// address it reaches the calls on it.
type meter struct {
	net.Addr
	intake    *intake
	bytes     int64
	receivers int
	refused   chan struct{}
}

type meteredListener struct {
	net.Listener
	intake *intake
}

func (l meteredListener) Accept() (net.Conn, error) {
	conn, err := l.Listener.Accept()
	if err != nil {
		return nil, err
	}
	return meteredConn{conn, &meter{Addr: conn.RemoteAddr(), intake: l.intake, refused: make(chan struct{})}}, nil
}

type meteredConn struct {
	net.Conn
	meter *meter
}

func (c meteredConn) RemoteAddr() net.Addr { return c.meter }

func (c meteredConn) Read(buffer []byte) (int, error) {
	n, err := c.Conn.Read(buffer)
	c.meter.arrive(int64(n))
	return n, err
}

func (m *meter) arrive(bytes int64) {
	m.intake.mu.Lock()
	defer m.intake.mu.Unlock()
	if m.receivers == 0 {
		return // flow control bounds what no call is reading
	}
	m.add(bytes)
	// The largest message, with its framing, must be able to arrive alone.
	if m.intake.bytes > max(m.intake.limit, wire.MaxMessageBytes*17/16) && m.bytes > smallRequestBytes {
		close(m.refused)
		m.refused = make(chan struct{})
		m.add(-m.bytes)
	}
}

func (m *meter) add(bytes int64) {
	m.bytes += bytes
	m.intake.bytes += bytes
}

func (m *meter) begin() (refused <-chan struct{}) {
	m.intake.mu.Lock()
	defer m.intake.mu.Unlock()
	m.receivers++
	return m.refused
}

func (m *meter) end(received int64) {
	m.intake.mu.Lock()
	defer m.intake.mu.Unlock()
	if m.receivers--; m.receivers == 0 {
		received = m.bytes
	}
	m.add(-min(received, m.bytes))
}

// receive reads the next message, unless the intake refuses it or the call ends.
// After an error the handler must return, which ends the read.
func receive(stream grpc.ServerStream, envelope *emptypb.Empty) error {
	caller, _ := peer.FromContext(stream.Context())
	m := caller.Addr.(*meter)
	refused, read := m.begin(), make(chan error, 1)
	var received int
	defer func() { m.end(int64(received)) }()
	go func() { read <- stream.RecvMsg(envelope) }()
	select {
	case err := <-read:
		received = len(envelope.ProtoReflect().GetUnknown())
		return err
	case <-refused:
		return status.Error(codes.ResourceExhausted, "the server is busy receiving other large requests; try again later")
	case <-stream.Context().Done():
		return status.FromContextError(stream.Context().Err()).Err()
	}
}
