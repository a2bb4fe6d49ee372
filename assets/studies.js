// Save, share, rename, duplicate and delete: a small dialog in front of each call to the server.
(() => {
  const root = () => document.getElementById("nav-contours").pathname;

  async function call(method, path, body) {
    const options = { method, headers: { "Content-Type": "application/json" } };
    const response = await fetch(`${root()}api/${path}`, { ...options, body: JSON.stringify(body) })
      .catch(() => Promise.reject(new Error("The server did not answer. Try again.")));
    const answer = await response.json().catch(() => ({}));
    if (!response.ok) throw new Error(answer.error || `The server refused (${response.status}).`);
    return answer;
  }

  const set = (id, props) => dash_clientside.set_props(id, props);
  const input = () => document.getElementById("dialog-input");
  const button = (children, i) => ({ namespace: "dash_mantine_components", type: "Button",
    props: { children, variant: i ? "default" : "filled", buttonProps: { type: "submit" } } });
  const DONE = { Save: "Study saved.", "Save as new": "Saved as a new study.", Delete: "Deleted.",
    Rename: "Study renamed.", Duplicate: "Study duplicated.", "Copy link": "Link copied." };
  let asked = null; // the buttons of the latest question

  // `buttons` maps each label to what it does with the typed text. The first answers to Enter.
  function ask({ title, text = "", label = "", value = "", readOnly = false, buttons }) {
    asked = { ...buttons, [readOnly ? "Close" : "Cancel"]: () => {} };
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
      const brief = { message: outcome?.done ?? DONE[choice], role: "status", withCloseButton: false };
      if (brief.message) seacontour.notices().show(brief);
      if (asked === buttons) set("dialog", { opened: false });
    } catch (error) {
      if (asked === buttons) set("dialog-problem", { children: error.message });
      row.disabled = false;
    }
  });

  const named = (title, value, buttons, text) => ask({ title, text, label: "Name", value, buttons });
  const remove = (title, text, path) =>
    ask({ title, text, buttons: { Delete: () => call("DELETE", path).then(seacontour.redraw) } });

  const actions = {
    save({ id, name, token, shared }) {
      const store = (method, path) => (name) =>
        call(method, path, { name, token }).then(seacontour.saved);
      const buttons = { Save: store("POST", "studies") };
      if (shared) return named("Copy to your studies", name, { Copy: buttons.Save });
      const again = { Save: store("PUT", `studies/${id}`), "Save as new": buttons.Save };
      named("Save the study", name, id ? again : buttons);
    },
    share({ id, name, token, shared }) {
      if (shared) return actions.show({ name, url: `${location.pathname}?shared=${id}` });
      const make = async (name) => {
        const link = await call("POST", "links", { name, token });
        seacontour.redraw();
        actions.show(link);
      };
      const text = "The link keeps the study as it is now. Later changes do not reach it.";
      named("Share the study", name, { "Make link": make }, text);
    },
    show({ name, url }) {
      const copy = () => (input().select(), document.execCommand("copy"));
      ask({
        title: `Link to “${name}”`,
        text: "Whoever has it can read and copy the study and its data. Withdraw it under Studies.",
        label: "Link",
        value: location.origin + url,
        readOnly: true,
        buttons: { "Copy link": copy },
      });
    },
    rename({ id, name, token }) {
      const Rename = (name) =>
        call("PUT", `studies/${id}`, { name, token }).then(seacontour.renamed);
      named("Rename the study", name, { Rename });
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
    duplicate({ name, token }) {
      const Duplicate = (name) => call("POST", "studies", { name, token }).then(seacontour.redraw);
      named("Duplicate the study", `${name} (copy)`, { Duplicate });
    },
    delete: ({ id, name }) =>
      remove(`Delete “${name}”?`, "Its data and share links stay.", `studies/${id}`),
    withdraw: ({ id, name }) =>
      remove(`Withdraw the link to “${name}”?`, "Copies made from it stay.", `studies/${id}`),
    discard: ({ id, name }) =>
      remove(`Delete “${name}”?`, "This cannot be undone.", `datasets/${id}`),
  };

  document.addEventListener("seacontour:ask", (event) => ask(event.detail)); // for other scripts

  document.addEventListener("click", (event) => {
    const data = event.target.closest("button[data-do]")?.dataset;
    const item = data && (data.item ? JSON.parse(data.item) : seacontour.inView());
    if (item) actions[data.do](item);
  });
})();
