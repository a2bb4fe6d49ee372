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

  const element = (parent, tag, props) =>
    parent.appendChild(Object.assign(document.createElement(tag), props));

  // `buttons` maps each label to what it does with the typed text. The first answers to Enter.
  function ask({ title, text = "", label, value, readOnly = false, buttons }) {
    const dialog = element(document.body, "dialog", { ariaLabel: title });
    dialog.onclose = () => dialog.remove();
    const form = element(dialog, "form");
    element(form, "h2", { textContent: title });
    element(form, "p", { textContent: text });
    const caption = label && element(form, "label", { textContent: label });
    const input = label && element(caption, "input", { value, readOnly });
    const problem = element(form, "p", { role: "alert" });
    const row = element(form, "fieldset");
    for (const name of Object.keys(buttons)) element(row, "button", { textContent: name });
    const close = { type: "button", textContent: readOnly ? "Close" : "Cancel" };
    element(row, "button", close).onclick = () => dialog.close();
    form.onsubmit = async (event) => {
      event.preventDefault();
      row.disabled = true;
      try {
        await buttons[event.submitter.textContent](input?.value, input);
        dialog.close();
      } catch (error) {
        problem.textContent = error.message;
      }
      row.disabled = false;
    };
    dialog.showModal();
    input?.select();
  }

  const named = (title, value, buttons, text) => ask({ title, text, label: "Name", value, buttons });

  function remove(title, text, path) {
    const Delete = () => call("DELETE", path).then(seacontour.redraw);
    ask({ title, text, buttons: { Delete } });
  }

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
      const copy = (_, input) => (input.select(), document.execCommand("copy"));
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

  document.addEventListener("click", (event) => {
    const data = event.target.closest("button[data-do]")?.dataset;
    const item = data && (data.item ? JSON.parse(data.item) : seacontour.inView());
    if (item) actions[data.do](item);
  });
})();
