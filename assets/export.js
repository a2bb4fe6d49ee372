// Figures as PNG or SVG, and tables to the clipboard.
(() => {
  function copy(text) {
    // navigator.clipboard needs HTTPS, which an intranet server often lacks.
    const area = document.body.appendChild(document.createElement("textarea"));
    area.value = text;
    area.select();
    document.execCommand("copy");
    area.remove();
  }

  // From a copy at the size of the file, so that its labels can be placed for that size. The ghost
  // of the last contour is no part of the study, and stays out.
  async function download(plot, format, filename) {
    const size = { width: 1000, height: 660 };
    const sheet = document.body.appendChild(document.createElement("div"));
    sheet.style.cssText = "position: fixed; left: -9999px; top: 0";
    const { data, layout } = JSON.parse(JSON.stringify({ data: plot.data, layout: plot.layout }));
    try {
      await Plotly.newPlot(sheet, data.filter((trace) => trace.meta !== "ghost"), { ...layout, ...size });
      await seacontour.labels.arrange(sheet);
      await Plotly.downloadImage(sheet, { ...size, format, filename, scale: format === "png" ? 2 : 1 });
    } finally {
      Plotly.purge(sheet);
      sheet.remove();
    }
  }

  // A spreadsheet would run a cell that starts like a formula.
  const inert = (text) => (/^\s*[=+@]|^\s*-(?![\d.,e+-]+$)/.test(text) ? `'${text}` : text);

  document.addEventListener("click", (event) => {
    const button = event.target.closest("button[data-export], button[data-copy]");
    if (!button) return;
    const card = button.closest(".card");
    if (button.dataset.export) {
      download(card.querySelector(".js-plotly-plot"), button.dataset.export, button.dataset.name);
      return;
    }
    const line = (row) =>
      [...row.cells].map((cell) => inert(cell.textContent.replace(/\s+/g, " "))).join("\t");
    copy([...card.querySelectorAll("tr")].map(line).join("\n"));
    button.focus();
    button.dataset.done = "yes";
    setTimeout(() => delete button.dataset.done, 1500);
  });
})();
