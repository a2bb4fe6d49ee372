// Show the recovery key, and enter one. The dialog is that of studies.js.
(() => {
  const ask = (detail) => document.dispatchEvent(new CustomEvent("seacontour:ask", { detail }));

  async function post(path, body = {}) {
    const root = document.getElementById("nav-contours").pathname;
    const options = { method: "POST", headers: { "Content-Type": "application/json" } };
    const response = await fetch(`${root}api/recovery/${path}`, { ...options, body: JSON.stringify(body) })
      .catch(() => Promise.reject(new Error("The server did not answer. Try again.")));
    const answer = await response.json().catch(() => ({}));
    if (response.ok || answer.present_key) return answer;
    throw new Error(answer.error || `The server refused (${response.status}).`);
  }

  function copy() {
    document.getElementById("dialog-input").select();
    if (!document.execCommand("copy")) throw new Error("Select the key, and copy it yourself.");
    return { done: "Key copied." };
  }

  async function enter(key, leave) {
    const answer = await post("enter", { key, leave });
    if (!answer.present_key) {
      if (answer.changed) seacontour.redraw();
      return { done: answer.message };
    }
    const question = {
      title: "Keep this browser's present key first",
      text: answer.error,
      label: "Present key",
      value: answer.present_key,
      readOnly: true,
    };
    // Enter, pressed twice, only copies.
    const offer = () => ask({ ...question, buttons: {
      "Copy key": () => { const outcome = copy(); offer(); return outcome; },
      "I have kept it: switch": () => enter(key, answer.present_key),
    } });
    offer();
  }

  const actions = {
    async show() {
      ask({
        title: "Your recovery key",
        text: "Keep it as you would a password. Whoever has it can open, change and delete all " +
          "your work on this server, and it cannot be withdrawn.",
        label: "Recovery key",
        value: (await post("key")).key,
        readOnly: true,
        buttons: { "Copy key": copy },
      });
    },
    async enter() {
      ask({
        title: "Enter a recovery key",
        text: "This browser will list the studies, links and data that belong to the key.",
        label: "Recovery key",
        buttons: { "Use key": (key) => enter(key) },
      });
    },
  };

  document.addEventListener("click", (event) => {
    const name = event.target.closest("button[data-recovery]")?.dataset.recovery;
    actions[name]?.().catch(({ message }) => seacontour.notices().show({ message, color: "red" }));
  });
})();
