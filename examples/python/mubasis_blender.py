"""A Blender add-on that imports what mubasis reads: formulas, patch files, STEP and IGES."""

# Blender reads its properties from annotations that are calls, which are no types.
# mypy: disable-error-code="valid-type, misc"

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, ClassVar

import bpy
from bpy.props import BoolProperty, EnumProperty, FloatProperty, StringProperty
from bpy_extras.io_utils import ImportHelper

from mubasis_host import Plugin, PluginError, pb

bl_info = {
    "name": "mubasis: formulas, STEP and IGES",
    "description": "Import rational surfaces and CAD models, with their implicit equations",
    "location": "File > Import, and Add > Mesh",
    "category": "Import-Export",
    "blender": (3, 4, 0),
    "version": (0, 1, 0),
}

# Blender's text editor crawls on long lines.
TERMS_PER_LINE = 8
MAX_WARNINGS = 10


class Preferences(bpy.types.AddonPreferences):
    bl_idname = __name__

    program: StringProperty(
        name="Plugin", subtype="FILE_PATH", description="The mubasis program, if it is not on the PATH"
    )

    def draw(self, _context: Any) -> None:
        self.layout.prop(self, "program")


class Importer:
    """What the two operators share."""

    bl_options: ClassVar[set[str]] = {"REGISTER", "UNDO"}
    report: Any

    tolerance: FloatProperty(
        name="Tolerance",
        min=0,
        precision=4,
        description="Chord error in model units, which are millimetres for STEP and IGES. 0 chooses one",
    )
    equations: BoolProperty(name="Equations", description="Also write each surface's implicit equation to a text block")

    def load(self, context: Any, source: pb.Source, up: str = "z") -> set[str]:
        program = bpy.path.abspath(context.preferences.addons[__name__].preferences.program)
        try:
            with Plugin(program) as plugin:
                glb = plugin.mesh(
                    pb.MeshRequest(source=source, up=up, options=pb.MeshOptions(tolerance=self.tolerance))
                )
                records = (
                    list(plugin.solve(pb.SolveRequest(source=source, implicit=pb.ImplicitOptions())))
                    if self.equations
                    else []
                )
        except PluginError as error:
            self.report({"ERROR"}, str(error))
            return {"CANCELLED"}
        if not glb.data:
            self.report({"ERROR"}, "\n".join(map(failure, glb.failures[:MAX_WARNINGS])))
            return {"CANCELLED"}
        import_glb(glb.data)
        if records:
            bpy.data.texts.new(f"{Path(source.name).stem} equations").from_string("\n".join(map(equation, records)))
        for record in glb.failures[:MAX_WARNINGS]:
            self.report({"WARNING"}, failure(record))
        if glb.failures:
            self.report({"WARNING"}, f"Faces missing from the import: {len(glb.failures)}")
        return {"FINISHED"}


class ImportFile(bpy.types.Operator, ImportHelper, Importer):
    """Import a formula, patch, STEP or IGES file"""

    bl_idname = "import_scene.mubasis"
    bl_label = "Import with mubasis"

    filter_glob: StringProperty(
        default="*.surf;*.stp;*.step;*.igs;*.iges;*.bpt;*.bez;*.json;*.jsonl;*.txt", options={"HIDDEN"}
    )
    up: EnumProperty(name="Up", items=[(axis, axis.upper(), f"The model's {axis} axis points up") for axis in "zyx"])

    def execute(self, context: Any) -> set[str]:
        path = Path(bpy.path.abspath(self.filepath))
        return self.load(context, pb.Source(name=path.name, path=str(path)), self.up)


class AddFormula(bpy.types.Operator, Importer):
    """Add a surface given by a formula"""

    bl_idname = "mesh.mubasis_formula"
    bl_label = "Formula Surface"

    formula: StringProperty(
        name="Formula",
        default="x = s; y = t; z = s*t; s = -1 .. 1; t = -1 .. 1",
        description="Definitions of x, y and z and the ranges of the two parameters, separated by semicolons",
    )

    def execute(self, context: Any) -> set[str]:
        return self.load(context, pb.Source(name="formula", formula=self.formula.replace(";", "\n")))


def failure(record: pb.Record) -> str:
    return f"{record.name}: {record.error.code}: {record.error.message}"


def equation(record: pb.Record) -> str:
    if record.HasField("error"):
        return f"# {failure(record)}\n"
    words = record.implicit.equation.split(" ")
    lines = (" ".join(words[i : i + 2 * TERMS_PER_LINE]) for i in range(0, len(words), 2 * TERMS_PER_LINE))
    return f"# {record.name}, degree {record.implicit.degree}\n" + "\n".join(lines) + " = 0\n"


def import_glb(data: bytes) -> None:
    with tempfile.TemporaryDirectory() as folder, numpy_bool():
        path = Path(folder, "model.glb")
        path.write_bytes(data)
        bpy.ops.import_scene.gltf(filepath=str(path), merge_vertices=True)


@contextmanager
def numpy_bool() -> Iterator[None]:
    """Lends NumPy 1.24 to 1.26 the name `bool`, without which Blender 3.4 cannot import glTF."""
    import numpy

    names = vars(numpy)
    lent = "bool" not in names
    names.setdefault("bool", bool)
    try:
        yield
    finally:
        if lent:
            del names["bool"]


def import_menu(menu: Any, _context: Any) -> None:
    menu.layout.operator(ImportFile.bl_idname, text="Formula, STEP or IGES (mubasis)")


def add_menu(menu: Any, _context: Any) -> None:
    menu.layout.operator(AddFormula.bl_idname, icon="SURFACE_NSURFACE")


CLASSES = (Preferences, ImportFile, AddFormula)


def register() -> None:
    for cls in CLASSES:
        bpy.utils.register_class(cls)
    bpy.types.TOPBAR_MT_file_import.append(import_menu)
    bpy.types.VIEW3D_MT_mesh_add.append(add_menu)


def unregister() -> None:
    bpy.types.VIEW3D_MT_mesh_add.remove(add_menu)
    bpy.types.TOPBAR_MT_file_import.remove(import_menu)
    for cls in CLASSES:
        bpy.utils.unregister_class(cls)
