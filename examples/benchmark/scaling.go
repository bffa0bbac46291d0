package main

import (
	"context"
	"fmt"
	"path/filepath"
	"strconv"
	"time"

	"github.com/mubasis/mubasis/core/field"
	"github.com/mubasis/mubasis/core/lift"
	"github.com/mubasis/mubasis/core/poly"
	"github.com/mubasis/mubasis/examples/benchmark/internal/measure"
	"github.com/mubasis/mubasis/mubasis"
)

// task is a command on some surfaces, or on the model when there are none.
type task struct {
	operation string
	surfaces  []surface
}

func (b *bench) prepare(t task) (label, path string, err error) {
	label, path = filepath.Base(b.patches), b.patches
	if t.surfaces != nil {
		label = t.surfaces[0].name
		path, err = b.write(t.surfaces...)
	}
	return fmt.Sprintf("`%s` %s", t.operation, label), path, err
}

func (b *bench) instructionSets() error {
	measure.Header("Job", field.Kernels(), "avx2", "portable", "Peak memory")
	for _, t := range []task{
		{"implicit", nil}, {"basis", nil},
		{"implicit", []surface{dense(3, 16, false, 1)}}, {"implicit", []surface{dense(3, 16, true, 1)}},
		{"basis", []surface{dense(3, 16, true, 1)}},
		{"implicit", []surface{dense(4, 6, false, 1)}}, {"implicit", []surface{dense(5, 6, false, 1)}},
	} {
		label, path, err := b.prepare(t)
		if err != nil {
			return err
		}
		best, err := b.command(t.operation, path).Median(5)
		if err != nil {
			return err
		}
		row := []any{label, best}
		for _, set := range []string{"avx2", "portable"} {
			took, err := b.command(t.operation, path, "MUBASIS_KERNELS="+set).Median(3)
			if err != nil {
				return err
			}
			row = append(row, fmt.Sprintf("%v (%.1f×)", took, took.Wall.Seconds()/best.Wall.Seconds()))
		}
		memory, err := b.command(t.operation, path).Memory()
		if err != nil {
			return err
		}
		measure.Row(append(row, megabytes(memory.Peak))...)
	}
	return nil
}

func megabytes(bytes int64) string { return fmt.Sprintf("%.0f MB", float64(bytes)/1e6) }

// cores pins the commands with taskset, and alternates the runs so that both see the same machine.
func (b *bench) cores() error {
	measure.Header("Job", "One core", "Two cores", "Ratio", "Surfaces a second")
	bicubics := make([]surface, 100)
	for i := range bicubics {
		bicubics[i] = dense(3, 3, false, int64(i))
	}
	bicubics[0].name = "100 × " + bicubics[0].name
	small := smallSurfaces(10_000)
	small[0].name = "10,000 planes, quadrics and tori"
	for _, t := range []task{
		{"implicit", []surface{dense(4, 6, false, 1)}}, {"implicit", []surface{dense(5, 6, false, 1)}},
		{"implicit", bicubics}, {"implicit", small}, {"basis", small},
	} {
		label, path, err := b.prepare(t)
		if err != nil {
			return err
		}
		var best [2]time.Duration
		for run := range 10 {
			command := b.command(t.operation, path)
			command.Args = append([]string{"taskset", "-c", []string{"0", "0,1"}[run%2]}, command.Args...)
			took, err := command.Run()
			if err != nil {
				return err
			}
			if run < 2 || took.Wall < best[run%2] {
				best[run%2] = took.Wall
			}
		}
		measure.Row(label, measure.Time(best[0]), measure.Time(best[1]), fmt.Sprintf("%.2f×", best[0].Seconds()/best[1].Seconds()),
			strconv.FormatFloat(float64(len(t.surfaces))/best[1].Seconds(), 'f', 1, 64))
	}
	return nil
}

func (b *bench) growth() error {
	measure.Header("Patch", "Degree", "Equation", "Peak memory", "Command", "Remainder and print", "Ratio")
	for _, size := range [][2]int{{2, 6}, {3, 6}, {4, 6}, {5, 6}, {3, 3}, {3, 16}, {3, 32}, {3, 64}, {3, 128}} {
		s := dense(size[0], size[1], false, 1)
		path, err := b.write(s)
		if err != nil {
			return err
		}
		took, err := b.command("implicit", path).Median(3)
		if err != nil {
			return err
		}
		memory, err := b.command("implicit", path).Memory()
		if err != nil {
			return err
		}
		equation, err := mubasis.Implicit(context.Background(), s.a, mubasis.ImplicitOptions{})
		if err != nil {
			return err
		}
		floor, bytes, err := remainderAndPrint(equation.Polynomial)
		if err != nil {
			return err
		}
		measure.Row(s.name, equation.Degree, fmt.Sprintf("%.2f MB", float64(bytes)/1e6), megabytes(memory.Peak), took,
			measure.Time(floor), fmt.Sprintf("%.0f×", took.Wall.Seconds()/floor.Seconds()))
	}
	return nil
}

// remainderAndPrint times what any modular method must do, given the answer's residues for free.
func remainderAndPrint(answer poly.Poly) (best time.Duration, bytes int, err error) {
	var lifter lift.Lifter
	for i := range answer.Bits()/(field.Bits-1) + 2 {
		residues, _ := answer.Residues(field.Nth(i))
		lifter.Add(field.Nth(i), residues)
	}
	for run := range 3 {
		start := time.Now()
		if _, _, ok := lifter.Rationals(nil); !ok {
			return 0, 0, fmt.Errorf("%d primes were too few", lifter.Primes())
		}
		bytes = len(answer.Append(nil, "x", "y", "z"))
		if took := time.Since(start); run == 0 || took < best {
			best = took
		}
	}
	return best, bytes, nil
}
