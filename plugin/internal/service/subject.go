package service

import (
	"cmp"
	"context"
	"fmt"

	"github.com/mubasis/mubasis/geometry"
	"github.com/mubasis/mubasis/geometry/read"
)

// subject is what one record is about: an entry, or a whole face with all its spans.
type subject struct {
	read.Entry
	// more holds the spans of a whole face after the first.
	more []read.Entry
	// codeName gives the identifiers of generated code.
	codeName string
}

// patches returns the pieces of the subject, or nil if it is no surface.
func (s *subject) patches() (patches []geometry.Patch) {
	for _, entry := range append([]read.Entry{s.Entry}, s.more...) {
		patch, isSurface := entry.Patch()
		if !isSurface {
			return nil
		}
		patches = append(patches, patch)
	}
	return patches
}

// appendDomain appends to a key all that tells the subject apart, besides its first problem and its name.
func (s *subject) appendDomain(key []byte) []byte {
	key = fmt.Append(key, s.Region, s.Charts)
	for _, span := range s.more {
		key = fmt.Append(append(key, encodeProblem(&span)...), span.Region, span.Charts)
	}
	return key
}

// eachSubject yields, for each subject in order, the function that finishes reading it.
func (d *document) eachSubject(ctx context.Context, wholeFaces bool, yield func(func(context.Context) *subject) bool) error {
	var face *subject
	more := true
	flush := func() {
		if whole := face; whole != nil && more {
			more = yield(func(context.Context) *subject { return whole })
		}
		face = nil
	}
	err := d.eachEntry(ctx, func(parse func(context.Context) read.Entry, parsed bool) bool {
		if !wholeFaces || !parsed {
			if flush(); more {
				more = yield(func(ctx context.Context) *subject { return &subject{Entry: parse(ctx)} })
			}
			return more
		}
		entry := parse(ctx)
		if face != nil && entry.Face != "" && entry.Face == face.Face {
			face.more, face.Err = append(face.more, entry), cmp.Or(face.Err, entry.Err)
			return true
		}
		flush()
		face = &subject{Entry: entry}
		face.Name = cmp.Or(entry.Face, entry.Name)
		return more
	})
	flush()
	return err
}
