package draw

import (
	"context"
	"image"
	"image/color"

	"github.com/fogleman/gg"

	"github.com/mubasis/mubasis/geometry/draw/internal/feature"
	"github.com/mubasis/mubasis/geometry/draw/internal/stroke"
)

// layers sorts strokes by pen, the lightest first. Line art is plain black, as printers want it;
// over shading the ink is dark blue, and the lesser lines let the surface show through.
func (o Options) layers(strokes []stroke.Stroke) []stroke.Layer {
	width := o.lineWidth()
	pen := func(name string, weight float64, opacity uint8) stroke.Layer {
		ink := color.NRGBA{A: 255}
		if o.shaded() {
			ink = color.NRGBA{R: 18, G: 28, B: 44, A: opacity}
		}
		return stroke.Layer{Name: name, Color: ink, Width: weight * width}
	}
	hidden := pen("hidden", 0.5, 170)
	hidden.Dashes = []float64{3.5 * width, 2.5 * width}
	byKind := [...]stroke.Layer{
		feature.Edge:       pen("edges", 1, 255),
		feature.Silhouette: pen("silhouettes", 1, 255),
		feature.Crossing:   pen("crossings", 0.75, 255),
		feature.Tangent:    pen("tangent-edges", 0.5, 160),
		feature.Parameter:  pen("parameter-lines", 0.4, 160),
	}
	for _, s := range strokes {
		layer := &byKind[s.Kind]
		if s.Hidden {
			layer = &hidden
		}
		layer.Paths = append(layer.Paths, s.Points)
	}
	layers := []stroke.Layer{hidden}
	for kind := len(byKind) - 1; kind >= 0; kind-- {
		layers = append(layers, byKind[kind])
	}
	for i := range layers {
		layers[i].Join()
	}
	return layers
}

func blankPage(width, height int, transparent bool) *image.RGBA {
	page := image.NewRGBA(image.Rect(0, 0, width, height))
	if !transparent {
		for i := range page.Pix {
			page.Pix[i] = 255
		}
	}
	return page
}

func inkLayers(ctx context.Context, page *image.RGBA, layers []stroke.Layer) error {
	canvas := gg.NewContextForRGBA(page)
	canvas.SetLineCapRound()
	canvas.SetLineJoinRound()
	for _, layer := range layers {
		canvas.SetColor(layer.Color)
		canvas.SetLineWidth(layer.Width)
		canvas.SetDash(layer.Dashes...)
		for i, path := range layer.Paths {
			canvas.NewSubPath()
			for _, p := range path {
				canvas.LineTo(p.X, p.Y)
			}
			// The rasteriser's time is quadratic in the paths that cross a row, and it has a cost for each call.
			if i%64 == 63 || i == len(layer.Paths)-1 {
				if err := ctx.Err(); err != nil {
					return err
				}
				canvas.Stroke()
			}
		}
	}
	return nil
}
