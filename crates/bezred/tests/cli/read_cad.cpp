// Prints the edges that Open CASCADE finds in a STEP or IGES file, as JSON Lines in millimetres.

#include <BRep_Tool.hxx>
#include <Geom_BSplineCurve.hxx>
#include <IGESControl_Reader.hxx>
#include <Interface_CheckIterator.hxx>
#include <Message.hxx>
#include <Message_Messenger.hxx>
#include <STEPControl_Reader.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <XSControl_WorkSession.hxx>

#include <cstdio>
#include <string>

static void print(const Geom_BSplineCurve &curve, double first, double last) {
  std::printf("{\"range\": [%.17g, %.17g], \"degree\": %d, \"knots\": [", first, last, curve.Degree());
  const TColStd_Array1OfReal &knots = curve.KnotSequence();
  for (int i = knots.Lower(); i <= knots.Upper(); ++i)
    std::printf("%s%.17g", i > knots.Lower() ? "," : "", knots(i));
  std::printf("], \"weights\": [");
  for (int i = 1; i <= curve.NbPoles(); ++i)
    std::printf("%s%.17g", i > 1 ? "," : "", curve.Weight(i));
  std::printf("], \"points\": [");
  for (int i = 1; i <= curve.NbPoles(); ++i)
    std::printf("%s[%.17g,%.17g,%.17g]", i > 1 ? "," : "", curve.Pole(i).X(), curve.Pole(i).Y(), curve.Pole(i).Z());
  std::printf("]}\n");
}

static int list(XSControl_Reader &&reader, const char *path) {
  if (reader.ReadFile(path) != IFSelect_RetDone || !reader.WS()->ModelCheckList().IsEmpty(true))
    return 1;
  reader.TransferRoots();
  for (TopExp_Explorer edges(reader.OneShape(), TopAbs_EDGE); edges.More(); edges.Next()) {
    double first = 0, last = 0;
    auto curve = Handle(Geom_BSplineCurve)::DownCast(BRep_Tool::Curve(TopoDS::Edge(edges.Current()), first, last));
    if (curve.IsNull())
      return 1;
    if (curve->IsPeriodic())
      curve->SetNotPeriodic();
    print(*curve, first, last);
  }
  return 0;
}

int main(int count, char **arguments) {
  if (count != 3)
    return 2;
  Message::DefaultMessenger()->ChangePrinters().Clear();
  if (std::string(arguments[1]) == "step")
    return list(STEPControl_Reader(), arguments[2]);
  return list(IGESControl_Reader(), arguments[2]);
}
