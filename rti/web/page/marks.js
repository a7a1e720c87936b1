// The shape and colour of each class. Outlines span -1 to 1, and serve both canvas and SVG.
import { svg } from "./dom.js";

const circle = (r) => `M${-r} 0a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0z`;

const OUTLINES = [
  circle(1),
  circle(1) + circle(0.55),
  "M0 -.9L.95 .75H-.95z",
  "M0 -.8L.8 0L0 .8L-.8 0z",
  "M-.3 -.9h.6v.6h.6v.6h-.6v.6h-.6v-.6h-.6v-.6h.6z",
  "M-.65 -.65h1.3v1.3h-1.3z",
  "M0 -1L.28 -.28L1 0L.28 .28L0 1L-.28 .28L-1 0L-.28 -.28z",
  "M0 .9L.95 -.75H-.95z",
];
// One fewer than the outlines, so that 56 classes all differ.
const COLOURS = 7;

const mark = (outline, colour) => ({ outline, path: new Path2D(outline), colour });

export const nthMark = (n) => mark(OUTLINES[n % OUTLINES.length], `--mark-${n % COLOURS}`);

// For a class that fills its cells.
export const GROUND = mark("M-.85 -.85h1.7v1.7h-1.7z", "--ground");

export const markIcon = (shown) => shown &&
  svg("svg", { class: "mark", viewBox: "-1.1 -1.1 2.2 2.2" },
    svg("path", { d: shown.outline, style: `fill: var(${shown.colour})` }));
