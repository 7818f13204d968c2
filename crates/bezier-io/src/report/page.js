// The tables, the error plot and the controls. Users' text only ever goes into textContent.
const element = id => document.getElementById(id);
const data = JSON.parse(element("data").textContent);
const view = new View(element("view"), data.curves, data.openEnds.map(([place]) => place), data.yDown);
const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
const figure = x => x === null ? "∞" : x === 0 ? "0" : x < 1e-3 || x >= 1e5 ? x.toExponential(2) : String(Number(x.toPrecision(3)));

function addRow(body, cells) {
  const row = body.appendChild(document.createElement("tr"));
  for (const text of cells) Object.assign(row.appendChild(document.createElement("td")), { textContent: text, title: text });
  return row;
}

function plot(curve) {
  const { pen, width, height } = prepare(element("plot"));
  if (!curve || !curve.result.length) return;
  const [left, right, top, bottom] = [72, width - 20, 22, height - 26];
  const [start, end] = [curve.result[0][0], curve.result[curve.result.length - 1][1]];
  const ceiling = Math.max(curve.bound, curve.tolerance) || 1;
  const x = t => left + (right - left) * (t - start) / (end - start), y = error => bottom - (bottom - top) * error / ceiling;
  const line = (colour, dashes, points) => {
    pen.beginPath();
    pen.setLineDash(dashes);
    pen.strokeStyle = pen.fillStyle = colour;
    points.forEach(point => pen.lineTo(...point));
    pen.stroke();
  };
  const label = (text, align, ...at) => { pen.textAlign = align; pen.fillText(text, ...at); };
  if (curve.result.length < 300) curve.result.forEach(([t]) => line("#e1e5ea", [], [[x(t), top], [x(t), bottom]]));
  line("#4a5565", [], [[left, top], [left, bottom], [right, bottom]]);
  label("0", "right", left - 6, bottom + 4);
  label(figure(ceiling), "right", left - 6, top + 4);
  label(`t = ${figure(start)}`, "left", left, bottom + 16);
  label(`t = ${figure(end)}`, "right", right, bottom + 16);
  line("#4a5565", [2, 4], [[left, y(curve.bound)], [right, y(curve.bound)]]);
  label(`proven bound ${figure(curve.bound)}`, "left", left + 6, y(curve.bound) - 6);
  if (curve.tolerance !== null) {
    line("#c22525", [7, 4], [[left, y(curve.tolerance)], [right, y(curve.tolerance)]]);
    label(`tolerance ${figure(curve.tolerance)}`, "right", right, y(curve.tolerance) - 6);
  }
  pen.lineWidth = 1.5;
  line(RESULT, [], curve.profile.map(([t, share]) => [x(t), y(share * curve.bound)]));
}

function redraw() {
  view.draw({ joints: element("joints").checked, polygons: element("polygons").checked });
}

let redrawPending = false;
function redrawSoon() {
  if (!redrawPending) requestAnimationFrame(() => { redrawPending = false; redraw(); });
  redrawPending = true;
}

function choose(curve, { zoom }) {
  if (!curve) return;
  view.chosen?.row.classList.remove("selected");
  view.chosen = curve;
  curve.row.classList.add("selected");
  curve.row.scrollIntoView({ block: "nearest" });
  element("caption").textContent = `${curve.polygon ? `${counted(curve.polygon.length / Math.max(2, curve.dimension), "control point")}. ` : ""}Sampled error along ${curve.id}`;
  if (zoom) view.fit([curve]);
  plot(curve);
  redraw();
}

function showAll() {
  view.fit(data.curves);
  redraw();
}

document.title = `${data.title} – bezred report`;
element("title").textContent = data.title;
element("summary").textContent = `${counted(data.total, "curve")}, ${data.failed.toLocaleString("en")} failed, ${counted(data.segments, "segment")}`
  + (data.curves.length ? `, largest error bound ${figure(data.curves[0].bound)}` : "");
if (data.curves.length < data.total - data.failed) {
  element("note").textContent = `Showing the worst ${data.curves.length.toLocaleString("en")} of ${counted(data.total - data.failed, "curve")}.`;
}
function list(id, noun, total, rows) {
  element(id).hidden = !total;
  element(id).querySelector("h2").textContent = counted(total, noun) + (rows.length < total ? `; the first ${rows.length.toLocaleString("en")}:` : "");
  return rows.map(cells => addRow(element(id).querySelector("tbody"), cells));
}
list("failures", "failure", data.failed, data.failures);
list("open", "open end", data.open, data.openEnds.map(([, text]) => [text])).forEach((row, i) => {
  row.onclick = () => { view.centre = view.axes.map(axis => view.marks[i][axis]); redraw(); };
});
for (const curve of data.curves) {
  curve.row = addRow(element("curves").tBodies[0], [curve.id, curve.layer ?? "", curve.result.length, figure(curve.bound)]);
  curve.row.onclick = () => choose(curve, { zoom: true });
}

let drag = null;
view.canvas.onpointerdown = event => { drag = { x: event.clientX, y: event.clientY, travel: 0 }; };
window.onpointermove = event => {
  if (!drag) return;
  const [dx, dy] = [event.clientX - drag.x, event.clientY - drag.y];
  drag = { x: event.clientX, y: event.clientY, travel: drag.travel + Math.hypot(dx, dy) };
  view.pan(dx, dy);
  redrawSoon();
};
const onCanvas = event => { const box = view.canvas.getBoundingClientRect(); return [event.clientX - box.left, event.clientY - box.top]; };
window.onpointerup = event => {
  if (drag && drag.travel < 4) choose(view.nearest(...onCanvas(event)), { zoom: false });
  drag = null;
};
view.canvas.addEventListener("wheel", event => {
  event.preventDefault();
  view.zoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.002)), ...onCanvas(event));
  redrawSoon();
}, { passive: false });
window.onkeydown = event => {
  const step = event.target.tagName !== "SELECT" && { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (!step) return;
  event.preventDefault();
  choose(data.curves[data.curves.indexOf(view.chosen) + step], { zoom: true });
};
window.onresize = () => { plot(view.chosen); redraw(); };
element("joints").onchange = element("polygons").onchange = redraw;
element("all").onclick = showAll;
element("plane").hidden = data.curves.every(curve => curve.dimension < 3);
element("plane").onchange = event => { view.axes = [...event.target.value].map(Number); showAll(); };
view.fit(data.curves);
choose(data.curves[0], { zoom: false });
