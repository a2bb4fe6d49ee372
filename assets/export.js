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

  // A spreadsheet would run a cell that starts like a formula.
  const inert = (text) => (/^\s*[=+@]|^\s*-(?![\d.,e+-]+$)/.test(text) ? `'${text}` : text);

  document.addEventListener("click", (event) => {
    const button = event.target.closest("button[data-export], button[data-copy]");
    if (!button) return;
    const card = button.closest(".card");
    if (button.dataset.export) {
      const format = button.dataset.export;
      const options = { format, filename: button.dataset.name, width: 1100, height: 680 };
      const plot = card.querySelector(".js-plotly-plot");
      Plotly.downloadImage(plot, { ...options, scale: format === "png" ? 2 : 1 });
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
