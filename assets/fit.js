// Figures are made for a usual size. In a narrower place, this makes their words fit.
(() => {
  const NARROW = 520; // pixels of plot area, below which a legend inside would cover the contours
  const LINE = 14; // pixels

  function wrapped(text, letters) {
    const lines = [""];
    for (const word of text.replaceAll("<br>", " ").split(" ")) {
      if (lines.at(-1) && lines.at(-1).length + word.length >= letters) lines.push(word);
      else lines[lines.length - 1] = `${lines.at(-1)} ${word}`.trim();
    }
    return lines;
  }

  function caption(plot, right) {
    const box = plot.querySelector(".gtitle-subtitle")?.getBoundingClientRect();
    if (!box?.width || box.right <= right) return {};
    const old = plot.layout.title.subtitle.text.split("<br>");
    const longest = Math.max(...old.map((line) => line.length));
    const lines = wrapped(old.join(" "), (0.95 * longest * (right - box.left)) / box.width);
    const top = plot.layout.margin?.t ?? plot.layout.template.layout.margin.t;
    const text = lines.join("<br>");
    if (text === old.join("<br>")) return {};
    return { "title.subtitle.text": text, "margin.t": top + LINE * (lines.length - old.length) };
  }

  function title(plot, right) {
    const text = plot.querySelector(".gtitle");
    const box = text?.getBoundingClientRect();
    const tools = plot.closest(".card")?.querySelector(".figure-tools")?.getBoundingClientRect();
    const [room, size] = [(tools?.left ?? right) - box?.left, parseFloat(text?.style.fontSize)];
    if (!box?.width || box.width <= room || size <= 9) return {};
    return { "title.font.size": Math.max(Math.floor((size * room) / box.width), 9) };
  }

  function legend(plot) {
    const area = plot.querySelector(".nsewdrag")?.getBoundingClientRect();
    const isContours = plot.layout.clickanywhere && plot.layout.legend.orientation !== "h";
    if (!isContours || !area?.width || plot.clientWidth - 72 >= NARROW) return {};
    const below = { orientation: "h", yref: "container", y: 0, yanchor: "bottom", x: 0 };
    return { legend: { ...plot.layout.legend, ...below } };
  }

  async function fit(plot) {
    const { right, width } = plot.getBoundingClientRect();
    const changes = width ? { ...caption(plot, right), ...title(plot, right), ...legend(plot) } : {};
    if (Object.keys(changes).length) await Plotly.relayout(plot, changes);
    await seacontour.labels.arrange(plot);
  }

  function follow(plot) {
    plot.isFitted = true;
    let timer = null;
    const soon = () => {
      clearTimeout(timer);
      timer = setTimeout(() => plot.isConnected && plot.data && fit(plot), 60);
    };
    plot.on("plotly_afterplot", soon);
    plot.on("plotly_relayout", soon);
    soon();
  }

  // Plotly has no event for a new plot.
  new MutationObserver(() => {
    for (const plot of document.querySelectorAll(".card .js-plotly-plot")) {
      if (plot.on && !plot.isFitted) follow(plot);
    }
  }).observe(document.documentElement, { childList: true, subtree: true });
})();
