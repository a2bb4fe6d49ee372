// Save, share, rename, duplicate and delete: a small dialog in front of each call to the server.
(() => {
  const root = () => document.getElementById("nav-contours").pathname;

  async function call(method, path, body, revision) {
    const options = { method, headers: { "Content-Type": "application/json" } };
    if (revision) options.headers["If-Match"] = `"${revision}"`;
    const response = await fetch(`${root()}api/${path}`, { ...options, body: JSON.stringify(body) })
      .catch(() => Promise.reject(new Error("The server did not answer. Try again.")));
    const answer = await response.json().catch(() => ({}));
    if (response.ok) return answer;
    const error = new Error(answer.error || `The server refused (${response.status}).`);
    throw Object.assign(error, { latest: answer.latest });
  }

  const set = (id, props) => dash_clientside.set_props(id, props);
  const input = () => document.getElementById("dialog-input");
  const mantine = (type, props) => ({ namespace: "dash_mantine_components", type, props });
  const html = (type, children, props) =>
    ({ namespace: "dash_html_components", type, props: { children, ...props } });
  const button = (children, i) =>
    mantine("Button", { children, variant: i ? "default" : "filled", buttonProps: { type: "submit" } });
  const DONE = { Save: "Study saved.", "Save as new": "Saved as a new study.", Delete: "Deleted.",
    Rename: "Study renamed.", Duplicate: "Study duplicated.", "Copy link": "Link copied.",
    "Keep both": "Saved as a new study.", "Save over it": "Study saved.", Change: "Link changed." };
  let asked = null; // the buttons of the latest question

  // `buttons` maps each label to what it does with the typed text. The first answers to Enter.
  function ask({ title, text = "", label = "", value = "", readOnly = false, more = [], buttons }) {
    asked = { ...buttons, [readOnly ? "Close" : "Cancel"]: () => {} };
    set("dialog-more", { children: more });
    set("dialog-text", { children: text });
    set("dialog-input", { label, value, readOnly, display: label ? "block" : "none" });
    set("dialog-problem", { children: "" });
    set("dialog-buttons", { children: Object.keys(asked).map(button) });
    set("dialog-form", { key: String(performance.now()) }); // a new form, with nothing typed in it
    set("dialog", { title, opened: true });
    document.addEventListener("focusin", (event) => event.target.select?.(), { once: true });
    setTimeout(() => input()?.focus()); // Mantine does so only if the dialog was closed
  }

  document.addEventListener("submit", async (event) => {
    if (event.target.id !== "dialog-form") return;
    event.preventDefault();
    const [buttons, choice] = [asked, event.submitter.textContent];
    const row = document.getElementById("dialog-buttons");
    row.disabled = true; // on the element, as the text is read: Dash's props lag behind the keys
    try {
      const outcome = await buttons[choice](input().value);
      if (outcome?.next) return outcome.next();
      const brief = { message: outcome?.done ?? DONE[choice], role: "status", withCloseButton: false };
      if (brief.message) seacontour.notices().show(brief);
      if (asked === buttons) set("dialog", { opened: false });
    } catch (error) {
      if (asked === buttons) set("dialog-problem", { children: error.message });
      row.disabled = false;
    }
  });

  const named = (title, value, buttons, text, more) =>
    ask({ title, text, label: "Name", value, buttons, more });
  const remove = (title, text, path, then = seacontour.redraw) =>
    ask({ title, text, buttons: { Delete: () => call("DELETE", path).then(then) } });
  const store = (method, path, name, token, revision) =>
    call(method, path, { name, token }, revision).then((entry) => seacontour.saved(entry, token));

  // Saves over `revision`. If that is no longer the latest, the next question is what to keep.
  const saveOver = (id, name, token, revision) =>
    store("PUT", `studies/${id}`, name, token, revision).catch((error) => {
      if (!error.latest) throw error;
      return { next: () => offerBoth(name, token, error) };
    });

  function offerBoth(name, token, { message, latest }) {
    const text = `${message} Keep both saves yours as a new study, under the name below. If you ` +
      "save over it, it keeps its name, and what it holds now stays among its revisions.";
    named("This study has changed elsewhere", `${name.slice(0, 100)} (my version)`, {
      "Keep both": (name) => store("POST", "studies", name, token),
      "Save over it": () => saveOver(latest.id, latest.name, token, latest.revision),
    }, text);
  }

  const termFields = ({ may_copy = true, ends }) => [
    mantine("Checkbox", { id: "dialog-copy", checked: may_copy,
      label: "Readers may download and copy the data",
      description: "Otherwise they get the results, the figures and the report, but no data files." }),
    mantine("TextInput", { id: "dialog-ends", value: ends ?? "", debounce: true,
      label: "Last day (UTC)", description: "Leave it empty for a link with no end.",
      inputProps: { type: "date" } }),
  ];

  function chosenTerms() {
    const [copy, ends] = ["dialog-copy", "dialog-ends"].map((id) => document.getElementById(id));
    return { may_copy: copy.checked, ends: ends.value || null };
  }

  function revisionRow({ id, name, revision, saved, url, has_data }) {
    const item = JSON.stringify({ id, revision });
    const restore = { className: "action", type: "button", title: `Restore revision ${revision}`,
      "data-do": "restore", "data-item": item };
    return html("Tr", [
      html("A", `Revision ${revision}`, { href: url }),
      [html("Div", name), html("Div", `${saved.slice(0, 16).replace("T", " ")} UTC`)],
      has_data ? html("Button", "Restore", restore) : "Its data are gone",
    ].map((cell) => html("Td", cell)));
  }

  const actions = {
    save({ id, name, token, shared, revision }) {
      const asNew = (name) => store("POST", "studies", name, token);
      if (shared) return named("Copy to your studies", name, { Copy: asNew });
      const again = { Save: (name) => saveOver(id, name, token, revision), "Save as new": asNew };
      named("Save the study", name, id ? again : { Save: asNew });
    },
    // The header gives the `token` in view. The Studies page gives none, and shares what is stored.
    share(item) {
      const { id, name, token, shared } = item;
      if (shared) return actions.show({ ...item, url: `${location.pathname}?shared=${id}` });
      const make = async (name) => {
        const study = token ? { token } : { from: id };
        const link = await call("POST", "links", { name, ...study, ...chosenTerms() });
        seacontour.redraw();
        actions.show(link);
      };
      const text = "The link keeps the study as it is now. Later changes do not reach it.";
      named("Share the study", name, { "Make link": make }, text, termFields({}));
    },
    show({ name, url, may_copy, ends }) {
      const copy = () => (input().select(), document.execCommand("copy"));
      const may = may_copy ? "read and copy the study and its data" : "read the study, but not copy its data";
      const until = ends ? ` Its last day is ${ends}.` : "";
      ask({
        title: `Link to “${name}”`,
        text: `Whoever has it can ${may}.${until} Its owner can change or withdraw it under Studies.`,
        label: "Link",
        value: location.origin + url,
        readOnly: true,
        buttons: { "Copy link": copy },
      });
    },
    terms(link) {
      const Change = () => call("PATCH", `links/${link.id}`, chosenTerms()).then(seacontour.redraw);
      const text = "The change holds at once, for all who have the link. Copies made from it stay.";
      ask({ title: `Change the link to “${link.name}”`, text, more: termFields(link), buttons: { Change } });
    },
    rename({ id, name }) {
      const Rename = (name) => call("PATCH", `studies/${id}`, { name }).then(seacontour.revised);
      named("Rename the study", name, { Rename });
    },
    async revisions({ id, name, most }) {
      const question = { title: `Earlier revisions of “${name}”`, readOnly: true, buttons: {} };
      try {
        const rows = (await call("GET", `studies/${id}/revisions`)).map(revisionRow);
        const text = `Each save, rename or restore makes a revision. The ${most} before the latest are kept.`;
        ask({ ...question, text, more: [html("Table", html("Tbody", rows), { className: "listing" })] });
      } catch (error) {
        ask({ ...question, text: error.message });
      }
    },
    restore({ id, revision }) {
      const Restore = async () => {
        const entry = await call("POST", `studies/${id}/revisions/${revision}/restore`);
        seacontour.revised(entry);
        return { done: `Restored as revision ${entry.revision}.` };
      };
      const text = "Its settings become a new revision. The present one stays among the earlier ones.";
      ask({ title: `Restore revision ${revision}?`, text, buttons: { Restore } });
    },
    relabel({ id, name }) {
      const Rename = async (name) => {
        await call("PATCH", `datasets/${id}`, { name });
        if (document.getElementById("data-results")) set("data-finished", { data: Date.now() });
        seacontour.redraw();
        return { done: "Dataset renamed." };
      };
      const text = "Menus, captions and reports show this name. The files keep their own.";
      named("Rename the dataset", name, { Rename }, text);
    },
    duplicate({ id, name }) {
      const Duplicate = (name) => call("POST", "studies", { name, from: id }).then(seacontour.redraw);
      named("Duplicate the study", `${name} (copy)`, { Duplicate });
    },
    delete: ({ id, name }) =>
      remove(`Delete “${name}”?`, "Its revisions go with it. Its data and share links stay.",
        `studies/${id}`, () => seacontour.deleted(id)),
    withdraw: ({ id, name }) =>
      remove(`Withdraw the link to “${name}”?`, "Copies made from it stay.", `studies/${id}`),
    discard: ({ id, name }) =>
      remove(`Delete “${name}”?`, "This cannot be undone. Earlier revisions of studies that use it " +
        "will open without their data.", `datasets/${id}`),
  };

  document.addEventListener("seacontour:ask", (event) => ask(event.detail)); // for other scripts

  document.addEventListener("click", (event) => {
    const data = event.target.closest("button[data-do]")?.dataset;
    const item = data && (data.item ? JSON.parse(data.item) : seacontour.inView());
    if (item) actions[data.do](item);
  });
})();
