package read

import (
	"context"
	"errors"
	"fmt"
	"iter"

	"github.com/mubasis/mubasis/core/fault"
	"github.com/mubasis/mubasis/geometry"
	"github.com/mubasis/mubasis/geometry/internal/formula"
)

// typedSurface is the surface of a formula or JSON object, which keeps the entry as it was read.
type typedSurface struct {
	geometry.Surface
	entry Entry
}

// notDrawable is the error of a face whose entry is sound but no surface, such as a curve.
type notDrawable struct {
	error
	entry Entry
}

func (e *notDrawable) Unwrap() error { return e.error }

// typedFace returns the face for an entry. m is nil if the entry could not be read.
func typedFace(name string, entry Entry, m *formula.Map) *geometry.Face {
	if entry.Face = name; m == nil {
		return &geometry.Face{Name: name, Err: &notDrawable{entry.Err, entry}}
	}
	surface, err := m.Surface()
	if err != nil {
		return &geometry.Face{Name: name, Err: &notDrawable{err, entry}}
	}
	return &geometry.Face{Name: name, Surface: &typedSurface{surface, entry}}
}

// ModelEntries yields the entries of every face of a model, part by part. If the context ends, the
// last entry has its error.
func ModelEntries(ctx context.Context, model *geometry.Model) iter.Seq[Entry] {
	return func(yield func(Entry) bool) {
		shared := sharedSurfaces(model)
		for _, part := range model.Parts {
			for _, face := range part.Faces {
				if err := ctx.Err(); err != nil {
					yield(Entry{Name: face.Name, Err: err})
					return
				}
				for _, entry := range faceEntries(part, face, shared[face.Surface]) {
					if !yield(entry) {
						return
					}
				}
			}
		}
	}
}

// FaceEntries returns the entries of one face of a part: one for an analytic face or a face with
// Err, and one for each Bézier span that a spline face touches. Where the surface has several
// spans, their names end in the span's numbers along u and v, as in "hull#2:1,3".
func FaceEntries(part *geometry.Part, face *geometry.Face) []Entry {
	return faceEntries(part, face, nil)
}

// expansion remembers the patches of a surface that several faces lie on.
type expansion struct {
	patches map[geometry.Region][]geometry.Patch
	first   map[[2]int]*Entry
}

func sharedSurfaces(model *geometry.Model) map[geometry.Surface]*expansion {
	shared := map[geometry.Surface]*expansion{}
	for _, part := range model.Parts {
		for _, face := range part.Faces {
			if known, seen := shared[face.Surface]; !seen {
				shared[face.Surface] = nil
			} else if known == nil {
				shared[face.Surface] = &expansion{map[geometry.Region][]geometry.Patch{}, map[[2]int]*Entry{}}
			}
		}
	}
	return shared
}

func (e *expansion) expand(surface geometry.Surface, within geometry.Region) (patches []geometry.Patch, err error) {
	if e == nil {
		return surface.Patches(within)
	}
	if patches = e.patches[within]; patches == nil {
		patches, err = surface.Patches(within)
		e.patches[within] = patches
	}
	return patches, err
}

func faceEntries(part *geometry.Part, face *geometry.Face, shared *expansion) []Entry {
	if typed, ok := face.Surface.(*typedSurface); ok {
		return []Entry{typed.entry}
	}
	if undrawn := new(notDrawable); errors.As(face.Err, &undrawn) {
		return []Entry{undrawn.entry}
	}
	base := Entry{Name: face.Name, Face: face.Name, Entity: face.Entity, Err: face.Err}
	if face.Entity != "" {
		base.Part = part.Name
	}
	if base.Err == nil && face.Surface == nil {
		base.Err = fault.New(fault.InvalidInput, "the face has no surface")
	}
	if base.Err != nil {
		return []Entry{base}
	}
	return spanEntries(base, face, shared)
}

func spanEntries(base Entry, face *geometry.Face, shared *expansion) []Entry {
	breaks, within := face.Surface.Breaks(), face.Surface.Domain()
	several := len(breaks[0])+len(breaks[1]) > 0
	patches, err := shared.expand(face.Surface, within)
	if err == nil && len(patches) == 0 {
		err = fault.New(fault.InvalidInput, "the face lies outside the range of its surface; repair the model")
	}
	if base.Err = err; err != nil {
		return []Entry{base}
	}
	entries := make([]Entry, len(patches))
	for i, patch := range patches {
		entry := &entries[i]
		*entry = base
		entry.Variables, entry.A, entry.Region, entry.Charts = []string{"s", "t"}, patch.A[:], patch.Region, patch.Charts
		if several {
			entry.Name = fmt.Sprintf("%s:%d,%d", face.Name, patch.Span[0]+1, patch.Span[1]+1)
		}
		if shared == nil {
			continue
		}
		if first := shared.first[patch.Span]; first != nil {
			entry.Same, entry.A = first.Name, first.A
		} else {
			shared.first[patch.Span] = entry
		}
	}
	return entries
}
