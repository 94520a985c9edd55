// The view: which part of the world the canvas shows, and the gestures that change it.

const FIT_MARGIN = 48; // pixels round the mission
const SMALLEST_EXTENT = 10; // metres that a fitted view spans
const SCALE_LIMITS = [1e-4, 200]; // pixels per metre
const ZOOM_STEP = 1.5; // of a key or a button
const WHEEL_RATE = 0.002; // of the zoom's logarithm, per pixel scrolled
const WHEEL_LINE = 30; // pixels, for a wheel that counts in lines
const PAN_STEP = 60; // pixels, of an arrow key

class View {
  /**
   * @param {HTMLCanvasElement} canvas
   * @param {Point[]} points those that a fitted view shows
   * @param {() => void} draw
   */
  constructor(canvas, points, draw) {
    this.canvas = canvas;
    this.points = points;
    this.draw = draw;
    this.x = 0; // metres, at the middle of the canvas
    this.y = 0;
    this.scale = 1; // pixels per metre
    this.width = 0; // pixels
    this.height = 0;
    this.fitted = true; // it follows the canvas's size until someone moves it
    this.pending = false; // a frame has been asked for
    new ResizeObserver(() => this.resize()).observe(canvas);
    this.listenToPointers();
    this.listenToKeys();
  }

  /**
   * @param {Point} point
   * @returns {[number, number]} pixels
   */
  toScreen([x, y]) {
    return [
      this.width / 2 + (x - this.x) * this.scale,
      this.height / 2 - (y - this.y) * this.scale,
    ];
  }

  /**
   * @param {number} left pixels
   * @param {number} top pixels
   * @returns {Point}
   */
  toWorld(left, top) {
    return [
      this.x + (left - this.width / 2) / this.scale,
      this.y - (top - this.height / 2) / this.scale,
    ];
  }

  /** Draws once before the next frame, however often it is asked. */
  refresh() {
    if (this.pending) return;
    this.pending = true;
    requestAnimationFrame(() => {
      this.pending = false;
      this.draw();
    });
  }

  resize() {
    this.width = this.canvas.clientWidth;
    this.height = this.canvas.clientHeight;
    this.canvas.width = Math.round(this.width * devicePixelRatio);
    this.canvas.height = Math.round(this.height * devicePixelRatio);
    if (this.fitted) this.fit();
    this.draw();
  }

  /** Shows the whole mission. */
  fit() {
    const [across, up] = [this.width, this.height].map((pixels, axis) => {
      const low = this.points.reduce((least, point) => Math.min(least, point[axis]), Infinity);
      const high = this.points.reduce((most, point) => Math.max(most, point[axis]), -Infinity);
      const room = Math.max(pixels - 2 * FIT_MARGIN, FIT_MARGIN);
      return { middle: (low + high) / 2, scale: room / Math.max(high - low, SMALLEST_EXTENT) };
    });
    this.show([across.middle, up.middle], Math.min(across.scale, up.scale));
    this.fitted = true;
  }

  /**
   * Puts a point in the middle.
   * @param {Point} point
   * @param {number} scale
   */
  show([x, y], scale) {
    Object.assign(this, { x, y, scale, fitted: false });
    this.refresh();
  }

  /**
   * Moves the map by so many pixels.
   * @param {number} right
   * @param {number} down
   */
  pan(right, down) {
    this.show([this.x - right / this.scale, this.y + down / this.scale], this.scale);
  }

  /**
   * Zooms in by so many steps about a pixel, which stays where it is.
   * @param {number} steps
   */
  zoom(steps, left = this.width / 2, top = this.height / 2) {
    const [x, y] = this.toWorld(left, top);
    const scale = Math.min(
      Math.max(this.scale * ZOOM_STEP ** steps, SCALE_LIMITS[0]),
      SCALE_LIMITS[1],
    );
    this.show([x, y], scale);
    this.pan(left - this.width / 2, top - this.height / 2);
  }

  /** One pointer drags, two pinch, and the wheel zooms. */
  listenToPointers() {
    /** @type {Map<number, [number, number]>} */
    const pointers = new Map();
    const { canvas } = this;
    canvas.addEventListener("pointerdown", (event) => {
      canvas.setPointerCapture(event.pointerId);
      pointers.set(event.pointerId, [event.offsetX, event.offsetY]);
    });
    canvas.addEventListener("lostpointercapture", (event) => pointers.delete(event.pointerId));
    canvas.addEventListener("pointermove", ({ pointerId, offsetX, offsetY }) => {
      const before = pointers.get(pointerId);
      if (!before) return;
      const other = [...pointers.values()].find((pointer) => pointer !== before);
      pointers.set(pointerId, [offsetX, offsetY]);
      if (!other) return this.pan(offsetX - before[0], offsetY - before[1]);
      const spread =
        Math.hypot(offsetX - other[0], offsetY - other[1], 1) /
        Math.hypot(before[0] - other[0], before[1] - other[1], 1);
      this.zoom(Math.log(spread) / Math.log(ZOOM_STEP), ...other);
    });
    canvas.addEventListener(
      "wheel",
      (event) => {
        event.preventDefault();
        const pixels = event.deltaY * (event.deltaMode ? WHEEL_LINE : 1);
        this.zoom((-pixels * WHEEL_RATE) / Math.log(ZOOM_STEP), event.offsetX, event.offsetY);
      },
      { passive: false },
    );
  }

  listenToKeys() {
    /** @type {Record<string, (() => void) | undefined>} */
    const actions = {
      ArrowLeft: () => this.pan(PAN_STEP, 0),
      ArrowRight: () => this.pan(-PAN_STEP, 0),
      ArrowUp: () => this.pan(0, PAN_STEP),
      ArrowDown: () => this.pan(0, -PAN_STEP),
      "+": () => this.zoom(1),
      "=": () => this.zoom(1),
      "-": () => this.zoom(-1),
      0: () => this.fit(),
    };
    this.canvas.addEventListener("keydown", (event) => {
      const action = actions[event.key];
      if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      action();
    });
  }
}
