package batch

import (
	"bytes"
	"context"
	"crypto/sha256"
	"math"

	"golang.org/x/sync/errgroup"

	"github.com/mubasis/mubasis/core/fault"
	"github.com/mubasis/mubasis/host/internal/job"
	"github.com/mubasis/mubasis/plugin/pb"
)

// A job takes surfaces until it has this many, or this weight. A surface weighs the square of its
// bytes: dozens of planes and quadrics share a round trip, but only about four bicubic patches.
const (
	jobSurfaces = 64
	jobWeight   = 500 * 500
	// jobsPerSlot keeps jobs small in a small batch, so that no slot idles at its end.
	jobsPerSlot = 8
)

// dispatcher groups surfaces into jobs and starts them.
type dispatcher struct {
	*batch
	ctx   context.Context
	group *errgroup.Group
	// perJob is the most surfaces in a job; the job being filled has keys, problems and weight.
	perJob         int
	keys, problems [][]byte
	weight         float64
}

// dispatch has every outcome made that the journal lacks.
func (b *batch) dispatch(ctx context.Context) error {
	d := &dispatcher{batch: b}
	d.group, d.ctx = errgroup.WithContext(ctx)
	d.group.SetLimit(b.executor.Slots() + 1)
	surfaces := 0
	for _, f := range b.plan.files {
		surfaces += f.surfaces
	}
	d.perJob = min(max(surfaces/(jobsPerSlot*max(b.Pool.Slots(), 8)), 1), jobSurfaces)
	d.group.Go(func() error {
		for _, f := range b.plan.files {
			d.addFile(f)
			if err := b.plan.each(d.ctx, f, d.addSurface); err != nil {
				return err
			}
		}
		d.flush()
		return nil
	})
	return d.group.Wait()
}

func (d *dispatcher) addFile(f *file) {
	if !d.depicts(f) || !d.claim(f.key) {
		return
	}
	// Meshing a hundred faces may take as long as solving one surface.
	timeout := d.Timeout.Seconds() * float64(1+f.surfaces/100)
	d.start(&job.Job{Keys: [][]byte{f.key[:]}, TimeoutSeconds: timeout, Source: f.source, Mesh: d.Mesh, Render: d.Render})
}

func (d *dispatcher) addSurface(surface *pb.Record) error {
	if surface.Problem == nil {
		d.progress.add(1, false)
		return nil
	}
	if k := d.keyOfSurface(surface); d.claim(k) {
		weight := math.Pow(float64(len(surface.Problem)), 2)
		if weight >= jobWeight {
			d.flush()
		}
		d.keys, d.problems, d.weight = append(d.keys, k[:]), append(d.problems, surface.Problem), d.weight+weight
	}
	if len(d.keys) >= d.perJob || d.weight >= jobWeight {
		d.flush()
	}
	return d.ctx.Err()
}

func (b *batch) keyOfSurface(surface *pb.Record) key { return keyOf(b.solving[:], surface.Problem) }

func (d *dispatcher) flush() {
	if len(d.keys) > 0 {
		source := &pb.Source{Kind: &pb.Source_Problems{Problems: &pb.Problems{Problems: d.problems}}}
		d.start(&job.Job{Keys: d.keys, TimeoutSeconds: d.Timeout.Seconds(), Source: source, Solve: d.Solve})
	}
	d.keys, d.problems, d.weight = nil, nil, 0
}

func (d *dispatcher) start(j *job.Job) {
	j.Version, j.MemoryLimit, j.Scope = d.version, d.MemoryLimit, d.scope
	d.group.Go(func() error { return d.executor.Execute(d.ctx, j, d.accept) })
}

// claim reports whether a key is yet to be sent off, which the caller must then do.
func (b *batch) claim(k key) bool {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if present, old := b.journal.has(k); present {
		b.progress.add(1, old)
		return false
	}
	b.inFlight[k]++
	return b.inFlight[k] == 1
}

// accept stores an outcome.
func (b *batch) accept(outcome *job.Outcome) error {
	if len(outcome.Key) != len(key{}) {
		return fault.New(fault.Internal, "a worker sent a result with no key")
	}
	k := key(outcome.Key)
	if present, _ := b.journal.has(k); present {
		return nil
	}
	if f := b.depicted[k]; f != nil {
		if err := b.storeOutputs(f, outcome); err != nil {
			return err
		}
	}
	if err := b.journal.add(outcome); err != nil {
		return err
	}
	b.mutex.Lock()
	defer b.mutex.Unlock()
	b.progress.add(b.inFlight[k], false)
	delete(b.inFlight, k)
	return nil
}

// adopt stores an outcome that an earlier run asked for, if it is of use to this one.
func (b *batch) adopt(outcome *job.Outcome) error {
	if len(outcome.Key) != len(key{}) || !b.journal.holds(outcome) || outcome.Members == nil && b.depicted[key(outcome.Key)] == nil {
		return nil
	}
	return b.accept(outcome)
}

// outputs pairs the names of a file's mesh and picture with their places in an outcome.
func (b *batch) outputs(f *file, outcome *job.Outcome) map[string]*[]byte {
	places := map[string]*[]byte{}
	if b.Mesh != nil {
		places[f.stem+meshExtension] = &outcome.Mesh
	}
	if b.Render != nil {
		places[f.stem+pictureExtension] = &outcome.Picture
	}
	return places
}

// storeOutputs moves the mesh and the picture from an outcome to the folder, and leaves their sums.
func (b *batch) storeOutputs(f *file, outcome *job.Outcome) error {
	for name, content := range b.outputs(f, outcome) {
		if len(*content) == 0 {
			continue
		}
		if err := b.folder.replaceWith(name, *content); err != nil {
			return err
		}
		sum := sha256.Sum256(*content)
		*content = sum[:]
	}
	return nil
}

// forgetLostOutputs has meshes and pictures redone that are no longer as the journal knows them.
func (b *batch) forgetLostOutputs(ctx context.Context) error {
	for k, f := range b.depicted {
		if present, _ := b.journal.has(k); !present {
			continue
		}
		outcome, err := b.journal.await(ctx, k, nil)
		if err != nil {
			return err
		}
		for name, wanted := range b.outputs(f, outcome) {
			if len(*wanted) == 0 {
				continue
			}
			if sum, err := sumOfFile(b.folder.Open(name)); err != nil || !bytes.Equal(sum[:], *wanted) {
				b.journal.forget(k)
			}
		}
	}
	return nil
}
