// Times Open CASCADE on the Bézier patches, rays and points that main.go writes to standard input.
// For each set of queries it prints the seconds taken, then one line of distances for each query.
//
// Every object is built once and reused, and a box around each patch spares it the queries that
// cannot concern it. A first pass, which is not timed, fills the objects' caches.

#include <BRepBuilderAPI_MakeFace.hxx>
#include <Bnd_Box.hxx>
#include <GeomAPI_ProjectPointOnSurf.hxx>
#include <Geom_BezierSurface.hxx>
#include <IntCurvesFace_Intersector.hxx>
#include <TColStd_Array2OfReal.hxx>
#include <TColgp_Array2OfPnt.hxx>
#include <TopoDS_Face.hxx>
#include <gp_Lin.hxx>

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <iostream>
#include <memory>
#include <string>
#include <vector>

namespace {

constexpr double tolerance = 1e-7;  // Precision::Confusion()

struct Patch {
  Bnd_Box box;
  std::unique_ptr<IntCurvesFace_Intersector> intersector;
  std::unique_ptr<GeomAPI_ProjectPointOnSurf> projector;
};

using Distances = std::vector<double>;

gp_XYZ readXYZ() {
  double x, y, z;
  std::cin >> x >> y >> z;
  return {x, y, z};
}

Patch readPatch() {
  int rows, columns;
  std::cin >> rows >> columns;
  TColgp_Array2OfPnt poles(1, rows, 1, columns);
  TColStd_Array2OfReal weights(1, rows, 1, columns);
  Patch patch;
  for (int i = 1; i <= rows; i++) {
    for (int j = 1; j <= columns; j++) {
      poles(i, j) = readXYZ();
      std::cin >> weights(i, j);
      patch.box.Add(poles(i, j));
    }
  }
  patch.box.Enlarge(tolerance);
  Handle(Geom_Surface) surface = new Geom_BezierSurface(poles, weights);
  patch.intersector = std::make_unique<IntCurvesFace_Intersector>(BRepBuilderAPI_MakeFace(surface, tolerance).Face(), tolerance);
  patch.projector = std::make_unique<GeomAPI_ProjectPointOnSurf>();
  patch.projector->Init(surface, 0, 1, 0, 1, tolerance);
  patch.projector->SetExtremaFlag(Extrema_ExtFlag_MIN);
  return patch;
}

Distances intersect(std::vector<Patch>& patches, const gp_Lin& ray) {
  Distances distances;
  for (Patch& patch : patches) {
    if (patch.box.IsOut(ray)) continue;
    patch.intersector->Perform(ray, 0, 1e100);
    for (int i = 1; patch.intersector->IsDone() && i <= patch.intersector->NbPnt(); i++) {
      distances.push_back(patch.intersector->WParameter(i));
    }
  }
  std::sort(distances.begin(), distances.end());
  return distances;
}

Distances project(std::vector<Patch>& patches, const gp_Pnt& point) {
  Bnd_Box at;
  at.Add(point);
  std::vector<std::pair<double, Patch*>> order;
  for (Patch& patch : patches) order.emplace_back(patch.box.Distance(at), &patch);
  std::sort(order.begin(), order.end());
  Distances nearest;
  for (auto [bound, patch] : order) {
    if (!nearest.empty() && bound > nearest[0]) break;
    patch->projector->Perform(point);
    if (patch->projector->NbPoints() > 0 && (nearest.empty() || patch->projector->LowerDistance() < nearest[0])) {
      nearest = {patch->projector->LowerDistance()};
    }
  }
  return nearest;
}

template <class Query, class Answer>
void run(std::vector<Patch>& patches, const std::vector<Query>& queries, Answer answer) {
  std::vector<Distances> results(queries.size());
  for (size_t i = 0; i < queries.size() / 10; i++) answer(patches, queries[i]);
  auto start = std::chrono::steady_clock::now();
  for (size_t i = 0; i < queries.size(); i++) results[i] = answer(patches, queries[i]);
  std::printf("%.9f\n", std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
  for (const Distances& distances : results) {
    for (double distance : distances) std::printf("%.17g ", distance);
    std::printf("\n");
  }
}

}  // namespace

int main() {
  size_t count;
  std::cin >> count;
  std::vector<Patch> patches;
  while (patches.size() < count) patches.push_back(readPatch());
  for (std::string kind; std::cin >> kind >> count;) {
    std::vector<gp_Lin> rays;
    std::vector<gp_Pnt> points;
    while (points.size() < count) {
      points.emplace_back(readXYZ());
      if (kind == "rays") rays.emplace_back(points.back(), gp_Dir(readXYZ()));
    }
    if (kind == "rays") {
      run(patches, rays, intersect);
    } else {
      run(patches, points, project);
    }
  }
}
