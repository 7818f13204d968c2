// Times Open CASCADE's GeomConvert_ApproxCurve with C1 joints. Arguments: DEGREE TOLERANCE.
// In: per curve its degree, its point count, all knots, and x y z weight per point.
// Out: the least seconds of three runs, then a line per curve with each segment's points and a ';'.
#include <GeomConvert_ApproxCurve.hxx>
#include <GeomConvert_BSplineCurveToBezierCurve.hxx>
#include <Geom_BSplineCurve.hxx>
#include <Geom_BezierCurve.hxx>
#include <algorithm>
#include <chrono>
#include <iostream>
#include <map>
#include <string>
#include <vector>

namespace {

using Curve = opencascade::handle<Geom_BSplineCurve>;
constexpr int kMaxSegments = 10000;

// A null handle stands for a curve that Open CASCADE refuses.
Curve ReadCurve(int degree, int count) {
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
    std::cin >> at.ChangeCoord(1) >> at.ChangeCoord(2) >> at.ChangeCoord(3) >> weights(pole);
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

void PrintSegments(const Curve &curve) {
  GeomConvert_BSplineCurveToBezierCurve converter(curve);
  for (int arc = 1; arc <= converter.NbArcs(); ++arc) {
    const auto segment = converter.Arc(arc);
    for (const gp_Pnt &pole : segment->Poles()) {
      std::cout << pole.X() << ' ' << pole.Y() << ' ' << pole.Z() << ' ';
    }
    std::cout << ';';
  }
}

}  // namespace

int main(int count, char *arguments[]) {
  if (count != 3) return 2;
  const int degree = std::stoi(arguments[1]);
  const double tolerance = std::stod(arguments[2]);
  std::vector<Curve> sources;
  for (int own_degree = 0, points = 0; std::cin >> own_degree >> points;) {
    sources.push_back(ReadCurve(own_degree, points));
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
  for (const Curve &result : results) {
    if (!result.IsNull()) PrintSegments(result);
    std::cout << '\n';
  }
}
