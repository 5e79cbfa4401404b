//go:build unix

package services

import (
	"context"
	"crypto/tls"
	"encoding/hex"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"

	otlp "go.opentelemetry.io/proto/otlp/collector/trace/v1"
	tracepb "go.opentelemetry.io/proto/otlp/trace/v1"
	"google.golang.org/grpc"
	"google.golang.org/protobuf/proto"

	pb "github.com/lightplan/lightplan/gen/lightplan/v1"
)

// collector takes OTLP over gRPC and over HTTP.
type collector struct {
	otlp.UnimplementedTraceServiceServer
	mu    sync.Mutex
	spans []*tracepb.Span // each named after its service, then itself
}

func (c *collector) Export(_ context.Context, in *otlp.ExportTraceServiceRequest) (*otlp.ExportTraceServiceResponse, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, resource := range in.ResourceSpans {
		var service string
		for _, attribute := range resource.Resource.Attributes {
			if attribute.Key == "service.name" {
				service = attribute.Value.GetStringValue()
			}
		}
		for _, scope := range resource.ScopeSpans {
			for _, span := range scope.Spans {
				span.Name = service + " " + span.Name[strings.LastIndex(span.Name, "/")+1:]
				c.spans = append(c.spans, span)
			}
		}
	}
	return &otlp.ExportTraceServiceResponse{}, nil
}

func (c *collector) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	var in otlp.ExportTraceServiceRequest
	if body, err := io.ReadAll(r.Body); err != nil || proto.Unmarshal(body, &in) != nil {
		w.WriteHeader(http.StatusBadRequest)
		return
	}
	_, _ = c.Export(r.Context(), &in)
}

// lineages gives, for each server span with this name, the names from its trace's root down to it, and the trace's id.
func (c *collector) lineages(name string) map[string]string {
	c.mu.Lock()
	defer c.mu.Unlock()
	found := map[string]string{}
	for _, span := range c.spans {
		if span.Name != name || span.Kind != tracepb.Span_SPAN_KIND_SERVER {
			continue
		}
		line := name
		for len(span.ParentSpanId) > 0 {
			parent := slices.IndexFunc(c.spans, func(other *tracepb.Span) bool {
				return slices.Equal(other.SpanId, span.ParentSpanId) && slices.Equal(other.TraceId, span.TraceId)
			})
			if parent < 0 {
				line = "missing > " + line
				break
			}
			span = c.spans[parent]
			line = span.Name + " > " + line
		}
		found[line] = hex.EncodeToString(span.TraceId)
	}
	return found
}

func scrape(t *testing.T, config *tls.Config, server, token string) (int, string) {
	request, err := http.NewRequestWithContext(bounded(t), http.MethodGet, server+"/metrics", nil)
	check(t, err)
	request.Header.Set("Authorization", "Bearer "+token)
	response, err := (&http.Transport{TLSClientConfig: config.Clone(), DisableKeepAlives: true}).RoundTrip(request)
	check(t, err)
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	check(t, err)
	return response.StatusCode, string(body)
}

func TestOneTraceFromGatewayToSolve(t *testing.T) {
	spans := &collector{}
	overHTTP, overGRPC := httptest.NewServer(spans), grpc.NewServer()
	defer overHTTP.Close()
	defer overGRPC.Stop()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	check(t, err)
	otlp.RegisterTraceServiceServer(overGRPC, spans)
	go func() { _ = overGRPC.Serve(listener) }()

	_, urls := natsCluster(t, 1)
	metrics := freeAddress(t)
	solver := serve(t, "solver", "--nats-url", urls, "--metrics-listen", metrics,
		"OTEL_EXPORTER_OTLP_PROTOCOL=grpc", "OTEL_EXPORTER_OTLP_ENDPOINT=http://"+listener.Addr().String())
	gateway := serve(t, "gateway", "routing", "--nats-url", urls, "--solver-address", solver.address,
		"OTEL_SERVICE_NAME=front", "OTEL_EXPORTER_OTLP_ENDPOINT="+overHTTP.URL)
	conn, task := gateway.dial(), rmsaTask(quickRmsa("grid6", 100))
	_, err = pb.NewPlanningServiceClient(conn).PlanRmsa(bounded(t), task.GetRmsa())
	check(t, err)
	jobs := pb.NewJobServiceClient(conn)
	awaitJob(t, jobs, submit(t, jobs, task), "the job ends", hasEnded)
	submit(t, jobs, groomingTask(quickGrooming())) // no worker takes it

	_, page := scrape(t, nil, "http://"+metrics, "")
	for _, want := range []string{
		`lightplan_solve_seconds_count{problem="rmsa"} 2`, `lightplan_solve_gap_count{problem="rmsa"} 2`,
		`lightplan_queue_depth{queue="energy"} 1`, `lightplan_calls_total{code="OK",method="lightplan.v1.SolverService/SolveRmsa"}`,
	} {
		if !strings.Contains(page, want) {
			t.Errorf("the metrics lack %s", want)
		}
	}

	gateway.stop(syscall.SIGTERM)
	solver.stop(syscall.SIGTERM)
	found := spans.lineages("lightplan-solver SolveRmsa")
	for _, want := range []string{
		"front PlanRmsa > front SolveRmsa > lightplan-solver SolveRmsa",
		"front SubmitJob > lightplan-solver process task > lightplan-solver SolveRmsa > lightplan-solver SolveRmsa",
	} {
		id, connected := found[want]
		if field := `"trace_id":"` + id + `"`; !connected || !strings.Contains(gateway.log(), field) || !strings.Contains(solver.log(), field) {
			t.Errorf("no trace %s with its id in both logs; there are %v", want, found)
		}
	}
}
