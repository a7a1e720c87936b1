// Which part of the world is on the canvas.

const MARGIN = 26;

export class Camera {
  x = 0; // The world's point at the centre
  y = 0;
  scale = 0; // Pixels to the unit; 0 until the first fit
  width = 0;
  height = 0;
  yDown = false;

  get #yScale() {
    return this.yDown ? this.scale : -this.scale;
  }

  screenX(x) { return this.width / 2 + (x - this.x) * this.scale; }
  screenY(y) { return this.height / 2 + (y - this.y) * this.#yScale; }
  worldX(x) { return this.x + (x - this.width / 2) / this.scale; }
  worldY(y) { return this.y + (y - this.height / 2) / this.#yScale; }

  pan(right, down) {
    this.x -= right / this.scale;
    this.y -= down / this.#yScale;
  }

  zoom(factor, aboutX = this.width / 2, aboutY = this.height / 2) {
    const [x, y] = [this.worldX(aboutX), this.worldY(aboutY)];
    this.scale = Math.min(Math.max(this.scale * factor, 1e-110), 1e110);
    this.pan(aboutX - this.screenX(x), aboutY - this.screenY(y));
  }

  // Goes `part` of the way to showing `box` whole, and returns whether there is more to go.
  approach(box, part) {
    const room = (pixels) => Math.max(pixels - 2 * MARGIN, 1);
    const scale = Math.min(room(this.width) / (box.right - box.left), room(this.height) / (box.high - box.low));
    const [x, y] = [(box.left + box.right) / 2, (box.low + box.high) / 2];
    const ratio = scale / this.scale;
    const pixels = Math.hypot(x - this.x, y - this.y) * scale + Math.abs(Math.log(ratio)) * this.width;
    const arrives = part >= 1 || pixels < 0.5 || !(pixels < 4 * this.width);
    this.x = arrives ? x : this.x + (x - this.x) * part;
    this.y = arrives ? y : this.y + (y - this.y) * part;
    this.scale = arrives ? scale : this.scale * ratio ** part;
    return !arrives;
  }
}
