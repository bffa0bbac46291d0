package mesh

import (
	"slices"

	"github.com/mubasis/mubasis/geometry"
	"github.com/mubasis/mubasis/geometry/internal/chart"
	"github.com/mubasis/mubasis/geometry/internal/wire"
)

// shell is a set of faces that edges connect, turned to agree with each other.
type shell struct {
	faces []int
	// turned says for each of them that it faces the other way than its source says.
	turned []bool
	open   bool
}

// orient finds the shells. Two faces agree when they run along their common edge in opposite directions.
func (p *part) orient() []shell {
	// along is positive for a use whose face, as its source turns it, is on the left of the edge.
	along := map[*wire.Use]float64{}
	for _, l := range p.layouts {
		if l == nil {
			continue
		}
		for _, s := range l.Segments {
			along[s.Use] += s.Agreement() * sign(!s.Use.Reversed)
		}
	}
	seen, turned := make([]bool, len(p.faces)), make([]bool, len(p.faces))
	var shells []shell
	for first, l := range p.layouts {
		if seen[first] || l == nil {
			continue
		}
		s := shell{faces: []int{first}}
		seen[first] = true
		vote := 0.0
		for next := 0; next < len(s.faces); next++ {
			face := p.wire.Faces[s.faces[next]]
			s.open = s.open || face.Clip != nil
			for _, use := range face.Uses {
				other := partner(use)
				s.open = s.open || len(use.Edge.Uses)%2 == 1 || other != nil && other.Face.Err != nil
				if other != nil && along[use]*along[other] != 0 && !seen[other.Face.Index] {
					seen[other.Face.Index], turned[other.Face.Index] = true, turned[face.Index] != (along[use]*along[other] > 0)
					s.faces = append(s.faces, other.Face.Index)
				}
				vote += use.Edge.Length * sign(!turned[face.Index]) * trust(p.layouts[face.Index].Ambiguous)
			}
		}
		for _, i := range s.faces {
			// In a solid, a face that disagrees though its loops alone chose it has been taken for its complement.
			wrong := turned[i] != (vote < 0)
			if wrong && p.source.Solid && p.layouts[i].Ambiguous {
				p.layouts[i].Invert()
				wrong = false
			}
			s.turned = append(s.turned, wrong)
		}
		shells = append(shells, s)
	}
	return shells
}

func sign(positive bool) float64 {
	if positive {
		return 1
	}
	return -1
}

func trust(ambiguous bool) float64 {
	if ambiguous {
		return 0.1
	}
	return 1
}

// partner returns the other use of an edge that has two, or nil.
func partner(use *wire.Use) *wire.Use {
	if uses := use.Edge.Uses; len(uses) == 2 {
		return uses[1-slices.Index(uses, use)]
	}
	return nil
}

// turnOutwards gives the faces their orientation. A closed shell encloses a positive volume, unless it
// lies within another, as a cavity does.
func (p *part) turnOutwards(shells []shell) {
	volumes, boxes := make([]float64, len(shells)), make([]chart.Box, len(shells))
	for n, s := range shells {
		for k, i := range s.faces {
			if face := &p.faces[i]; face.Source.Reversed != s.turned[k] {
				face.flip()
			}
		}
		volumes[n], boxes[n] = p.measure(s)
	}
	for n, s := range shells {
		if s.open || volumes[n] >= 0 {
			continue
		}
		cavity := false
		for other := 0; other < len(shells) && !cavity; other++ {
			cavity = volumes[other] > -volumes[n] && boxes[other].Contains(boxes[n].Lo) && boxes[other].Contains(boxes[n].Hi)
		}
		if !cavity {
			for _, i := range s.faces {
				p.faces[i].flip()
			}
		}
	}
}

func (p *part) measure(s shell) (volume float64, box chart.Box) {
	box = chart.Empty()
	var origin *geometry.Vec
	for _, i := range s.faces {
		face := &p.faces[i]
		for _, point := range face.Points {
			box.Add(point)
		}
		for _, t := range face.Triangles {
			if origin == nil {
				origin = &face.Points[t[0]]
			}
			volume += face.Points[t[0]].Sub(*origin).Dot(face.areaVector(t)) / 6
		}
	}
	return volume, box
}
