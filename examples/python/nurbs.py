#!/usr/bin/env python3
"""Sends a NURBS surface to the mubasis plugin, prints its μ-basis and equation, and saves its GLB."""

import argparse
import sys
from pathlib import Path

from mubasis_host import Plugin, PluginError, pb


def quarter_torus() -> pb.NurbsSurface:
    """Returns a quarter of a tube of radius 1, turned a quarter of the way round a circle of radius 3."""
    # With the weights 1, 1, 2 these points give a quarter circle exactly; the usual √2/2 must be rounded.
    arc = [(1, 0, 1), (1, 1, 1), (0, 1, 2)]
    surface = pb.NurbsSurface(
        name="torus", degree_u=2, degree_v=2, knots_u=[0, 0, 0, 1, 1, 1], knots_v=[0, 0, 0, 1, 1, 1]
    )
    for x, y, weight_u in arc:
        for out, z, weight_v in arc:
            surface.points.extend([(3 + out) * x, (3 + out) * y, z])
            surface.weights.append(weight_u * weight_v)
    return surface


def show(record: pb.Record) -> None:
    print(record.name)
    if record.HasField("error"):
        raise PluginError(f"{record.error.code}: {record.error.message}")
    print(f"  equation of degree {record.implicit.degree}: {record.implicit.equation} = 0")
    for degree, vector in zip(record.basis.degrees, record.basis.vectors, strict=True):
        print(f"  basis vector of degree {degree}: ({', '.join(vector.entries)})")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("output", type=Path, help="the GLB file to write")
    parser.add_argument("--plugin", help="the plugin program (default: mubasis-plugin or mubasis on the PATH)")
    arguments = parser.parse_args()

    source = pb.Source(nurbs=pb.NurbsSurfaces(surfaces=[quarter_torus()]))
    with Plugin(arguments.plugin) as plugin:
        for record in plugin.solve(
            pb.SolveRequest(source=source, basis=pb.BasisOptions(), implicit=pb.ImplicitOptions())
        ):
            show(record)
        glb = plugin.mesh(pb.MeshRequest(source=source))
    arguments.output.write_bytes(glb.data)
    print(f"wrote {arguments.output}")


if __name__ == "__main__":
    try:
        main()
    except (PluginError, OSError) as error:
        sys.exit(str(error))
