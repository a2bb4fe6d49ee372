// Edits that come from no control (see components/forms/commands.py), and undo and redo.
(() => {
  const MOST_STEPS = 100;
  const stored = () => JSON.parse(sessionStorage.getItem("seacontour-history"));
  // The states of one study, as tokens. It outlives a reload, but not the opening of another study.
  let history = stored() ?? { of: null, tokens: [], at: -1 };
  let waiting = []; // commands not yet answered, each with the form that sent it
  let count = 0;
  let view = null; // the page, its visit, whether it is locked, and whether it refuses an entry

  function edit(command, form = null) {
    // All that are waiting go again, since Dash drops the answer to a call that is overtaken.
    waiting.push({ command: { ...command, number: ++count }, form });
    dash_clientside.set_props(`${view.page}-commands`, { data: waiting.map((w) => w.command) });
  }

  function report({ form }, problem) {
    const alert = form?.isConnected && form.querySelector("[role=alert]");
    if (alert) alert.textContent = problem;
    else if (problem) seacontour.notices().show({ message: problem, color: "red", autoClose: 8000 });
    if (!problem) form?.dispatchEvent(new CustomEvent("done", { bubbles: true }));
  }

  function record(token, of) {
    if (history.of !== of) history = { of, tokens: [], at: -1 };
    const isUndoing = waiting.some((w) => w.command.do === "restore");
    if (!isUndoing && history.tokens[history.at] !== token) {
      history.tokens = [...history.tokens.slice(0, history.at + 1), token].slice(-MOST_STEPS);
      history.at = history.tokens.length - 1;
    }
    showHistory();
  }

  // An entry that was refused never reached the study, so undoing it takes no step back.
  const goal = (direction) => history.at + (direction === "redo" ? 1 : view.refuses ? 0 : -1);
  const canGo = (direction) => !view.locked && history.tokens[goal(direction)] !== undefined;

  function showHistory() {
    sessionStorage.setItem("seacontour-history", JSON.stringify(history));
    for (const name of ["undo", "redo"]) document.getElementById(name).ariaDisabled = !canGo(name);
  }

  function go(direction) {
    if (!view || !canGo(direction)) return;
    history.at = goal(direction);
    view.refuses = false;
    edit({ do: "restore", token: history.tokens[history.at] });
    showHistory();
  }

  document.addEventListener("click", (event) => {
    const data = event.target.closest("button[data-command], button[data-history]")?.dataset;
    if (data?.command) edit(JSON.parse(data.command));
    if (data?.history) go(data.history);
  });

  const send = (form) =>
    edit({ ...JSON.parse(form.dataset.command), ...Object.fromEntries(new FormData(form)) }, form);

  document.addEventListener("submit", (event) => {
    if (!event.target.dataset.command) return;
    event.preventDefault();
    if (event.target.querySelector("[type=submit]")) send(event.target);
  });

  // A form with no button is sent when its one input is left, or Enter is pressed in it.
  document.addEventListener("change", ({ target: { form } }) => {
    if (form?.dataset.command && !form.querySelector("[type=submit]")) send(form);
  });

  // While text is being typed, the keys undo the typing, as anywhere else.
  let typing = null;
  document.addEventListener("input", ({ target }) => (typing = target.type === "checkbox" ? null : target));
  document.addEventListener("focusout", () => (typing = null));
  document.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && event.target.tagName === "INPUT") typing = null;
    const key = (event.ctrlKey || event.metaKey) && !event.altKey && event.key?.toLowerCase();
    if (!["z", "y"].includes(key) || typing || event.target.closest("[role=dialog]")) return;
    event.preventDefault();
    go(key === "y" || event.shiftKey ? "redo" : "undo");
  });

  window.seacontour = Object.assign(window.seacontour ?? {}, {
    edit,
    edits: {
      answered(memory, page, opened) {
        if (memory.visit !== view?.visit) waiting = [];
        view = { page, visit: memory.visit, locked: Boolean(opened?.shared), refuses: memory.refuses };
        for (const one of waiting.filter((w) => w.command.number <= memory.done)) {
          report(one, memory.outcomes[one.command.number] ?? "");
        }
        waiting = waiting.filter((w) => w.command.number > memory.done);
        record(memory.study, opened?.id ?? null);
      },
      belongTo(id) {
        history.of = id;
        showHistory();
      },
    },
  });
})();
