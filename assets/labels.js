// Keeps the labels of a contour figure on their lines, in view and apart, at any size and zoom.
// See components/figures/labels.py for what a label carries.
(() => {
  const STEP = 6; // pixels between the places tried along a line
  const MARKERS = ["design", "other-response", "marks"];
  const isShown = (trace) => (trace.visible ?? true) === true;
  const overlap = (a, b) => Math.abs(a.x - b.x) < a.w + b.w && Math.abs(a.y - b.y) < a.h + b.h;

  // Between data and pixels, which run from the lower left corner of the plot area.
  function frameOf(plot) {
    const area = plot.querySelector(".nsewdrag").getBoundingClientRect();
    const [[x0, x1], [y0, y1]] = [plot.layout.xaxis.range, plot.layout.yaxis.range];
    const [across, up] = [area.width / (x1 - x0), area.height / (y1 - y0)];
    return {
      area,
      pixel: (x, y) => ({ x: (x - x0) * across, y: (y - y0) * up }),
      data: ({ x, y }) => [x0 + x / across, y0 + y / up],
    };
  }

  function obstacles(plot, { area, pixel }) {
    const boxes = [...plot.querySelectorAll(".legend, .colorbar")].map((part) => {
      const { left, bottom, width, height } = part.getBoundingClientRect();
      const [w, h] = [width / 2, height / 2];
      return { x: left - area.left + w, y: area.bottom - bottom + h, w, h };
    });
    const stars = plot.data.filter((trace) => MARKERS.includes(trace.meta) && isShown(trace));
    const boxOf = (trace) => trace.x.map((x, i) => ({ ...pixel(x, trace.y[i]), w: 8, h: 8 }));
    return [...boxes, ...stars.flatMap(boxOf)];
  }

  // The first is the label's own choice.
  function places([xs, ys], size, { pixel }) {
    const [home, ...line] = xs.map((x, i) => (x === null ? null : pixel(x, ys[i])));
    if (!line.length) {
      const sides = [[0, 1], [1, 0], [-1, 0], [0, -1]];
      return sides.map(([i, j]) => ({ x: home.x + i * (size.w + 9), y: home.y + j * (size.h + 9) }));
    }
    const along = line.flatMap((from, i) => {
      const to = line[i + 1];
      if (!from || !to) return [];
      const length = Math.min(Math.ceil(Math.hypot(to.x - from.x, to.y - from.y) / STEP), 500);
      const at = (share) => ({ x: from.x + share * (to.x - from.x), y: from.y + share * (to.y - from.y) });
      return Array.from({ length }, (_, k) => at(k / length));
    });
    return [home, ...along];
  }

  async function arrange(plot) {
    const traces = [...plot.data.entries()].filter(([, t]) => t.meta === "labels" && isShown(t));
    if (!traces.length || !plot.querySelector(".nsewdrag")?.getBoundingClientRect().width) return;
    const frame = frameOf(plot);
    const taken = obstacles(plot, frame);
    const isFree = (box) =>
      Math.min(box.x - box.w, box.y - box.h) >= 0 && box.x + box.w <= frame.area.width &&
      box.y + box.h <= frame.area.height && !taken.some((other) => overlap(box, other));
    let hasMoved = false;
    const moved = traces.map(([, trace]) =>
      trace.text.map((text, i) => {
        const size = { w: 0.3 * trace.textfont.size * text.length + 1, h: 0.6 * trace.textfont.size };
        const tried = places(trace.customdata[i], size, frame).map((at) => ({ ...at, ...size }));
        const distance = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);
        const best = tried.filter(isFree).sort((a, b) => distance(a, tried[0]) - distance(b, tried[0]))[0];
        const now = trace.x[i] === null ? null : frame.pixel(trace.x[i], trace.y[i]);
        hasMoved ||= best && now ? distance(best, now) > 1 : Boolean(best || now);
        if (best) taken.push(best);
        return best ? frame.data(best) : [null, null];
      }),
    );
    if (!hasMoved) return;
    const [x, y] = [0, 1].map((axis) => moved.map((points) => points.map((point) => point[axis])));
    await Plotly.restyle(plot, { x, y }, traces.map(([index]) => index));
  }

  window.seacontour = Object.assign(window.seacontour ?? {}, { labels: { arrange, frameOf } });
})();
