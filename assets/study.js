// Keeps the study in the address bar and in the navigation links.
window.seacontour = (() => {
  let current = null;

  function show(token) {
    history.replaceState(history.state, "", `${location.pathname}?s=${token}`);
  }

  // Back and Forward change the page, not the study. This listener is added before Dash's own,
  // so Dash reads the mended address.
  window.addEventListener("popstate", () => current && show(current));

  return {
    remember(memory) {
      current = memory.study;
      show(current);
      for (const link of document.querySelectorAll("nav a")) {
        dash_clientside.set_props(link.id, { href: `${link.pathname}?s=${current}` });
        link.ariaCurrent = link.pathname === location.pathname ? "page" : null;
      }
    },
  };
})();
