// Keeps the study in the address bar, the navigation links and the header.
window.seacontour = Object.assign(window.seacontour ?? {}, (() => {
  let token = null;
  let label = ""; // of the data, which names an unsaved study
  let opened = null; // the saved study or link in view
  let visit = null;
  let page = null;
  let start = null; // the token that a study with no saved form began with
  let isLeaving = false; // for the study that has just been saved
  const notices = () => dash_mantine_components.appNotifications.api;

  function query() {
    if (opened?.shared) return `?shared=${opened.id}`;
    // The revision travels with the settings, so a reload cannot pass them off as a later one's.
    return `?s=${token}${opened ? `&revision=${opened.revision}&study=${opened.id}` : ""}`;
  }

  function state() {
    if (opened?.shared) return "read-only";
    if (opened?.token !== token) return "not saved";
    return opened.is_earlier ? `earlier revision (${opened.revision})` : "saved";
  }

  // Changes stay unsaved through a reload, but an address that is newly opened has none.
  function noteStart() {
    const before = JSON.parse(sessionStorage.getItem("seacontour-start"));
    start = opened?.token ?? start ?? (before?.token === token ? before.start : token);
    sessionStorage.setItem("seacontour-start", JSON.stringify({ token, start }));
  }

  window.addEventListener("pageshow", () => (isLeaving = false));
  window.addEventListener("beforeunload", (event) => {
    if (token === start || opened?.shared || isLeaving) return;
    event.preventDefault();
    event.returnValue = true;
  });

  function show() {
    noteStart();
    history.replaceState(history.state, "", location.pathname + query());
    for (const link of document.querySelectorAll(".top nav a")) {
      dash_clientside.set_props(link.id, { href: link.pathname + query() });
      link.ariaCurrent = link.pathname === location.pathname ? "page" : null;
    }
    const name = document.getElementById("study-name");
    name.textContent = name.title = opened?.name ?? "";
    document.getElementById("study-state").textContent = state();
    document.getElementById("save").textContent = opened?.shared ? "Copy to edit" : "Save";
    document.getElementById("save").hidden = Boolean(opened?.shared && !opened.may_copy);
    const home = document.getElementById("nav-contours").pathname;
    document.getElementById("help").href = `${home}help/for/${page}`;
  }

  // Back and Forward change the page, not the study. This listener is added before Dash's own,
  // so Dash reads the mended address.
  window.addEventListener("popstate", () => {
    if (token) history.replaceState(history.state, "", location.pathname + query());
  });

  document.addEventListener("click", (event) => {
    const { control, props } = event.target.closest("button[data-control]")?.dataset ?? {};
    if (control) dash_clientside.set_props(control, JSON.parse(props));
    const { press } = event.target.closest("button[data-press]")?.dataset ?? {};
    if (press) document.querySelector(press).click();
    const { scroll } = event.target.closest("button[data-scroll]")?.dataset ?? {};
    const goal = scroll && (document.getElementById(scroll) ?? document.querySelector("main"));
    if (goal) Object.assign(goal, { tabIndex: -1 }).focus();
    const link = event.target.closest("#report-files a");
    if (link && opened) {
      const url = new URL(link.href);
      url.searchParams.set("name", opened.name);
      link.href = url;
    }
  });

  // Dash says nothing when a call fails, and old results would pass for new ones.
  const send = window.fetch;
  window.fetch = async (url, ...rest) => {
    if (!String(url).includes("_dash-update-component")) return send(url, ...rest);
    const fail = (why) => {
      const message = `${why} What you see may be out of date: reload the page.`;
      const lasting = { id: "lost", className: "lost", autoClose: false, withCloseButton: false };
      notices()[document.body.dataset.lost ? "update" : "show"]({ ...lasting, message });
      document.body.dataset.lost = message;
    };
    const response = await send(url, ...rest).catch((error) => {
      if (error.name !== "AbortError") fail("The server did not answer.");
      throw error;
    });
    if (!response.ok) {
      const answer = await response.clone().json().catch(() => ({}));
      fail(answer.error || `The server failed (${response.status}).`);
    }
    return response;
  };

  function redraw() {
    if (document.getElementById("studies-results")) {
      dash_clientside.set_props("studies-finished", { data: Date.now() });
    }
  }

  return {
    redraw,
    notices,
    inView: () => token && { name: label, ...opened, token },
    remember(memory, name) {
      for (const [id, props] of Object.entries(memory.changes ?? {})) {
        dash_clientside.set_props(id, props);
        const reveal = () => document.getElementById(`${id}-box`)?.scrollIntoView({ block: "nearest" });
        if (props.error) setTimeout(reveal, 100);
      }
      if (memory.visit !== visit) [visit, opened] = [memory.visit, memory.opened];
      [token, label, page] = [memory.study, memory.label ?? "", name];
      seacontour.edits.answered(memory, page, opened);
      seacontour.plot.watch();
      if (document.body.dataset.lost) notices().hide("lost");
      delete document.body.dataset.lost;
      show();
    },
    saved(entry, sent) {
      // A copy may have data of its own, and its controls must be enabled.
      if (opened?.shared || entry.token !== sent) {
        isLeaving = opened?.shared || token === sent;
        return location.assign(`?study=${entry.id}`);
      }
      opened = entry;
      seacontour.edits.belongTo(entry.id);
      show();
      redraw();
    },
    // After a rename or a restore. The tab moves on to the new revision only if that holds the
    // settings which it started from; otherwise its next save must still be found stale.
    revised(entry) {
      if (opened?.id === entry.id) {
        opened = entry.token === opened.token ? entry : { ...opened, name: entry.name, is_earlier: true };
      }
      show();
      redraw();
    },
    deleted(id) {
      if (opened?.id === id) opened = null;
      show();
      redraw();
    },
  };
})());
