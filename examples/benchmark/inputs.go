package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"math/big"
	"math/rand"
	"os"
	"strings"

	"github.com/mubasis/mubasis/core/poly"
	"github.com/mubasis/mubasis/geometry/read"
)

type surface struct {
	name string
	a    []poly.Poly
}

func typed(name, coordinates string) surface {
	s := surface{name: name}
	for text := range strings.SplitSeq(coordinates, ",") {
		s.a = append(s.a, poly.MustParse(text, "s", "t"))
	}
	return s
}

var (
	sphere  = typed("sphere", "2*s, 2*t, s^2 + t^2 - 1, s^2 + t^2 + 1")
	torus   = typed("torus", "-2*s^2*t^2 + 2*s^2 - 4*t^2 + 4, 4*s^2*t + 8*t, 2*s*t^2 + 2*s, s^2*t^2 + s^2 + t^2 + 1")
	enneper = typed("Enneper's surface", "3*s + 3*s*t^2 - s^3, 3*t + 3*s^2*t - t^3, 3*s^2 - 3*t^2, 3")
	// smallShapes are the faces that make up most of a real model.
	smallShapes = []surface{
		typed("plane", "s, t, 0, 1"), typed("cylinder", "1 - s^2, 2*s, s^2*t + t, s^2 + 1"),
		typed("cone", "t - s^2*t, 2*s*t, s^2*t + t, s^2 + 1"), sphere, torus,
	}
)

// dense returns a Bézier patch of equal degrees with random control points of some decimal digits.
func dense(degree, digits int, rational bool, seed int64) surface {
	random := rand.New(rand.NewSource(seed))
	unit := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(digits)), nil)
	decimal := func() *big.Rat { return new(big.Rat).SetFrac(new(big.Int).Rand(random, unit), unit) }
	bernstein := func(v, i int) poly.Poly {
		x, binomial := poly.Variable(2, v), new(big.Int).Binomial(int64(degree), int64(i))
		return x.Pow(i).Mul(poly.Int(2, 1).Sub(x).Pow(degree - i)).Scale(new(big.Rat).SetInt(binomial))
	}
	kind := [...]string{"bilinear", "biquadratic", "bicubic", "biquartic", "biquintic"}[degree-1]
	if rational {
		kind = "rational " + kind
	}
	s := surface{name: fmt.Sprintf("%s, %d digits", kind, digits), a: make([]poly.Poly, 4)}
	for i := range degree + 1 {
		for j := range degree + 1 {
			term := bernstein(0, i).Mul(bernstein(1, j))
			if weight := decimal(); rational {
				term = term.Scale(weight.Add(weight, big.NewRat(1, 2)))
			}
			for axis := range 3 {
				s.a[axis] = s.a[axis].Add(term.Scale(decimal()))
			}
			s.a[3] = s.a[3].Add(term)
		}
	}
	return s
}

// smallSurfaces returns distinct planes, quadrics and tori, sheared and moved by numbers of two decimals.
func smallSurfaces(n int) []surface {
	random, list := rand.New(rand.NewSource(1)), make([]surface, n)
	for i := range list {
		shape := smallShapes[i%len(smallShapes)]
		list[i] = surface{name: fmt.Sprint(shape.name, i), a: append([]poly.Poly(nil), shape.a...)}
		for axis := range 3 {
			for _, later := range shape.a[axis+1:] {
				list[i].a[axis] = list[i].a[axis].Add(later.Scale(big.NewRat(random.Int63n(1000), 100)))
			}
		}
	}
	return list
}

// modelPatches returns the patches of the model at 3/8, 1/2 and 5/8 of the way through its file.
func (b *bench) modelPatches() ([]surface, error) {
	data, err := os.ReadFile(b.patches)
	if err != nil {
		return nil, err
	}
	var all []surface
	for entry := range read.Entries(context.Background(), b.patches, bytes.NewReader(data)) {
		if entry.Err != nil {
			return nil, entry.Err
		}
		all = append(all, surface{entry.Name, entry.A})
	}
	return []surface{all[len(all)*3/8], all[len(all)/2], all[len(all)*5/8]}, nil
}

func (s surface) texts() (texts []string) {
	for _, p := range s.a {
		texts = append(texts, p.Format("s", "t"))
	}
	return texts
}

// write puts surfaces in a new JSON Lines file.
func (b *bench) write(surfaces ...surface) (string, error) {
	file, err := os.CreateTemp(b.folder, "*.jsonl")
	if err != nil {
		return "", err
	}
	defer file.Close()
	for _, s := range surfaces {
		if err := json.NewEncoder(file).Encode(map[string]any{"name": s.name, "a": s.texts()}); err != nil {
			return "", err
		}
	}
	return file.Name(), nil
}
