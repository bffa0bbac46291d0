package shape_test

import (
	"fmt"

	"github.com/mubasis/mubasis/geometry"
	"github.com/mubasis/mubasis/geometry/shape"
)

func ExampleCylinder() {
	cylinder := shape.Cylinder(shape.Frame{Axis: geometry.Vec{X: 0.6, Z: 0.8}}, 5)
	patches, err := cylinder.Patches(cylinder.Domain())
	if err != nil {
		fmt.Println(err)
		return
	}
	for _, a := range patches[0].A {
		fmt.Println(a.Format("s", "t"))
	}
	// Output:
	// 3/5*s^2*t - 4*s^2 + 3/5*t + 4
	// 10*s
	// 4/5*s^2*t + 3*s^2 + 4/5*t - 3
	// s^2 + 1
}
