// A parallel projection from metres to pixels. The view from above is the same one, looking down.

const MARGIN = { left: 58, right: 22, top: 10, bottom: 36 }; // pixels, for the axes' labels
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

export class Camera {
  constructor(above) {
    this.above = above;
    this.yaw = above ? 0 : -0.45;
    this.pitch = above ? Math.PI / 2 : 0.36;
    this.zoom = 1;
    this.shift = [0, 0];
  }

  /** A drag by so many pixels turns the 3D view, and slides the map. */
  drag(dx, dy, slide) {
    if (this.above || slide) {
      this.shift = [this.shift[0] + dx, this.shift[1] + dy];
    } else {
      this.yaw += dx / 150;
      this.pitch = clamp(this.pitch + dy / 150, 0.1, 1.3);
    }
  }

  /** Zooming out also draws the scene back to the middle. */
  magnify(factor) {
    const zoom = clamp(this.zoom * factor, 1, 64);
    const scale = factor > 1 ? zoom / this.zoom : (zoom - 1) / (this.zoom - 1 || 1);
    this.shift = this.shift.map((pixels) => pixels * scale);
    this.zoom = zoom;
  }

  /** A function from [x, y, z] to [pixels right, pixels down, depth], with `bounds` in sight. */
  projection(bounds, width, height) {
    const middle = bounds.map(([low, high]) => (low + high) / 2);
    const [sx, sy, sz] = bounds.map(([low, high]) => high - low);
    const ground = Math.max(sx, sy);
    const stretch = clamp(sz, 0.3 * ground, ground) / sz; // or a low, wide airspace would look flat
    const [cos, sin] = [Math.cos(this.yaw), Math.sin(this.yaw)];
    const [upright, flat] = [Math.cos(this.pitch) * stretch, Math.sin(this.pitch)];
    const across = sx * Math.abs(cos) + sy * Math.abs(sin);
    const tall = (sx * Math.abs(sin) + sy * Math.abs(cos)) * flat + sz * upright;
    const room = [width - MARGIN.left - MARGIN.right, height - MARGIN.top - MARGIN.bottom];
    const scale = this.zoom * Math.max(Math.min(room[0] / across, room[1] / tall), 1e-9);
    const [left, top] = [MARGIN.left + room[0] / 2 + this.shift[0], MARGIN.top + room[1] / 2 + this.shift[1]];
    return (at) => {
      const [x, y, z] = [at[0] - middle[0], at[1] - middle[1], at[2] - middle[2]];
      const depth = x * sin + y * cos;
      return [left + scale * (x * cos - y * sin), top - scale * (depth * flat + z * upright), depth];
    };
  }
}
