// The objects on the map, and how they get from one picture to the next.
import { sum } from "./dom.js";
import { GROUND, nthMark } from "./marks.js";

const TRAIL_LENGTH = 7;
const MOST_TRAILED = 300;
const GROW_MILLISECONDS = 250;
const LONGEST_GLIDE = 1000;
const WIDEST_GRID = 512;
const LEAST_GROUND = 50;

export class World {
  layers = new Map(); // By class name
  box = null; // What "fit" shows
  cells = false;
  #extent = null;
  #whole = true; // No coordinate has had a fraction
  #changedAt = 0;
  #glide = 200; // The usual milliseconds between pictures that differ
  #calm = matchMedia("(prefers-reduced-motion)").matches;

  get shown() {
    return [...this.layers.values()].filter((layer) => !layer.hidden);
  }

  take(classes, now) {
    const moves = [];
    const first = this.layers.size === 0;
    for (const { points, ...facts } of classes) {
      if (!this.layers.has(facts.name))
        this.layers.set(facts.name, { objects: new Map(), ownMark: nthMark(this.layers.size) });
      const layer = Object.assign(this.layers.get(facts.name), facts);
      const before = layer.objects;
      layer.objects = new Map();
      for (const [id, x, y] of points) {
        const object = before.get(id) ??
          { id, layer, x, y, to: { x, y }, trail: [], size: 1, born: first || this.#calm ? -Infinity : now };
        if (object.to.x !== x || object.to.y !== y) moves.push([object, { x, y }]);
        this.#whole &&= Number.isInteger(x) && Number.isInteger(y);
        layer.objects.set(id, object);
      }
    }
    if (moves.length) this.#move(moves, now);
    this.measure();
  }

  #move(moves, now) {
    this.#glide += 0.25 * (Math.min(now - this.#changedAt, LONGEST_GLIDE) - this.#glide);
    this.#changedAt = now;
    const far = this.box ? Math.max(this.box.right - this.box.left, this.box.high - this.box.low) / 5 : 0;
    for (const layer of this.layers.values())
      for (const { trail } of layer.objects.values())
        trail.length = Math.min(trail.length, TRAIL_LENGTH - 1);
    for (const [object, to] of moves) {
      // A leap, as over the edge of a torus, is no journey through the places between.
      const distance = Math.hypot(to.x - object.to.x, to.y - object.to.y);
      const leaps = this.#calm || distance > far;
      const trails = !leaps && distance <= far / 3 && moves.length <= MOST_TRAILED;
      object.from = leaps ? to : { x: object.x, y: object.y };
      object.trail = trails ? [object.from, ...object.trail] : [];
      object.to = to;
      object.left = now;
      object.layer.moves = true;
    }
  }

  // The extent grows at once but shrinks only when it is far too large, so the view holds still.
  measure(afresh = false) {
    const seen = { left: Infinity, right: -Infinity, low: Infinity, high: -Infinity };
    const include = (x, y) => {
      seen.left = Math.min(seen.left, x);
      seen.right = Math.max(seen.right, x);
      seen.low = Math.min(seen.low, y);
      seen.high = Math.max(seen.high, y);
    };
    const span = (box) => Math.max(box.right - box.left, box.high - box.low);
    for (const layer of this.shown) for (const { to } of layer.objects.values()) include(to.x, to.y);
    if (seen.left <= seen.right) {
      const old = this.#extent;
      if (old && !afresh && (span(old) < 8 * span(seen) || (this.cells && this.#whole))) {
        include(old.left, old.low);
        include(old.right, old.high);
      }
      this.#extent = seen;
      this.cells = this.#whole && span(seen) <= WIDEST_GRID && Math.abs(seen.left) + Math.abs(seen.low) < 1e9;
      const least = 1e-9 * Math.max(Math.abs(seen.left), Math.abs(seen.low), 1e-90);
      const pad = this.cells ? (span(seen) < 4 ? 3.5 : 0.5) : Math.max(span(seen) / 40 || 1, least);
      this.box = { left: seen.left - pad, right: seen.right + pad, low: seen.low - pad, high: seen.high + pad };
    }
    this.#chooseMarks();
  }

  // In a world of cells, a class that outnumbers the rest and has never moved is the scenery.
  #chooseMarks() {
    const layers = [...this.layers.values()];
    const still = layers.filter((each) => !each.moves);
    const most = sum(still, (each) => each.placed) / 2;
    for (const layer of layers) {
      const isGround = this.cells && !layer.moves && layers.length > 1 &&
        layer.placed >= LEAST_GROUND && layer.placed > most;
      layer.mark = isGround ? GROUND : layer.ownMark;
    }
  }

  // Puts each object where it is at this moment, and returns whether any has further to go.
  advance(now) {
    let busy = false;
    for (const layer of this.shown)
      for (const object of layer.objects.values()) {
        object.size = Math.min(Math.max((now - object.born) / GROW_MILLISECONDS, 0.05), 1);
        busy ||= object.size < 1;
        if (!object.from) continue;
        const part = Math.min(Math.max((now - object.left) / (1.1 * this.#glide), 0), 1);
        object.x = object.from.x * (1 - part) + object.to.x * part;
        object.y = object.from.y * (1 - part) + object.to.y * part;
        if (part === 1) object.from = null;
        else busy = true;
      }
    return busy;
  }
}
