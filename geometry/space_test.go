package geometry

import "testing"

func TestTransforms(t *testing.T) {
	mirror := Transform{{0, 2, 0, 1}, {2, 0, 0, 2}, {0, 0, 2, 3}}
	shear := Transform{{1, 0.5, 0, -4}, {0, 1, 0, 0}, {0, 0, 1, 8}}
	both := mirror.Mul(shear)
	if got := both.Point(Vec{1, 2, 3}); got != (Vec{5, -2, 25}) {
		t.Errorf("the image is %v", got)
	}
	if got := both.Determinant(); got != -8 {
		t.Errorf("the determinant is %g", got)
	}
	if got := both.Inverse().Mul(both); got != Identity() {
		t.Errorf("the inverse times the transform is %v", got)
	}
}
