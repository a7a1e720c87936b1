// The map as the user meets it: the legend, pointing, panning and zooming.
import { Camera } from "./camera.js";
import { byId, counted, html, rough, show, sum, whole } from "./dom.js";
import { GROUND, markIcon } from "./marks.js";
import { paint } from "./paint.js";
import { World } from "./world.js";

const DRAG_PIXELS = 4;
const REACH_PIXELS = 12;
const ZOOM_STEP = 1.5;
const HINT = "Drag to pan. Pinch, or scroll with Ctrl, to zoom.";

export class MapView {
  selected = null;
  #canvas = byId("canvas");
  #onSelect;
  #world = new World();
  #camera = new Camera();
  #fitting = true;
  #pointer = null;
  #press = null;
  #frame = 0;
  #passedOver = false;

  constructor(onSelect) {
    this.#onSelect = onSelect;
    new ResizeObserver(() => this.redraw()).observe(this.#canvas);
    this.#listenToPointer();
    this.#canvas.onkeydown = (event) => this.#onKey(event);
    byId("zoom-in").onclick = () => this.#zoom(ZOOM_STEP);
    byId("zoom-out").onclick = () => this.#zoom(1 / ZOOM_STEP);
    byId("fit").onclick = () => {
      this.#world.measure(true);
      this.#setFitting(true);
    };
    byId("legend").onclick = ({ target }) => {
      const layer = this.#world.layers.get(target.dataset.name);
      if (!layer) return;
      layer.hidden = !layer.hidden;
      this.#world.measure();
      this.#describe();
    };
  }

  reset() {
    this.#world = new World();
    this.#camera = new Camera();
    this.selected = null;
    this.#setFitting(true);
    for (const id of ["legend", "map-note", "map-empty"]) show(byId(id));
  }

  // Federates delete their objects as they resign. A picture in which a class has vanished is
  // passed over once, so that the last one of a run is not an empty one.
  take(classes) {
    this.#passedOver = !this.#passedOver &&
      classes.some(({ name, placed }) => !placed && this.#world.layers.get(name)?.placed);
    if (this.#passedOver) return;
    this.#world.take(classes, performance.now());
    this.#describe();
  }

  complain(message) {
    show(byId("map-note"), `The map is behind: ${message}`);
  }

  markOf(name) {
    return this.#world.layers.get(name)?.mark;
  }

  select(object) {
    this.selected = object;
    this.#onSelect();
    this.redraw();
  }

  redraw() {
    this.#frame ||= requestAnimationFrame(() => this.#draw());
  }

  #describe() {
    const layers = [...this.#world.layers.values()];
    const countOf = (layer) => layer.too_many || layer.placed + layer.nowhere;
    show(byId("legend"), layers.filter(countOf).map((layer) =>
      html("button", { "data-name": layer.name, "aria-pressed": String(!layer.hidden), title: `${layer.name}, by ${layer.attribute}` },
        markIcon(layer.mark),
        html("span", { class: "name" }, layer.name),
        html("span", { class: "quiet" }, rough(countOf(layer))))));

    const total = (amount) => sum(this.#world.shown, amount);
    const [drawn, placed] = [total((each) => each.objects.size), total((each) => each.placed)];
    const nowhere = total((each) => each.nowhere);
    const notes = [
      drawn < placed && `Showing a sample of ${whole(drawn)} of ${whole(placed)} objects.`,
      ...this.#world.shown.filter((each) => each.too_many).map((each) =>
        `${each.name} is left out: ${whole(each.too_many)} objects are too many.`),
      nowhere > 0 && `${counted(nowhere, "object has", "objects have")} no finite position.`,
    ];
    show(byId("map-note"), notes.filter(Boolean).join(" ") || (drawn > 0 && HINT));
    show(byId("map-empty"), layers.length === 0
      ? "Nothing to map. A class appears here if it has a point attribute: a record or array of two or three numbers."
      : !layers.some((each) => each.placed || each.too_many) && "No object has a position.");
    this.redraw();
  }

  // A small class stays visible among a crowd.
  #radius(layer) {
    const count = layer.objects.size;
    const { box, cells } = this.#world;
    const { scale } = this.#camera;
    if (cells) return Math.max(0.54 * scale, count > 2000 ? 1 : 3);
    const spacing = scale * Math.sqrt(box.right - box.left) * Math.sqrt((box.high - box.low) / (count + 1));
    return Math.min(Math.max(spacing / 4, count > 2000 ? 1 : 3), 7);
  }

  #draw() {
    this.#frame = 0;
    const [canvas, camera, world] = [this.#canvas, this.#camera, this.#world];
    const resized = camera.width !== canvas.clientWidth || camera.height !== canvas.clientHeight;
    camera.width = canvas.clientWidth;
    camera.height = canvas.clientHeight;
    camera.yDown = world.cells;
    for (const side of ["width", "height"]) {
      const pixels = Math.round(camera[side] * devicePixelRatio);
      if (canvas[side] !== pixels) canvas[side] = pixels;
    }
    const gliding = world.advance(performance.now());
    const turning = this.#fitting && world.box && camera.approach(world.box, resized ? 1 : 0.15);
    const layers = world.shown;
    for (const layer of layers) layer.radius = world.box && this.#radius(layer);
    const hovered = this.#pointer && this.#objectsAt(this.#pointer)[0];
    const { selected } = this;
    canvas.style.cursor = hovered ? "pointer" : "grab";
    paint(canvas, {
      camera, layers, hovered, box: world.box, cells: world.cells,
      selected: selected && !selected.layer.hidden && selected.layer.objects.get(selected.id),
    });
    if (gliding || turning) this.redraw();
  }

  // The nearest first, and scenery last.
  #objectsAt({ x, y }) {
    const camera = this.#camera;
    const reach = Math.max(REACH_PIXELS, this.#world.cells ? 0.6 * camera.scale : 0);
    const near = [];
    for (const layer of this.#world.shown)
      for (const object of layer.objects.values()) {
        const distance = Math.hypot(camera.screenX(object.x) - x, camera.screenY(object.y) - y);
        if (distance <= reach) near.push({ object, rank: distance + (layer.mark === GROUND ? reach : 0) });
      }
    return near.sort((a, b) => a.rank - b.rank).map((each) => each.object);
  }

  // Asked again, this goes on through the objects, so that those on one spot can all be reached.
  #selectNext(objects, step = 1) {
    const place = objects.findIndex((each) => each.id === this.selected?.id);
    this.select(objects.at(place < 0 ? 0 : (place + step) % objects.length) ?? null);
  }

  #setFitting(fitting) {
    this.#fitting = fitting;
    byId("fit").setAttribute("aria-pressed", fitting);
    this.redraw();
  }

  #zoom(factor, x, y) {
    if (!this.#camera.scale) return;
    this.#camera.zoom(factor, x, y);
    this.#setFitting(false);
  }

  #onKey(event) {
    const step = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 }[event.key];
    if (event.key === "Escape") this.select(null);
    if (!step) return;
    event.preventDefault();
    this.#selectNext(this.#world.shown.flatMap((layer) => [...layer.objects.values()]), step);
  }

  #listenToPointer() {
    const canvas = this.#canvas;
    const placeOf = (event) => ({ x: event.offsetX, y: event.offsetY });
    canvas.onpointerdown = (event) => {
      if (event.button !== 0) return;
      canvas.setPointerCapture(event.pointerId);
      // What was under the pointer may have moved on by the time that it is released.
      this.#press = { ...placeOf(event), objects: this.#objectsAt(placeOf(event)) };
    };
    canvas.onpointermove = (event) => {
      const [press, now] = [this.#press, placeOf(event)];
      this.#pointer = now;
      if (press && this.#camera.scale &&
          (press.dragged || Math.hypot(now.x - press.x, now.y - press.y) > DRAG_PIXELS)) {
        this.#camera.pan(now.x - press.x, now.y - press.y);
        this.#press = { ...now, dragged: true };
        this.#setFitting(false);
      }
      this.redraw();
    };
    canvas.onpointerup = () => {
      if (this.#press?.objects) this.#selectNext(this.#press.objects);
      this.#press = null;
    };
    canvas.onpointerleave = () => {
      this.#pointer = this.#press = null;
      this.redraw();
    };
    // A bare wheel scrolls the page, until the map has been clicked.
    canvas.addEventListener("wheel", (event) => {
      if (!event.ctrlKey && document.activeElement !== canvas) return;
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
      this.#zoom(ZOOM_STEP ** -Math.min(Math.max(pixels / 80, -1), 1), event.offsetX, event.offsetY);
    }, { passive: false });
  }
}
