// Figures as PNG or SVG, and tables to the clipboard.
(() => {
  // navigator.clipboard needs HTTPS, which an intranet server often lacks.
  function copy(forms) {
    const area = document.body.appendChild(document.createElement("textarea"));
    area.value = forms["text/plain"];
    area.addEventListener("copy", (event) => {
      Object.entries(forms).forEach(([type, content]) => event.clipboardData.setData(type, content));
      event.preventDefault();
    });
    area.select();
    document.execCommand("copy");
    area.remove();
  }

  // Calls `use` with a copy of the figure at the size of a file, so that its labels can be placed for
  // that size. The ghost of the last contour is no part of the study, and stays out.
  async function onSheet(figure, use) {
    const size = { width: 1000, height: 660 };
    const sheet = document.body.appendChild(document.createElement("div"));
    sheet.style.cssText = "position: fixed; left: -9999px; top: 0";
    const { data, layout } = JSON.parse(JSON.stringify({ data: figure.data, layout: figure.layout }));
    try {
      await Plotly.newPlot(sheet, data.filter((trace) => trace.meta !== "ghost"), { ...layout, ...size });
      await seacontour.labels.arrange(sheet);
      return await use(sheet, (format) => ({ ...size, format, scale: format === "png" ? 2 : 1 }));
    } finally {
      Plotly.purge(sheet);
      sheet.remove();
    }
  }

  const download = (plot, format, filename) =>
    onSheet(plot, (sheet, options) => Plotly.downloadImage(sheet, { ...options(format), filename }));

  // A spreadsheet would run a cell that starts like a formula.
  const inert = (text) => (/^\s*[=+@]|^\s*-(?![\d.,e+-]+$)/.test(text) ? `'${text}` : text);

  const textOf = (part) => part.textContent.replace(/\s+/g, " ");

  // Word keeps only what is written on the elements themselves.
  function asHtml(card, rows) {
    const sheet = document.createElement("div");
    const add = (parent, tag, text, style = "") => {
      const child = parent.appendChild(document.createElement(tag));
      child.textContent = text;
      child.setAttribute("style", style);
      return child;
    };
    const table = add(sheet, "table", "", "border-collapse: collapse");
    table.setAttribute("border", "1");
    const [title, basis] = ["h2", ".basis"].map((part) => card.querySelector(part));
    if (title) add(table, "caption", inert(textOf(title)), "font-weight: bold; text-align: left");
    for (const row of rows) {
      const line = (row.querySelector("th") ? table.createTHead() : table.tBodies[0] ?? table.createTBody()).insertRow();
      for (const cell of row.cells) {
        const side = /right|end/.test(getComputedStyle(cell).textAlign) ? "right" : "left";
        add(line, cell.tagName, inert(textOf(cell)), `border: 1px solid #999; padding: 2px 6px; text-align: ${side}`);
      }
    }
    if (basis) add(sheet, "p", inert(textOf(basis)), "font-size: 8pt");
    return `<meta charset="utf-8">${sheet.innerHTML}`;
  }

  window.seacontour = Object.assign(window.seacontour ?? {}, { onSheet });

  document.addEventListener("click", (event) => {
    const button = event.target.closest("button[data-export], button[data-copy]");
    if (!button) return;
    const card = button.closest(".card");
    if (button.dataset.export) {
      download(card.querySelector(".js-plotly-plot"), button.dataset.export, button.dataset.name);
      return;
    }
    const rows = [...card.querySelectorAll("tr")];
    const line = (row) => [...row.cells].map((cell) => inert(textOf(cell))).join("\t");
    copy({ "text/plain": rows.map(line).join("\n"), "text/html": asHtml(card, rows) });
    button.focus();
    button.dataset.done = "yes";
    setTimeout(() => delete button.dataset.done, 1500);
  });
})();
