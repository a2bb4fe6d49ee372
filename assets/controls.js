// What Mantine's controls need beyond their properties.
(() => {
  // A row of a menu, with its line of advice and its score if it has them.
  function choice({ option, checked }) {
    const part = (className, text) => text && React.createElement("span", { className }, text);
    return React.createElement(
      "div",
      { className: checked ? "choice chosen" : "choice" },
      part("choice-label", option.label),
      part("choice-score", option.score),
      part("choice-hint", option.hint),
    );
  }

  // The slider also moves to follow its field, and must not then overwrite what was typed.
  let touched = null;
  for (const type of ["pointerdown", "keydown"]) {
    const note = ({ target }) => (touched = target.closest?.(".mantine-Slider-root")?.id);
    document.addEventListener(type, note, true);
  }

  function slid(field, value, text) {
    if (touched !== `${field}-slider` || Number(text) === value) return;
    dash_clientside.set_props(field, { value: String(value) });
  }

  window.dashMantineFunctions = { ...window.dashMantineFunctions, choice };
  window.seacontour = Object.assign(window.seacontour ?? {}, { slid });
})();
