package query_test

import (
	"testing"

	"github.com/mubasis/mubasis/geometry"
	"github.com/mubasis/mubasis/mubasis"
)

func BenchmarkPrepareSpline(b *testing.B) {
	model := alone(spline{degrees: [2]int{3, 3}, spans: [2]int{50, 50}, waves: 0.003, weights: 1}.face(seeded(1)))
	for b.Loop() {
		prepare(b, model)
	}
}

func BenchmarkJug(b *testing.B) {
	model, d := example(b, "jug.bpt"), seeded(1)
	prepared, faces := prepare(b, model), model.Parts[0].Faces
	rays, on, off := make([]mubasis.Ray, 1000), make([]geometry.Vec, 1000), make([]geometry.Vec, 1000)
	for i := range rays {
		on[i], _, _ = faces[d.IntN(len(faces))].Surface.Eval(d.Float64(), d.Float64())
		direction := d.direction()
		rays[i], off[i] = mubasis.Ray{Origin: on[i].Sub(direction.Scale(100)), Direction: direction}, on[i].Add(direction)
	}
	b.Run("1000 rays", func(b *testing.B) {
		for b.Loop() {
			must(prepared.Intersect(b.Context(), rays))
		}
	})
	for name, points := range map[string][]geometry.Vec{"1000 points on": on, "1000 points off": off} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				must(prepared.Locate(b.Context(), points, mubasis.LocateOptions{}))
			}
		})
	}
}
