// Keeps the study in the address bar and in the navigation links.
window.seacontour = (() => {
  let current = null;

  function show(token) {
    history.replaceState(history.state, "", `${location.pathname}?s=${token}`);
  }

  // Back and Forward change the page, not the study. This listener is added before Dash's own,
  // so Dash reads the mended address.
  window.addEventListener("popstate", () => current && show(current));

  document.addEventListener("click", (event) => {
    const { control, props } = event.target.closest("button[data-control]")?.dataset ?? {};
    if (control) dash_clientside.set_props(control, JSON.parse(props));
  });

  return {
    remember(memory) {
      for (const [id, props] of Object.entries(memory.changes ?? {})) {
        dash_clientside.set_props(id, props);
      }
      current = memory.study;
      show(current);
      for (const link of document.querySelectorAll("nav a")) {
        dash_clientside.set_props(link.id, { href: `${link.pathname}?s=${current}` });
        link.ariaCurrent = link.pathname === location.pathname ? "page" : null;
      }
    },
  };
})();
