// Clicks and keys in the contour figure: the sea state at a point, and a storm's path.
(() => {
  const KEYS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
  const HOW = "Contour figure. The arrow keys move a cursor, and show the sea state at it.";
  const find = () => document.querySelector("#contour-figure .js-plotly-plot");
  const set = (id, data) => dash_clientside.set_props(id, { data });
  let point = null; // in the panel: { hs, second }
  let path = null; // of the storm in view, as a trace
  let study = null; // the token that the panel is about
  let record = null; // a key of the figure's data: its rows and its second variable

  function showCursor() {
    const plot = find();
    const cursor = plot?.parentElement.querySelector(".cursor");
    if (!cursor) return;
    cursor.hidden = !point;
    if (!point) return;
    const { area, pixel } = seacontour.labels.frameOf(plot);
    const [{ x, y }, corner] = [pixel(point.second, point.hs), plot.getBoundingClientRect()];
    cursor.hidden = x < 0 || y < 0 || x > area.width || y > area.height;
    cursor.style.translate = `${area.left - corner.left + x}px ${area.bottom - corner.top - y}px`;
  }

  function inspect(place) {
    [point, study] = [place, seacontour.inView().token];
    set("clicked-point", place && { ...place, study });
    showCursor();
  }

  const openStorm = (which) => set("clicked-storm", which && { ...which, study: seacontour.inView().token });

  function close() {
    inspect(null);
    openStorm(null);
  }

  async function drawPath() {
    const plot = find();
    const index = plot?.data?.findIndex((trace) => trace.meta === "storm") ?? -1;
    if (index >= 0 && plot.data[index].name === path?.name) return;
    if (index >= 0) await Plotly.deleteTraces(plot, index);
    if (path && plot) await Plotly.addTraces(plot, structuredClone(path));
  }

  // To about a pixel: further digits would only be the tremor of a hand.
  function rounded(plot, hs, second) {
    const to = (value, [low, high]) => Number(value.toFixed(high - low > 4 ? 1 : 2));
    return { hs: to(hs, plot.layout.yaxis.range), second: to(second, plot.layout.xaxis.range) };
  }

  function clicked(plot, { points, xvals, yvals }) {
    const dot = points.find((p) => ["highest", "design", "marks", "storm", "other-response"].includes(p.data.meta));
    const exact = (value) => Number(value.toFixed(2));
    inspect(dot ? { hs: exact(dot.y), second: exact(dot.x) } : rounded(plot, yvals[0], xvals[0]));
    if (dot?.data.meta === "highest" && dot.text) openStorm({ time: dot.text.replace(" ", "T") });
    else if (path && dot?.data.meta !== "storm") openStorm(null);
  }

  function pressed(plot, event) {
    if (!KEYS[event.key] && event.key !== "Enter") return;
    event.preventDefault();
    if (event.key === "Enter" && point) return document.querySelector("#point-panel input")?.focus();
    if (path) openStorm(null);
    const [across, up] = KEYS[event.key] ?? [0, 0];
    const { xaxis, yaxis } = plot.layout;
    const step = ([low, high]) => (high - low > 4 ? 0.1 : 0.01) * (event.shiftKey ? 10 : 1);
    const middle = ([low, high]) => (low + high) / 2;
    if (!point) return inspect(rounded(plot, middle(yaxis.range), middle(xaxis.range)));
    inspect(rounded(plot, point.hs + up * step(yaxis.range), point.second + across * step(xaxis.range)));
  }

  function redrawn(plot) {
    if (!plot.layout) return; // the user has left the page since it was drawn
    const shown = plot.layout.meta;
    if (shown !== record && (point || path)) {
      path = null;
      close();
    } else if (point && study !== seacontour.inView().token) inspect(point);
    record = shown;
    showCursor();
    drawPath();
  }

  function watch() {
    const plot = find();
    if (!plot?.on) return void (document.getElementById("contour-figure") && setTimeout(watch, 50));
    if (plot.isWatched) return;
    Object.assign(plot, { isWatched: true, tabIndex: 0, role: "application", ariaLabel: HOW });
    [point, path, record] = [null, null, plot.layout.meta];
    plot.parentElement.append(Object.assign(document.createElement("div"), { className: "cursor", hidden: true }));
    plot.on("plotly_click", (click) => clicked(plot, click));
    plot.on("plotly_afterplot", () => setTimeout(redrawn, 0, plot));
    plot.on("plotly_relayout", showCursor);
    plot.addEventListener("keydown", (event) => pressed(plot, event));
  }

  document.addEventListener("click", (event) => {
    const data = event.target.closest("button[data-plot]")?.dataset;
    if (data?.plot === "storm") openStorm({ rank: Number(data.rank) });
    if (data?.plot === "close") (close(), find().focus());
  });
  document.addEventListener("keydown", (event) => {
    const isElsewhere = event.target.closest("aside, [role=dialog]");
    if (event.key === "Escape" && find() && !isElsewhere) (close(), find().focus({ preventScroll: true }));
  });
  document.addEventListener("done", ({ target }) => {
    if (target.closest("#point-panel")) (close(), find().focus({ preventScroll: true }));
    if (target.closest("#paste-pin")) {
      target.closest("details").open = false;
      dash_clientside.set_props("pasted-points", { value: "" });
    }
  });

  function showStorm(storm) {
    path = storm?.trace ?? null;
    if (storm?.peak) inspect(storm.peak);
    drawPath();
  }

  window.seacontour = Object.assign(window.seacontour ?? {}, { plot: { watch, showStorm } });
})();
