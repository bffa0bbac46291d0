// Package job defines the units of a batch's work, and does them in a pool of plugin processes.
package job

import (
	"context"

	"github.com/mubasis/mubasis/core/fault"
	"github.com/mubasis/mubasis/host/internal/record"
	"github.com/mubasis/mubasis/plugin/pb"
)

// Format is the version of the messages in job.proto, and of the records that they hold.
const Format = 1

// An outcome has one of these scopes, or that of its job: then it holds under the same limits only.
const (
	// Always is the scope of a result that the input and the options determine.
	Always uint64 = 0
	// ThisRun is the scope of an accident, which the next run does not take on trust.
	ThisRun uint64 = 1
)

// Executor does jobs.
type Executor interface {
	// Slots is the number of jobs to have in progress at once.
	Slots() int
	// Execute emits an outcome for each of the job's keys, unless it returns an error.
	// An outcome's members last only until emit returns.
	Execute(ctx context.Context, job *Job, emit func(*Outcome) error) error
}

// Failed returns the outcome of one of the job's keys for an error.
func (j *Job) Failed(key []byte, err error) *Outcome {
	if j.Solve != nil {
		return j.solved(key, &pb.Record{Error: pb.NewError(err)})
	}
	outcome := &Outcome{Key: key}
	step := "mesh"
	if j.Mesh == nil {
		step = "render"
	}
	j.addFailure(outcome, step, &pb.Record{Error: pb.NewError(err)})
	return outcome
}

func (j *Job) solved(key []byte, result *pb.Record) *Outcome {
	members := record.AppendMembers(nil, result, "name", "variables")
	return &Outcome{Key: key, Scope: j.scopeOf(result.Error), Members: members, Error: result.Error}
}

// addFailure records that a face, or the whole file if it has no name, failed in a step.
// A failure that the step before had too is not repeated.
func (j *Job) addFailure(outcome *Outcome, step string, failure *pb.Record) {
	for _, earlier := range outcome.Failures {
		if earlier.Step == step {
			break
		}
		if earlier.Name == failure.Name && earlier.Error.GetCode() == failure.Error.GetCode() {
			return
		}
	}
	failure.Step = step
	outcome.Failures = append(outcome.Failures, failure)
	if scope := j.scopeOf(failure.Error); scope != Always && outcome.Scope != ThisRun {
		outcome.Scope = scope
	}
}

func (j *Job) scopeOf(failure *pb.Error) uint64 {
	switch fault.Code(failure.GetCode()) {
	case fault.Internal:
		return ThisRun
	case fault.Timeout, fault.Limit:
		return j.Scope
	}
	return Always
}
