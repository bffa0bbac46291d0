package cli

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"github.com/mubasis/mubasis/geometry/mesh"
	"github.com/mubasis/mubasis/mubasis"
	"github.com/mubasis/mubasis/plugin/pb"
)

// value adapts a function to pflag.Value.
type value struct{ set func(string) error }

func (*value) String() string          { return "" }
func (v *value) Set(text string) error { return v.set(text) }
func (*value) Type() string            { return "value" }

func parsed[T any](flags *pflag.FlagSet, target *T, name string, parse func(string) (T, error), usage string) {
	flags.Var(&value{set: func(text string) (err error) {
		*target, err = parse(text)
		return err
	}}, name, usage)
}

func withDefault(usage string, value any) string { return fmt.Sprintf("%s (default %v)", usage, value) }

func parsePositive(text string) (float64, error) {
	x, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil || !(x > 0) || math.IsInf(x, 0) {
		return 0, errors.New("want a positive number")
	}
	return x, nil
}

func parseCount(text string) (uint32, error) {
	n, err := strconv.ParseUint(strings.TrimSpace(text), 10, 31)
	if err != nil || n == 0 {
		return 0, errors.New("want a positive whole number")
	}
	return uint32(n), nil
}

// parseVector reads X,Y,Z, also with spaces or brackets, and with fractions such as 1/3.
func parseVector(text string) (*pb.Vector, error) {
	fields := strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(", \t()[]", r) })
	wrong := errors.New("want three numbers, as in 1,0,-2.5")
	if len(fields) != 3 {
		return nil, wrong
	}
	var xyz [3]float64
	for i, field := range fields {
		numerator, denominator, divided := strings.Cut(field, "/")
		if !divided {
			denominator = "1"
		}
		above, aboveErr := strconv.ParseFloat(numerator, 64)
		below, belowErr := strconv.ParseFloat(denominator, 64)
		if xyz[i] = above / below; aboveErr != nil || belowErr != nil || math.IsNaN(xyz[i]) || math.IsInf(xyz[i], 0) {
			return nil, wrong
		}
	}
	return &pb.Vector{X: xyz[0], Y: xyz[1], Z: xyz[2]}, nil
}

// parseDuration reads 90s or 5m, or a plain number of seconds.
func parseDuration(text string) (time.Duration, error) {
	if _, err := strconv.ParseFloat(text, 64); err == nil {
		text += "s"
	}
	duration, err := time.ParseDuration(text)
	if err != nil || duration < 0 {
		return 0, errors.New("want a time such as 500ms, 90s or 5m, or 0 for no limit")
	}
	return duration, nil
}

// minMemory is the lowest memory limit under which the plugin can do anything.
const minMemory = 32 << 20

// parseMemory reads 512M or 4GiB, with binary multiples, or a plain number of MiB.
func parseMemory(text string) (uint64, error) {
	number := strings.TrimRight(strings.ToUpper(text), "KMGTIB ")
	unit := strings.TrimSpace(strings.ToUpper(text)[len(number):])
	shift, known := map[string]int{"": 20, "K": 10, "M": 20, "G": 30, "T": 40}[strings.TrimSuffix(strings.TrimSuffix(unit, "B"), "I")]
	x, err := strconv.ParseFloat(number, 64)
	if bytes := math.Ldexp(x, shift); err == nil && known && unit != "B" && (x == 0 || bytes >= minMemory && bytes < 1<<62) {
		return uint64(bytes), nil
	}
	return 0, fmt.Errorf("want a size such as 512M or 4G, at least %dM, or 0 for no limit", minMemory>>20)
}

// limits holds the limits for each surface.
type limits struct {
	timeout time.Duration
	memory  uint64
}

// register adds the flags, with the present values as their defaults.
func (l *limits) register(flags *pflag.FlagSet, scope string) {
	timeout, memory := "none", "none"
	if l.timeout > 0 {
		timeout, memory = fmt.Sprintf("%.0fm", l.timeout.Minutes()), fmt.Sprintf("%dG", l.memory>>30)
	}
	parsed(flags, &l.timeout, "timeout", parseDuration, fmt.Sprintf("the `TIME` limit for %s, such as 90s (default %s)", scope, timeout))
	parsed(flags, &l.memory, "memory", parseMemory, fmt.Sprintf("the `SIZE` limit for a plugin's memory, such as 512M (default %s)", memory))
}

func registerEffort(flags *pflag.FlagSet, effort *uint32) {
	parsed(flags, effort, "effort", parseCount, "search harder for a basis of low degree, at level `N` up to 10 (default 1)")
}

func registerImplicit(flags *pflag.FlagSet, options *pb.ImplicitOptions) {
	flags.BoolVar(&options.Certify, "certify", false, "prove each equation, instead of verifying it with an error probability below 2^-100")
	parsed(flags, &options.MaxDegree, "max-degree", parseCount, withDefault("attempt equations up to degree `N`", mubasis.DefaultMaxDegree))
	parsed(flags, &options.MaxDigits, "max-digits", func(text string) (uint64, error) {
		digits, err := parsePositive(text)
		return uint64(min(math.Ceil(digits), 1e18)), err
	}, withDefault("attempt equations of up to `N` digits in all", mubasis.DefaultMaxDigits))
}

func registerMeshing(flags *pflag.FlagSet, options *pb.MeshOptions, up *string) {
	parsed(flags, &options.Tolerance, "tolerance", parsePositive, "the mesh's chord error `T` in model units, which are mm for STEP and IGES (default by the model's size)")
	parsed(flags, &options.Angle, "angle", parsePositive, withDefault("the most `DEGREES` between neighbouring normals of the mesh", math.Round(mesh.DefaultAngle*180/math.Pi)))
	parsed(flags, &options.MaxTriangles, "max-triangles", parseCount, withDefault("refuse a mesh of more than `N` triangles", mesh.DefaultMaxTriangles))
	flags.StringVar(up, "up", "", "the `AXIS` of the model that points up: z, y, x, -z, -y or -x (default z)")
}

func registerUnit(flags *pflag.FlagSet, request *pb.MeshRequest) {
	flags.StringVar(&request.Unit, "unit", "", "the model's `UNIT`: um, mm, cm, m, km, in or ft (default the file's own)")
}

func registerDrawing(flags *pflag.FlagSet, request *pb.RenderRequest) {
	flags.Var(&value{set: func(text string) (err error) {
		width, height, both := strings.Cut(strings.ReplaceAll(strings.ToLower(text), "×", "x"), "x")
		if request.Width, err = parseCount(width); err == nil && both {
			request.Height, err = parseCount(height)
		}
		if err != nil {
			return errors.New("want pixels, as in 1600x900")
		}
		return nil
	}}, "size", "the picture's `WIDTHxHEIGHT` in pixels (default 1200x900)")
	flags.StringVar(&request.Style, "style", "", "the `STYLE`: shaded or lines (default shaded for PNG, lines for SVG)")
	flags.StringVar(&request.View, "view", "", "a standard `VIEW`: iso, front, back, left, right, top or bottom")
	parsed(flags, &request.Direction, "from", parseVector, "look from the direction `X,Y,Z`")
	parsed(flags, &request.Eye, "eye", parseVector, "put the camera at `X,Y,Z`")
	parsed(flags, &request.Target, "target", parseVector, "aim the camera at `X,Y,Z`")
	flags.BoolVar(&request.Perspective, "perspective", false, "draw in perspective")
	parsed(flags, &request.FieldOfView, "fov", parsePositive, "the field of view in `DEGREES` (default 30)")
	flags.Uint32Var(&request.ParameterLines, "parameter-lines", 0, "draw `N` lines of each parameter on every face")
	flags.BoolVar(&request.HiddenLines, "hidden-lines", false, "draw hidden lines dashed")
	parsed(flags, &request.LineWidth, "line-width", parsePositive, "the width of lines in `PIXELS`")
	flags.BoolVar(&request.Transparent, "transparent", false, "leave the background transparent")
	flags.BoolVar(&request.NoShadow, "no-shadow", false, "cast no shadow on the ground")
}
