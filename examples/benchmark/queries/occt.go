package main

import (
	"bytes"
	_ "embed"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/mubasis/mubasis/geometry"
)

//go:embed testdata/occt.cpp
var driverSource string

// runOCCT compiles the driver, and returns its outcome for each workload.
func runOCCT(patches []geometry.Patch, loads []workload) ([]outcome, error) {
	folder, err := os.MkdirTemp("", "mubasis-queries")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(folder)
	driver := filepath.Join(folder, "occt")
	compile := exec.Command("g++", "-O2", "-std=c++17", "-w", "-I/usr/include/opencascade", "-x", "c++", "-", "-o", driver,
		"-lTKTopAlgo", "-lTKGeomAlgo", "-lTKBRep", "-lTKGeomBase", "-lTKG3d", "-lTKMath", "-lTKernel")
	compile.Stdin, compile.Stderr = strings.NewReader(driverSource), os.Stderr
	if err := compile.Run(); err != nil {
		return nil, fmt.Errorf("compiling the driver, which needs g++ and libocct-modeling-algorithms-dev: %w", err)
	}
	run := exec.Command(driver)
	run.Stdin, run.Stderr = driverInput(patches, loads), os.Stderr
	output, err := run.Output()
	if err != nil {
		return nil, fmt.Errorf("running the driver: %w", err)
	}
	var lines [][]float64
	for line := range strings.Lines(string(output)) {
		var numbers []float64
		for word := range strings.FieldsSeq(line) {
			number, err := strconv.ParseFloat(word, 64)
			if err != nil {
				return nil, err
			}
			numbers = append(numbers, number)
		}
		lines = append(lines, numbers)
	}
	var outcomes []outcome
	for _, load := range loads {
		outcomes, lines = append(outcomes, outcome{lines[0][0], lines[1 : 1+load.len()]}), lines[1+load.len():]
	}
	return outcomes, nil
}

func driverInput(patches []geometry.Patch, loads []workload) *bytes.Buffer {
	var input bytes.Buffer
	fmt.Fprintln(&input, len(patches))
	for _, patch := range patches {
		net := controlNet(patch)
		fmt.Fprintln(&input, len(net), len(net[0]))
		for _, row := range net {
			for _, p := range row {
				fmt.Fprintln(&input, p[0]/p[3], p[1]/p[3], p[2]/p[3], p[3]/net[0][0][3])
			}
		}
	}
	for _, load := range loads {
		if load.rays != nil {
			fmt.Fprintln(&input, "rays", load.len())
		} else {
			fmt.Fprintln(&input, "points", load.len())
		}
		for _, r := range load.rays {
			fmt.Fprintln(&input, r.Origin.X, r.Origin.Y, r.Origin.Z, r.Direction.X, r.Direction.Y, r.Direction.Z)
		}
		for _, p := range load.points {
			fmt.Fprintln(&input, p.X, p.Y, p.Z)
		}
	}
	return &input
}

// controlNet returns the homogeneous control points of a patch on [0, 1]².
func controlNet(patch geometry.Patch) [][][4]float64 {
	var m, n int
	for _, p := range patch.A {
		m, n = max(m, p.DegreeIn(0)), max(n, p.DegreeIn(1))
	}
	// share is the coefficient of Bernstein polynomial i in s^power.
	share := func(i, power, degree int) float64 {
		ratio := 1.0
		for k := range power {
			ratio *= float64(i-k) / float64(degree-k)
		}
		return ratio
	}
	net := make([][][4]float64, m+1)
	for i := range net {
		net[i] = make([][4]float64, n+1)
		for j := range net[i] {
			for k, p := range patch.A {
				for term := range p.Len() {
					c, _ := p.Coefficient(term).Float64()
					net[i][j][k] += c * share(i, p.Exponents(term)[0], m) * share(j, p.Exponents(term)[1], n)
				}
			}
		}
	}
	return net
}
