// Package shade paints the lit surfaces of a scene, and their shadow on the ground.
//
// Each pixel has four samples on a rotated grid, one in each quarter row, so a triangle is scanned
// in quarter rows. The nearest facet is found for each sample, and then lit once for each pixel.
// The picture is made in bands, which keeps the depth buffers small and the cores busy.
package shade

import (
	"context"
	"image"
	"math"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/mubasis/mubasis/geometry"
	"github.com/mubasis/mubasis/geometry/draw/internal/scene"
)

const (
	samples    = 4
	bandHeight = 16
)

// sampleX is where in its pixel the sample of each quarter row lies.
var sampleX = [samples]float64{0.375, 0.875, 0.125, 0.625}

// Options say what lies behind the model.
type Options struct {
	// Transparent leaves the background clear and not white.
	Transparent bool
	// Ground is nil for no shadow.
	Ground *Ground
}

// Paint returns the picture of a projected scene.
func Paint(ctx context.Context, s *scene.Scene, camera *scene.Camera, p *scene.Projection, o Options) (*image.RGBA, error) {
	picture := image.NewRGBA(image.Rect(0, 0, camera.Width, camera.Height))
	bands, studio := facetsByBand(p, camera.Height), newStudio(s, camera, p)
	var next atomic.Int32
	var workers sync.WaitGroup
	for range min(runtime.GOMAXPROCS(0), len(bands), 8) {
		workers.Go(func() {
			size := camera.Width * bandHeight * samples
			b := band{studio: studio, Options: o, depth: make([]float32, size), facet: make([]int32, size)}
			for i := int(next.Add(1)) - 1; i < len(bands) && ctx.Err() == nil; i = int(next.Add(1)) - 1 {
				b.top = i * bandHeight
				b.findNearest(bands[i])
				b.resolve(picture)
			}
		})
	}
	workers.Wait()
	return picture, ctx.Err()
}

func facetsByBand(p *scene.Projection, height int) [][]int32 {
	bands := make([][]int32, (height+bandHeight-1)/bandHeight)
	for i, f := range p.Facets {
		a, b, c := p.Corners(f)
		first, last := max(min(a.Y, b.Y, c.Y), 0), min(max(a.Y, b.Y, c.Y), float64(height-1))
		for k := int(first) / bandHeight; k <= int(last)/bandHeight; k++ {
			bands[k] = append(bands[k], int32(i))
		}
	}
	return bands
}

// band holds the samples of some rows of pixels, by quarter row and then by column.
type band struct {
	*studio
	Options
	top   int
	depth []float32
	// facet counts from 1, and is 0 for the background.
	facet []int32
}

func (b *band) findNearest(facets []int32) {
	clear(b.facet)
	width, top := b.camera.Width, b.top*samples
	for _, i := range facets {
		p, q, r := b.projection.Corners(b.projection.Facets[i])
		p.Y, q.Y, r.Y = p.Y*samples, q.Y*samples, r.Y*samples
		scan(p, q, r, top, top+bandHeight*samples, func(row int, left, right geometry.Vec) {
			shift := sampleX[row%samples]
			first, end := ceilWithin(left.X-shift, 0, width), ceilWithin(right.X-shift, 0, width)
			if first >= end {
				return
			}
			slope := (right.Z - left.Z) / (right.X - left.X)
			z, start := left.Z+slope*(float64(first)+shift-left.X), (row-top)*width
			depth, facet := b.depth[start+first:start+end], b.facet[start+first:start+end]
			for x := range facet {
				if facet[x] == 0 || float32(z) > depth[x] {
					depth[x], facet[x] = float32(z), i+1
				}
				z += slope
			}
		})
	}
}

// scan visits the ends of a triangle's cut with the middle of each row from top to before bottom.
// A side is always followed downwards, so neighbours agree on it and leave no sample between them.
func scan(a, b, c geometry.Vec, top, bottom int, visit func(row int, left, right geometry.Vec)) {
	if a.Y > b.Y {
		a, b = b, a
	}
	if b.Y > c.Y {
		b, c = c, b
	}
	if a.Y > b.Y {
		a, b = b, a
	}
	long := c.Sub(a).Scale(1 / (c.Y - a.Y))
	for _, side := range [2][2]geometry.Vec{{a, b}, {b, c}} {
		from, to := side[0], side[1]
		short := to.Sub(from).Scale(1 / (to.Y - from.Y))
		for row, end := ceilWithin(from.Y-0.5, top, bottom), ceilWithin(to.Y-0.5, top, bottom); row < end; row++ {
			y := float64(row) + 0.5
			left, right := a.Add(long.Scale(y-a.Y)), from.Add(short.Scale(y-from.Y))
			if left.X > right.X {
				left, right = right, left
			}
			visit(row, left, right)
		}
	}
}

func ceilWithin(x float64, lo, hi int) int {
	switch {
	case x >= float64(hi):
		return hi
	case x > float64(lo):
		return int(math.Ceil(x))
	}
	return lo
}

// rgba is a colour with premultiplied alpha. Each component has 16 bits, so one addition adds all.
type rgba uint64

const eachComponent rgba = 0x0001_0001_0001_0001

func pack(r, g, b, a uint8) rgba { return rgba(r) | rgba(g)<<16 | rgba(b)<<32 | rgba(a)<<48 }

// resolve writes the band's pixels.
func (b *band) resolve(picture *image.RGBA) {
	width := b.camera.Width
	for y := b.top; y < min(b.top+bandHeight, b.camera.Height); y++ {
		facets, pixels := b.facet[(y-b.top)*samples*width:], picture.Pix[y*picture.Stride:]
		for x := range width {
			sum, lit, last := samples/2*eachComponent, rgba(0), int32(-1)
			for k := range samples {
				facet := facets[k*width+x]
				switch facet {
				case last:
				case 0:
					lit = b.background(x, y)
				default:
					lit = b.light(facet-1, float64(x)+sampleX[k], float64(y)+(float64(k)+0.5)/samples)
				}
				last, sum = facet, sum+lit
			}
			mean, pixel := sum/samples, pixels[4*x:][:4]
			pixel[0], pixel[1], pixel[2], pixel[3] = uint8(mean), uint8(mean>>16), uint8(mean>>32), uint8(mean>>48)
		}
	}
}

func (b *band) background(x, y int) rgba {
	var shadow uint8
	if b.Ground != nil {
		shadow = uint8(255*b.Ground.darkness(b.camera, float64(x)+0.5, float64(y)+0.5) + 0.5)
	}
	slate := pack(shadow/16, shadow/10, shadow/6, shadow)
	if b.Transparent {
		return slate
	}
	return slate + rgba(255-shadow)*eachComponent
}
