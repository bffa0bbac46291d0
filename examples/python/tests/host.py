"""Tests of the host against the plugin on the PATH. python_test.go runs them."""

import math
import random
import struct
import sys
import tempfile
import unittest
from fractions import Fraction
from pathlib import Path

from mubasis_host import Plugin, PluginError, pb

MIB = 1 << 20
PRIME = 2**61 - 1
SADDLE = pb.Source(formula="x = s\ny = t\nz = s*t")


def random_patch(degree_u: int, degree_v: int) -> pb.NurbsSurface:
    draw = random.Random(1).uniform
    grid = [(i, j) for i in range(degree_u + 1) for j in range(degree_v + 1)]
    return pb.NurbsSurface(
        degree_u=degree_u,
        degree_v=degree_v,
        knots_u=[0] * (degree_u + 1) + [1] * (degree_u + 1),
        knots_v=[0] * (degree_v + 1) + [1] * (degree_v + 1),
        points=[c + draw(0.1, 0.9) for i, j in grid for c in (i, j, 0)],
        weights=[draw(1, 2) for _ in grid],
    )


def centre(patch: pb.NurbsSurface) -> dict[str, int]:
    """Returns the exact point at the middle of a Bézier patch, modulo the prime."""
    m, n = patch.degree_u, patch.degree_v
    shares = [
        math.comb(m, k // (n + 1)) * math.comb(n, k % (n + 1)) * Fraction(repr(w)) for k, w in enumerate(patch.weights)
    ]
    point = {}
    for axis, name in enumerate("xyz"):
        c = Fraction(
            sum(s * Fraction(repr(p)) for s, p in zip(shares, patch.points[axis::3], strict=True)), sum(shares)
        )
        point[name] = c.numerator * pow(c.denominator, -1, PRIME)
    return point


def value(equation: str, point: dict[str, int]) -> int:
    total = 0
    for term in equation.replace(" - ", " + -1*").split(" + "):
        factors = (factor.partition("^") for factor in term.split("*"))
        total += math.prod(pow(point.get(base) or int(base), int(power or 1), PRIME) for base, _, power in factors)
    return total % PRIME


class Calls(unittest.TestCase):
    def setUp(self) -> None:
        self.plugin = Plugin()
        self.addCleanup(self.plugin.close)

    def equations(self, source: pb.Source) -> list[pb.Record]:
        return list(self.plugin.solve(pb.SolveRequest(source=source, implicit=pb.ImplicitOptions())))

    def test_large_equation_between_small_ones(self) -> None:
        patches = [random_patch(1, 1), random_patch(3, 4), random_patch(1, 2)]
        records = self.equations(pb.Source(nurbs=pb.NurbsSurfaces(surfaces=patches)))
        self.assertEqual([record.implicit.degree for record in records], [2, 24, 4])
        self.assertGreater(len(records[1].implicit.equation), 4 * MIB)
        for patch, record in zip(patches, records, strict=True):
            self.assertEqual(value(record.implicit.equation, centre(patch)), 0)
        self.assertNotEqual(value(records[1].implicit.equation, centre(patches[0])), 0)

    def test_large_file(self) -> None:
        data = self.plugin.mesh(
            pb.MeshRequest(source=SADDLE, format="stl", options=pb.MeshOptions(tolerance=2e-5))
        ).data
        self.assertGreater(len(data), 4 * MIB)
        self.assertEqual(len(data), 84 + 50 * struct.unpack_from("<I", data, 80)[0])

    def test_picture(self) -> None:
        data = self.plugin.render(pb.RenderRequest(source=SADDLE, width=80)).data
        self.assertEqual(struct.unpack_from(">4sII", data, 12), (b"IHDR", 80, 60))

    def test_failures(self) -> None:
        self.assertEqual(self.equations(pb.Source(formula="x = (s"))[0].error.code, "syntax")
        with self.assertRaisesRegex(PluginError, "^invalid-input: .*parsec"):
            self.plugin.mesh(pb.MeshRequest(source=SADDLE, unit="parsec"))
        self.assertEqual(self.equations(SADDLE)[0].implicit.equation, "x*y - z")

    def test_close_ends_the_process_in_good_order(self) -> None:
        self.plugin.close()
        self.assertEqual(self.plugin._process.returncode, 0)

    def test_dead_plugin(self) -> None:
        self.plugin._process.terminate()
        self.plugin._process.wait()
        with self.assertRaisesRegex(PluginError, "has ended"):
            self.equations(SADDLE)


class Start(unittest.TestCase):
    def test_wrong_programs(self) -> None:
        with tempfile.TemporaryDirectory() as folder:
            program = Path(folder, "program")
            with self.assertRaisesRegex(PluginError, "cannot start"):
                Plugin(str(program))
            for line, complaint in [
                ("hello", "did not start as"),
                (f"1|2|unix|{folder}/socket|grpc|", "speaks version 2"),
            ]:
                program.write_text(f"#!{sys.executable}\nprint({line!r})\n")
                program.chmod(0o700)
                with self.assertRaisesRegex(PluginError, complaint):
                    Plugin(str(program))
