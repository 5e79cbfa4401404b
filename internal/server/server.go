package server

import (
	"context"
	"errors"
	"net"
	"net/http"
	"strings"
	"time"

	"github.com/prometheus/client_golang/prometheus/promhttp"
	"golang.org/x/net/netutil"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/health"
	healthpb "google.golang.org/grpc/health/grpc_health_v1"
	"google.golang.org/grpc/keepalive"
	"google.golang.org/grpc/reflection"
	"google.golang.org/grpc/status"

	pb "github.com/lightplan/lightplan/gen/lightplan/v1"
)

// Options configure a Server.
type Options struct {
	Access    Access
	MaxCalls  int   // calls at once
	CallBytes int64 // the memory that their requests may take between them
	Telemetry *Telemetry
}

// Server is a gRPC server for the network, with reflection and health.
type Server struct {
	registrar
	options  Options
	intake   *intake
	health   *health.Server
	probes   *grpc.Server
	metrics  *http.Server
	stopping context.Context
	stop     func()
}

const (
	maxConnections = 4096
	maxHeaderBytes = 16 << 10
	// What a caller may send before its call is admitted. gRPC widens it for a message that is being read.
	streamWindow = 64 << 10
)

// New makes a Server. Register services, then call Serve.
func New(options Options) *Server {
	s := &Server{options: options, health: health.NewServer(), intake: &intake{limit: options.CallBytes / 8}}
	s.stopping, s.stop = context.WithCancel(context.Background())
	settings := []grpc.ServerOption{
		grpc.StaticStreamWindowSize(streamWindow),
		grpc.StaticConnWindowSize(16 << 20),
		grpc.MaxHeaderListSize(maxHeaderBytes),
		grpc.MaxConcurrentStreams(uint32(2*options.MaxCalls + 100)), // above MaxCalls, or clients would queue and not be refused
		grpc.ConnectionTimeout(10 * time.Second),
		// Clients look for new replicas when they reconnect. Running calls keep the old connection.
		grpc.KeepaliveParams(keepalive.ServerParameters{MaxConnectionAge: 2 * time.Minute, Time: time.Minute}),
		grpc.KeepaliveEnforcementPolicy(keepalive.EnforcementPolicy{MinTime: 5 * time.Second, PermitWithoutStream: true}),
	}
	if options.Access.TLS != nil {
		settings = append(settings, grpc.Creds(credentials.NewTLS(options.Access.TLS)))
	}
	gate := &gate{maxCalls: options.MaxCalls, maxBytes: options.CallBytes / 2}
	s.registrar = newRegistrar(options.Telemetry,
		[]grpc.StreamServerInterceptor{options.Access.intercept, s.endWatches, gate.intercept}, settings...)
	healthpb.RegisterHealthServer(s, s.health)
	reflection.Register(s)

	s.probes = grpc.NewServer(grpc.MaxRecvMsgSize(1<<10), grpc.MaxHeaderListSize(maxHeaderBytes),
		grpc.MaxConcurrentStreams(4), grpc.ConnectionTimeout(5*time.Second),
		grpc.KeepaliveParams(keepalive.ServerParameters{MaxConnectionIdle: 10 * time.Second}))
	healthpb.RegisterHealthServer(s.probes, s.health)
	s.metrics = &http.Server{
		Handler: http.HandlerFunc(s.answerScrape), TLSConfig: options.Access.TLS.Clone(),
		ReadTimeout: 10 * time.Second, WriteTimeout: 30 * time.Second, MaxHeaderBytes: maxHeaderBytes,
	}
	return s
}

// GetServiceInfo lists the registered services, for reflection.
func (s *Server) GetServiceInfo() map[string]grpc.ServiceInfo { return s.grpc.GetServiceInfo() }

// Serve answers calls until Shutdown.
func (s *Server) Serve(listener net.Listener) error {
	for name := range s.GetServiceInfo() {
		s.health.SetServingStatus(name, healthpb.HealthCheckResponse_SERVING)
	}
	return unlessShutDown(s.grpc.Serve(meteredListener{netutil.LimitListener(listener, maxConnections), s.intake}))
}

// ServeProbes answers health checks alone, from anyone and in plain text, as the kubelet's probes need.
func (s *Server) ServeProbes(listener net.Listener) error {
	return unlessShutDown(s.probes.Serve(netutil.LimitListener(listener, 256)))
}

// ServeMetrics answers GET /metrics, to the same callers as Serve.
func (s *Server) ServeMetrics(listener net.Listener) error {
	listener = netutil.LimitListener(listener, 64)
	if s.options.Access.TLS != nil {
		return unlessShutDown(s.metrics.ServeTLS(listener, "", ""))
	}
	return unlessShutDown(s.metrics.Serve(listener))
}

func unlessShutDown(err error) error {
	if errors.Is(err, grpc.ErrServerStopped) || errors.Is(err, http.ErrServerClosed) {
		return nil
	}
	return err
}

func (s *Server) answerScrape(w http.ResponseWriter, r *http.Request) {
	switch {
	case !s.options.Access.admits(r.Header.Get("Authorization")):
		w.Header().Set("WWW-Authenticate", "Bearer")
		http.Error(w, "the token is missing or wrong", http.StatusUnauthorized)
	case r.URL.Path != "/metrics":
		http.Error(w, "metrics are at /metrics", http.StatusNotFound)
	default:
		promhttp.HandlerFor(s.options.Telemetry.Registry, promhttp.HandlerOpts{}).ServeHTTP(w, r)
	}
}

// Shutdown refuses new calls, and gives those that are running this long to end.
func (s *Server) Shutdown(grace time.Duration) {
	s.health.Shutdown()
	s.stop()
	drained := make(chan struct{})
	go func() {
		s.grpc.GracefulStop()
		close(drained)
	}()
	select {
	case <-drained:
	case <-time.After(grace):
		// Stop closes every connection, but then waits behind GracefulStop for the handlers.
		go s.grpc.Stop()
		select {
		case <-drained:
		case <-time.After(time.Second):
		}
	}
	s.probes.Stop()
	_ = s.metrics.Close()
}

// endWatches ends, at shutdown, the streams that would otherwise never end.
func (s *Server) endWatches(service any, stream grpc.ServerStream, info *grpc.StreamServerInfo, next grpc.StreamHandler) error {
	if info.FullMethod != pb.JobService_WatchJob_FullMethodName && !strings.HasPrefix(info.FullMethod, "/grpc.") {
		return next(service, stream)
	}
	ctx, cancel := context.WithCancel(stream.Context())
	defer cancel()
	defer context.AfterFunc(s.stopping, cancel)()
	err := next(service, streamWithContext{stream, ctx})
	if err != nil && s.stopping.Err() != nil {
		return status.Error(codes.Unavailable, "the server is shutting down; call again")
	}
	return err
}

type streamWithContext struct {
	grpc.ServerStream
	ctx context.Context
}

func (s streamWithContext) Context() context.Context { return s.ctx }
