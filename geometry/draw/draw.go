// Package draw makes pictures of meshes: shaded or line art, as PNG or SVG, with hidden lines removed.
package draw

import (
	"bytes"
	"context"
	"image"
	"image/png"
	"io"

	"golang.org/x/sync/errgroup"

	"github.com/mubasis/mubasis/geometry/draw/internal/feature"
	"github.com/mubasis/mubasis/geometry/draw/internal/scene"
	"github.com/mubasis/mubasis/geometry/draw/internal/shade"
	"github.com/mubasis/mubasis/geometry/draw/internal/stroke"
	"github.com/mubasis/mubasis/geometry/draw/internal/svg"
	"github.com/mubasis/mubasis/geometry/internal/assembly"
	"github.com/mubasis/mubasis/geometry/mesh"
)

// Write draws the faces of m that have triangles. Curves look smooth if the mesh is as fine as
// Options.RelativeTolerance says.
func Write(ctx context.Context, w io.Writer, m *mesh.Mesh, o Options) error {
	if err := o.Validate(); err != nil {
		return err
	}
	shading, strokes, err := o.render(ctx, m)
	if err != nil {
		return err
	}
	width, height := o.size()
	if o.Format == SVG {
		drawing := svg.Drawing{Title: m.Model.Name, Width: width, Height: height, Transparent: o.Transparent, Layers: o.layers(strokes)}
		if shading != nil {
			var encoded bytes.Buffer
			if err := encodePNG(&encoded, shading); err != nil {
				return err
			}
			drawing.Shading = encoded.Bytes()
		}
		return svg.Write(w, drawing)
	}
	if shading == nil {
		shading = blankPage(width, height, o.Transparent)
	}
	if err := inkLayers(ctx, shading, o.layers(strokes)); err != nil {
		return err
	}
	return encodePNG(w, shading)
}

// render returns the strokes of a picture, and its shading if it has any.
func (o Options) render(ctx context.Context, m *mesh.Mesh) (shading *image.RGBA, strokes []stroke.Stroke, err error) {
	view, ground, err := o.view(ctx, m)
	if err != nil {
		return nil, nil, err
	}
	group, ctx := errgroup.WithContext(ctx)
	if o.shaded() {
		group.Go(func() (err error) {
			shading, err = shade.Paint(ctx, view.Scene, view.Camera, view.Projection, shade.Options{Transparent: o.Transparent, Ground: ground})
			return err
		})
	}
	group.Go(func() error {
		lines, err := feature.Find(ctx, view.Scene, view.Camera, o.ParameterLines)
		if err == nil {
			strokes, err = stroke.Trace(ctx, view, lines, o.HiddenLines)
		}
		return err
	})
	err = group.Wait()
	return shading, strokes, err
}

func (o Options) view(ctx context.Context, m *mesh.Mesh) (view stroke.View, ground *shade.Ground, err error) {
	upright, err := assembly.Upright(o.Up)
	if err != nil {
		return view, nil, err
	}
	if view.Scene, err = scene.New(ctx, m, upright); err != nil {
		return view, nil, err
	}
	if o.seesGround(upright) {
		if ground, err = shade.NewGround(ctx, view.Scene); err != nil {
			return view, nil, err
		}
	}
	if view.Camera, err = o.camera(view.Scene, upright, ground); err != nil {
		return view, nil, err
	}
	view.Projection, err = view.Scene.Project(ctx, view.Camera)
	return view, ground, err
}

// encodePNG compresses lightly: the default level takes longer than drawing, and saves a quarter.
func encodePNG(w io.Writer, picture *image.RGBA) error {
	return (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(w, picture)
}
