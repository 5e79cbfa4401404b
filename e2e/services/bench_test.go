//go:build unix

package services

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	pb "github.com/lightplan/lightplan/gen/lightplan/v1"
)

// timeJob runs from before the submit until a watcher knows that the job has succeeded.
func timeJob(b *testing.B, jobs pb.JobServiceClient, task *pb.TaskRequest, count int) time.Duration {
	began := time.Now()
	watch, err := jobs.WatchJob(bounded(b), &pb.WatchJobRequest{Id: submit(b, jobs, slices.Repeat([]*pb.TaskRequest{task}, count)...)})
	check(b, err)
	for {
		step, err := watch.Recv()
		check(b, err)
		if hasEnded(step.Job) {
			if int(step.Job.SucceededCount) != count {
				b.Fatalf("the job ended as %v", step.Job)
			}
			return time.Since(began)
		}
	}
}

// BenchmarkTwoWorkers gives how many times faster two one-core workers finish a CPU-bound job than one.
func BenchmarkTwoWorkers(b *testing.B) {
	_, urls := natsCluster(b, 1)
	jobs := pb.NewJobServiceClient(serve(b, "gateway", "--nats-url", urls).dial())
	study := quickGrooming()
	study.LoadErlang, study.Requests = 50, new(int64(600_000))
	var took [2]time.Duration
	for b.Loop() {
		var workers []*process
		for i := range took {
			workers = append(workers, serve(b, "energy", "--nats-url", urls, "GOMAXPROCS=1"))
			timeJob(b, jobs, groomingTask(quickGrooming()), 10) // to warm up
			took[i] += timeJob(b, jobs, groomingTask(study), 24)
		}
		for _, worker := range workers {
			worker.stop(syscall.SIGTERM)
		}
		b.Logf("the second worker ended %d tasks, of 24 and 10 to warm up", strings.Count(workers[1].log(), "task ended"))
	}
	b.ReportMetric(took[0].Seconds()/float64(b.N), "s/one-worker")
	b.ReportMetric(took[0].Seconds()/took[1].Seconds(), "speed-up")
}

// BenchmarkQueueing gives the whole cost of a trivial task, one at a time, and so at least what queueing adds.
func BenchmarkQueueing(b *testing.B) {
	request := quickRmsa("", 100)
	request.Network = &pb.Network{Nodes: []*pb.Node{{Id: "A"}, {Id: "B"}}, Links: []*pb.Link{{Id: "AB", A: "A", B: "B"}}}
	measure := func(b *testing.B, args ...string) {
		jobs := pb.NewJobServiceClient(serve(b, append(args, "--worker-cores", "1")...).dial())
		timeJob(b, jobs, rmsaTask(request), 10) // to warm up
		var small, large time.Duration
		for b.Loop() {
			small += timeJob(b, jobs, rmsaTask(request), 100)
			large += timeJob(b, jobs, rmsaTask(request), 1000)
		}
		b.ReportMetric(small.Seconds()*1000/100/float64(b.N), "ms/task-of-100")
		b.ReportMetric(large.Seconds()*1000/1000/float64(b.N), "ms/task-of-1000")
	}
	b.Run("embedded", func(b *testing.B) { measure(b) })
	b.Run("cluster", func(b *testing.B) {
		_, urls := natsCluster(b, 3)
		measure(b, "--nats-url", urls, "--nats-replicas", "3")
	})
}

// BenchmarkOverload gives the peak memory of a server that has 512 MiB and is sent 1 GiB of requests at once.
func BenchmarkOverload(b *testing.B) {
	request := quickRmsa("grid6", 100)
	request.Network.Name = strings.Repeat("x", 8<<20)
	all := serve(b, "--memory", "512MiB")
	for b.Loop() {
		var calls sync.WaitGroup
		for range 128 {
			ctx, planning := bounded(b), pb.NewPlanningServiceClient(all.dial())
			calls.Go(func() {
				if _, err := planning.PlanRmsa(ctx, request, grpc.WaitForReady(true)); err != nil && status.Code(err) != codes.ResourceExhausted {
					b.Error(err)
				}
			})
		}
		calls.Wait()
	}
	_, err := pb.NewPlanningServiceClient(all.dial()).PlanRmsa(bounded(b), request)
	check(b, err)
	// The figure that wait4 gives would be this process's own peak, which a child inherits.
	usage, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", all.cmd.Process.Pid))
	if err != nil {
		b.Skip("peak memory is read from Linux's /proc:", err)
	}
	var kib float64
	_, peak, _ := strings.Cut(string(usage), "VmHWM:")
	_, err = fmt.Sscan(peak, &kib)
	check(b, err)
	b.ReportMetric(kib/1024, "peak-MiB")
}
