// Drawing one frame of the map.
import { precise } from "./dom.js";
import { GROUND } from "./marks.js";

const TICK_PIXELS = 70;
const SMALLEST_CELL = 5;

// Round numbers between two values, far enough apart to be labelled.
function ticks(from, to, scale, least) {
  const rough = Math.max(TICK_PIXELS / scale, least);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((each) => each * power >= rough);
  const first = Math.ceil(Math.min(from, to) / step);
  const count = Math.min(Math.floor(Math.max(from, to) / step) - first + 1, 200);
  return Array.from({ length: count || 0 }, (_, i) => (first + i) * step);
}

function paintBoard(pen, { camera, box, cells }, colour) {
  const clamp = (pixel, size) => Math.min(Math.max(pixel, 0), size);
  const xs = cells ? [box.left, box.right].map((x) => camera.screenX(x)) : [0, camera.width];
  const ys = cells ? [box.low, box.high].map((y) => camera.screenY(y)) : [0, camera.height];
  const [left, right] = xs.map((x) => clamp(x, camera.width));
  const [top, bottom] = ys.map((y) => clamp(y, camera.height));
  const labelsX = ticks(camera.worldX(left), camera.worldX(right), camera.scale, cells ? 1 : 0);
  const labelsY = ticks(camera.worldY(top), camera.worldY(bottom), camera.scale, cells ? 1 : 0);
  pen.fillStyle = colour("--board");
  pen.fillRect(left, top, right - left, bottom - top);

  const borders = (from, to) => Array.from({ length: Math.max(0, Math.ceil(to - from)) },
    (_, i) => Math.round(from) + i + 0.5).filter((each) => each < to);
  const ruled = cells && camera.scale >= SMALLEST_CELL;
  pen.fillStyle = colour("--rule");
  for (const x of ruled ? borders(camera.worldX(left), camera.worldX(right)) : labelsX)
    pen.fillRect(Math.round(camera.screenX(x) - 0.5), top, 1, bottom - top);
  for (const y of ruled ? borders(camera.worldY(top), camera.worldY(bottom)) : labelsY)
    pen.fillRect(left, Math.round(camera.screenY(y) - 0.5), right - left, 1);
  pen.strokeStyle = colour("--line");
  pen.lineWidth = 1;
  pen.strokeRect(Math.round(left) + 0.5, Math.round(top) + 0.5,
    Math.round(right) - Math.round(left) - 1, Math.round(bottom) - Math.round(top) - 1);
  return { left, bottom, labelsX, labelsY };
}

// Beside the board if there is room, and otherwise on it.
function paintLabels(pen, camera, { left, bottom, labelsX, labelsY }, colour) {
  pen.font = `10px ${getComputedStyle(pen.canvas).fontFamily}`;
  pen.fillStyle = colour("--quiet");
  pen.textBaseline = "middle";
  pen.textAlign = "center";
  for (const x of labelsX)
    pen.fillText(precise(x, 12), camera.screenX(x), Math.min(bottom + 11, camera.height - 9));
  pen.textAlign = "left";
  for (const y of labelsY) {
    const text = precise(y, 12);
    pen.fillText(text, Math.max(left - 6 - pen.measureText(text).width, 4), camera.screenY(y));
  }
}

function paintGround(pen, camera, objects) {
  const side = camera.scale;
  const gap = side >= SMALLEST_CELL ? 1 : 0;
  const edge = (pixel) => Math.round(pixel - gap / 2);
  for (const { x, y } of objects) {
    const [left, top] = [camera.screenX(x) - side / 2, camera.screenY(y) - side / 2];
    pen.fillRect(edge(left) + gap, edge(top) + gap,
      Math.max(edge(left + side) - edge(left) - gap, 1), Math.max(edge(top + side) - edge(top) - gap, 1));
  }
}

function paintTrails(pen, camera, { objects, radius }) {
  pen.lineCap = "butt";
  pen.lineWidth = Math.min(radius * 0.6, 6);
  for (const object of objects.values()) {
    let ahead = object;
    object.trail.forEach((behind, age) => {
      pen.globalAlpha = 0.42 * 0.74 ** age;
      pen.beginPath();
      pen.moveTo(camera.screenX(ahead.x), camera.screenY(ahead.y));
      pen.lineTo(camera.screenX(behind.x), camera.screenY(behind.y));
      pen.stroke();
      ahead = behind;
    });
  }
  pen.globalAlpha = 1;
}

function paintMarks(pen, camera, { objects, radius, mark }) {
  const ratio = devicePixelRatio;
  for (const object of objects.values()) {
    const [x, y, size] = [camera.screenX(object.x), camera.screenY(object.y), radius * object.size];
    if (x < -size || y < -size || x > camera.width + size || y > camera.height + size) continue;
    if (radius <= 2) {
      pen.fillRect(x - size, y - size, 2 * size, 2 * size);
      continue;
    }
    pen.setTransform(ratio * size, 0, 0, ratio * size, ratio * x, ratio * y);
    pen.fill(mark.path, "evenodd");
  }
  pen.setTransform(ratio, 0, 0, ratio, 0, 0);
}

function paintRing(pen, camera, object, style) {
  pen.strokeStyle = style;
  pen.lineWidth = 1.75;
  pen.beginPath();
  pen.arc(camera.screenX(object.x), camera.screenY(object.y), object.layer.radius * 1.25 + 4, 0, 2 * Math.PI);
  pen.stroke();
}

// `scene` has the camera, the world's box, whether it is made of cells, the layers to draw,
// and the objects that are selected and under the pointer.
export function paint(canvas, scene) {
  const { camera, layers } = scene;
  const pen = canvas.getContext("2d");
  const style = getComputedStyle(canvas);
  const colour = (name) => style.getPropertyValue(name);
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  pen.clearRect(0, 0, camera.width, camera.height);
  if (!scene.box) return;

  const board = paintBoard(pen, scene, colour);
  for (const layer of layers.filter((each) => each.mark === GROUND)) {
    pen.fillStyle = colour(layer.mark.colour);
    paintGround(pen, camera, layer.objects.values());
  }
  for (const layer of layers.filter((each) => each.moves)) {
    pen.strokeStyle = colour(layer.mark.colour);
    paintTrails(pen, camera, layer);
  }
  for (const layer of layers.filter((each) => each.mark !== GROUND)) {
    pen.fillStyle = colour(layer.mark.colour);
    paintMarks(pen, camera, layer);
  }
  paintLabels(pen, camera, board, colour);
  if (scene.hovered) paintRing(pen, camera, scene.hovered, colour("--quiet"));
  if (scene.selected) paintRing(pen, camera, scene.selected, colour("--text"));
}
