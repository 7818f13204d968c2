// Times Open CASCADE's GeomConvert_ApproxCurve with C1 joints. Arguments: DEGREE TOLERANCE.
// `programs.rs` describes what it reads and prints.
#include <GeomConvert_ApproxCurve.hxx>
#include <Geom_BSplineCurve.hxx>
#include <algorithm>
#include <chrono>
#include <iostream>
#include <map>
#include <string>
#include <utility>
#include <vector>

namespace {

using Curve = opencascade::handle<Geom_BSplineCurve>;
constexpr int kMaxSegments = 10000;

// A null handle stands for a curve that Open CASCADE refuses.
Curve ReadCurve(int dimension, int degree, int count) {
  std::map<double, int> multiplicity;
  for (int left = count + degree + 1; left > 0; --left) {
    double knot = 0;
    std::cin >> knot;
    ++multiplicity[knot];
  }
  TColgp_Array1OfPnt poles(1, count);
  TColStd_Array1OfReal weights(1, count);
  for (int pole = 1; pole <= count; ++pole) {
    gp_XYZ at;
    for (int axis = 1; axis <= dimension; ++axis) std::cin >> at.ChangeCoord(axis);
    std::cin >> weights(pole);
    poles(pole) = at;
  }
  const int distinct = static_cast<int>(multiplicity.size());
  TColStd_Array1OfReal knots(1, distinct);
  TColStd_Array1OfInteger repeats(1, distinct);
  int index = 0;
  for (const auto &[knot, times] : multiplicity) {
    knots(++index) = knot;
    repeats(index) = times;
  }
  try {
    return new Geom_BSplineCurve(poles, weights, knots, repeats, degree);
  } catch (const Standard_Failure &) {
    return {};
  }
}

Curve Approximate(const Curve &source, int degree, double tolerance) {
  if (source.IsNull()) return {};
  try {
    const GeomConvert_ApproxCurve approximation(source, tolerance, GeomAbs_C1, kMaxSegments, degree);
    return approximation.HasResult() ? approximation.Curve() : Curve();
  } catch (const Standard_Failure &) {
    return {};
  }
}

void PrintSpline(const Curve &curve, int dimension) {
  std::cout << R"({"degree":)" << curve->Degree() << R"(,"knots":)";
  char before = '[';
  for (const double knot : curve->KnotSequence()) std::cout << std::exchange(before, ',') << knot;
  std::cout << R"(],"points":)";
  before = '[';
  for (const gp_Pnt &pole : curve->Poles()) {
    std::cout << std::exchange(before, ',');
    for (int axis = 1; axis <= dimension; ++axis) std::cout << (axis == 1 ? '[' : ',') << pole.Coord(axis);
    std::cout << ']';
  }
  std::cout << "]}";
}

}  // namespace

int main(int count, char *arguments[]) {
  if (count != 3) return 2;
  const int degree = std::stoi(arguments[1]);
  const double tolerance = std::stod(arguments[2]);
  std::vector<Curve> sources;
  std::vector<int> dimensions;
  for (int dimension = 0, own_degree = 0, points = 0; std::cin >> dimension >> own_degree >> points;) {
    sources.push_back(ReadCurve(dimension, own_degree, points));
    dimensions.push_back(dimension);
  }

  std::vector<Curve> results(sources.size());
  auto least = std::chrono::duration<double>::max();
  for (int round = 0; round < 3; ++round) {
    const auto began = std::chrono::steady_clock::now();
    std::transform(sources.begin(), sources.end(), results.begin(),
                   [&](const Curve &source) { return Approximate(source, degree, tolerance); });
    least = std::min<std::chrono::duration<double>>(least, std::chrono::steady_clock::now() - began);
  }

  std::cout.precision(17);
  std::cout << least.count() << '\n';
  for (std::size_t index = 0; index < results.size(); ++index) {
    if (!results[index].IsNull()) PrintSpline(results[index], dimensions[index]);
    std::cout << '\n';
  }
}
