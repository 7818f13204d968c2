"use strict";
// The picture: curves evaluated afresh at every zoom, so that they stay exact.
const SOURCE = "#f3c187", RESULT = "#1259b8", POLYGON = "#8592a6", MARK = "#c22525";

/** A context in CSS pixels on a cleared canvas. */
function prepare(canvas) {
  const ratio = window.devicePixelRatio || 1, { clientWidth: width, clientHeight: height } = canvas;
  canvas.width = width * ratio;
  canvas.height = height * ratio;
  const pen = canvas.getContext("2d");
  pen.scale(ratio, ratio);
  pen.lineJoin = pen.lineCap = "round";
  pen.font = "12px system-ui, sans-serif";
  return { pen, width, height };
}

/** The two halves of a polygon of weighted points [x·w, y·w, w]. */
function halve(points) {
  const left = [], right = [];
  for (let row = points; row.length; row = row.slice(1).map((p, i) => p.map((x, k) => (x + row[i][k]) / 2))) {
    left.push(row[0]);
    right.push(row[row.length - 1]);
  }
  return [left, right.reverse()];
}

function distanceToChord([x, y], [ax, ay], [bx, by]) {
  const dx = bx - ax, dy = by - ay, along = ((x - ax) * dx + (y - ay) * dy) / (dx * dx + dy * dy) || 0;
  const share = Math.min(1, Math.max(0, along));
  return Math.hypot(x - ax - share * dx, y - ay - share * dy);
}

class View {
  constructor(canvas, curves, marks, yDown) {
    Object.assign(this, { canvas, curves, marks, axes: [0, 1], down: yDown ? 1 : -1, centre: [0, 0], scale: 1, chosen: null });
  }

  /** A span's control points in the plane; a scalar function is drawn against its parameter. */
  polygon([start, end, coordinates], dimension) {
    const count = coordinates.length / dimension;
    return Array.from({ length: count }, (_, i) => dimension === 1
      ? [start + (end - start) * i / Math.max(1, count - 1), coordinates[i]]
      : this.axes.map(axis => axis < dimension ? coordinates[i * dimension + axis] : 0));
  }

  onScreen(span, dimension) {
    return this.toScreen(this.polygon(span, dimension));
  }

  toScreen(points) {
    return points.map(([x, y]) =>
      [this.width / 2 + (x - this.centre[0]) * this.scale, this.height / 2 + this.down * (y - this.centre[1]) * this.scale]);
  }

  /** A B-spline's one polygon, or else one for each segment. */
  controlPolygons({ polygon, result, dimension }) {
    return polygon ? [this.polygon([0, 1, polygon], Math.max(2, dimension))] : result.map(span => this.polygon(span, dimension));
  }

  measure() {
    this.width = this.canvas.clientWidth;
    this.height = this.canvas.clientHeight;
  }

  fit(curves) {
    const low = [Infinity, Infinity], high = [-Infinity, -Infinity];
    for (const curve of curves) for (const point of this.controlPolygons(curve).flat()) {
      point.forEach((x, k) => { low[k] = Math.min(low[k], x); high[k] = Math.max(high[k], x); });
    }
    if (!curves.length) return;
    this.measure();
    const scale = 0.9 * Math.min(this.width / (high[0] - low[0]), this.height / (high[1] - low[1]));
    this.centre = low.map((x, k) => (x + high[k]) / 2);
    this.scale = Number.isFinite(scale) && scale > 0 ? scale : 1;
  }

  pan(dx, dy) {
    this.centre = [this.centre[0] - dx / this.scale, this.centre[1] - this.down * dy / this.scale];
  }

  /** Zooms about a point of the canvas, as far as doubles can resolve. */
  zoom(factor, x, y) {
    if (factor > 1 && this.scale * Math.hypot(...this.centre) > 1e15) return;
    this.pan(this.width / 2 - x, this.height / 2 - y);
    this.scale *= factor;
    this.pan(x - this.width / 2, y - this.height / 2);
  }

  /** Calls `chord` along the visible parts of some spans, to a fifth of a pixel. */
  trace(spans, dimension, chord) {
    const follow = (weighted, depth) => {
      const points = weighted.map(([x, y, w]) => [x / w, y / w]), first = points[0], last = points[points.length - 1];
      const bounded = weighted.every(p => p[2] * weighted[0][2] > 0);
      const outside = (k, size) => points.every(p => p[k] < -9) || points.every(p => p[k] > size + 9);
      if (bounded && (outside(0, this.width) || outside(1, this.height))) return;
      const short = Math.hypot(last[0] - first[0], last[1] - first[1]) < 1e4;
      if (depth > 60 || !Number.isFinite(first[0] + first[1] + last[0] + last[1])) return;
      if (bounded && short && points.every(p => distanceToChord(p, first, last) < 0.2)) chord(first, last);
      else halve(weighted).forEach(half => follow(half, depth + 1));
    };
    for (const span of spans) {
      follow(this.onScreen(span, dimension).map(([x, y], i) => { const w = span[3] ? span[3][i] : 1; return [x * w, y * w, w]; }), 0);
    }
  }

  nearest(x, y) {
    let best = null, nearest = 10;
    for (const curve of this.curves) this.trace(curve.result, curve.dimension, (a, b) => {
      const distance = distanceToChord([x, y], a, b);
      if (distance < nearest) [best, nearest] = [curve, distance];
    });
    return best;
  }

  draw({ joints, polygons }) {
    this.measure();
    const { pen } = prepare(this.canvas);
    const stroke = (curves, side, colour, width) => {
      Object.assign(pen, { strokeStyle: colour, lineWidth: width });
      for (const curve of curves) {
        pen.beginPath();
        this.trace(curve[side], curve.dimension, (a, b) => { pen.moveTo(...a); pen.lineTo(...b); });
        pen.stroke();
      }
    };
    const chosen = this.chosen ? [this.chosen] : [], marked = this.curves.length > 200 ? chosen : this.curves;
    const eachPolygon = (curves, side, visit) => curves.forEach(curve => curve[side].forEach(span => visit(this.onScreen(span, curve.dimension))));
    stroke(this.curves, "source", SOURCE, this.curves.length > 200 ? 2.5 : 5);
    stroke(chosen, "source", "#f09a36", 6);
    if (polygons) {
      Object.assign(pen, { strokeStyle: POLYGON, lineWidth: 0.75 });
      marked.flatMap(curve => this.controlPolygons(curve)).map(points => this.toScreen(points)).forEach(points => {
        pen.beginPath();
        points.forEach(p => pen.lineTo(...p));
        points.slice(1, -1).forEach(([x, y]) => pen.rect(x - 1.5, y - 1.5, 3, 3));
        pen.stroke();
      });
    }
    stroke(this.curves, "result", RESULT, 1);
    stroke(chosen, "result", RESULT, 2);
    if (joints) {
      Object.assign(pen, { strokeStyle: RESULT, fillStyle: "#fff", lineWidth: 1.25 });
      eachPolygon(marked, "result", points => [points[0], points[points.length - 1]].forEach(p => {
        pen.beginPath();
        pen.arc(...p, 2.75, 0, 2 * Math.PI);
        pen.fill();
        pen.stroke();
      }));
    }
    Object.assign(pen, { strokeStyle: MARK, lineWidth: 2 });
    for (const place of this.marks) {
      pen.beginPath();
      pen.arc(...this.onScreen([0, 1, place], 3)[0], 8, 0, 2 * Math.PI);
      pen.stroke();
    }
    const length = 10 ** Math.floor(Math.log10(160 / this.scale));
    pen.fillStyle = "#4a5565";
    pen.fillRect(16, this.height - 12, length * this.scale, 2);
    pen.fillText(String(Number(length.toPrecision(1))), 16, this.height - 18);
  }
}
