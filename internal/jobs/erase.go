package jobs

import (
	"context"
	"slices"
	"strings"

	pb "github.com/lightplan/lightplan/gen/lightplan/v1"
)

// Cancel ends the tasks that are pending. Their workers notice at their next heartbeat.
func (s *Store) Cancel(ctx context.Context, id string) (*pb.Job, error) {
	job, err := s.updateJob(ctx, id, (*jobRecord).cancel)
	if err != nil {
		return nil, err
	}
	return s.describe(id, job), s.purge(ctx, inQueue, queuePrefix+"*."+id)
}

// Delete hides a job at once, then erases it. If that is cut short, Tend finishes it.
func (s *Store) Delete(ctx context.Context, id string) error {
	if !isID(id) {
		return noJob(id)
	}
	job, err := s.hide(ctx, id)
	if err != nil {
		return err
	}
	if job == nil {
		return noJob(id)
	}
	return s.erase(ctx, map[string]*jobRecord{id: job})
}

// hide gives nil for a missing job.
func (s *Store) hide(ctx context.Context, id string) (*jobRecord, error) {
	return update(ctx, s, jobKey(id), func(job *jobRecord, found bool) bool {
		job.Deleted = true
		return found
	})
}

// erase removes all that is stored for these ids. The records, which may be nil, go last.
func (s *Store) erase(ctx context.Context, jobs map[string]*jobRecord) error {
	if len(jobs) == 0 {
		return nil
	}
	names, err := s.objectNames(ctx)
	if err != nil {
		return err
	}
	names = slices.DeleteFunc(names, func(name string) bool {
		id, _, _ := strings.Cut(name, "/")
		_, doomed := jobs[id]
		return !doomed
	})
	if err := each(ctx, names, s.eraseObject); err != nil {
		return err
	}
	for id, job := range jobs {
		if err := s.purge(ctx, inQueue, queuePrefix+"*."+id); err != nil {
			return err
		}
		keys := []string{"task." + id + ".*"}
		if job != nil && job.RequestKey != "" {
			// An earlier erase may have freed the request id, and a new job have taken it.
			request, err := read[requestRecord](ctx, s, job.RequestKey)
			if err != nil {
				return err
			}
			if request != nil && request.Job == id {
				keys = append(keys, job.RequestKey)
			}
		}
		for _, key := range append(keys, jobKey(id)) {
			if err := s.purge(ctx, inRecords, recordPrefix+key); err != nil {
				return err
			}
		}
	}
	return nil
}
