// Streams files to the server. A drop zone says what its files are; anywhere else on the page, the
// server recognises them, and they go where they belong.
(() => {
  const api = (path) => `${document.getElementById("nav-contours").pathname}api/${path}`;
  const CHOICES = { record: "Wave data", rao: "RAO", drift: "Drift forces" };
  const MOST_BYTES = 700e6; // of a bundle, the largest thing that the server takes
  let busy = false;
  let notice = null; // the id of the one in view

  // Stays in view wherever the page is scrolled. What needs action stays until it is closed.
  function notify(state, text, link) {
    const anchor = link && React.createElement("a", { href: link.href }, link.text);
    const content = {
      message: React.createElement("span", null, text, anchor),
      className: "drop-notice",
      role: state === "error" ? "alert" : "status",
      color: state === "error" && !link ? "red" : "blue",
      loading: state === "busy",
      autoClose: state === "done" && 8000,
      closeButtonProps: { "aria-label": "Close" },
    };
    const notices = seacontour.notices();
    if (state === "busy" && notice?.startsWith("busy")) return notices.update({ ...content, id: notice });
    if (notice) notices.hide(notice);
    notice = `${state}-${performance.now()}`;
    notices.show({ ...content, id: notice });
  }

  // Gives a function that reports in the zone, if there is one, and else or also in a notice.
  function reporter(zone, dropped) {
    return (state, text, { link, share } = {}) => {
      if (!zone || (dropped && state !== "busy")) {
        notify(state, share ? `${text} ${Math.round(100 * share)} %` : text, link);
      }
      if (!zone) return;
      const [bar, status] = ["progress", "[role=status]"].map((part) => zone.querySelector(part));
      zone.dataset.state = state;
      status.textContent = text;
      if (link) status.append(Object.assign(document.createElement("a"), link));
      bar.hidden = state !== "busy";
      if (share === undefined) bar.removeAttribute("value");
      else bar.value = share;
    };
  }

  function post(url, files, say) {
    const form = new FormData();
    for (const file of files) form.append("files", file);
    const uploading = `Uploading ${files.length} file${files.length > 1 ? "s" : ""}…`;
    say("busy", uploading, { share: 0 });
    return new Promise((resolve, reject) => {
      const request = new XMLHttpRequest();
      request.open("POST", url);
      request.responseType = "json";
      request.upload.onprogress = (e) => say("busy", uploading, { share: e.loaded / e.total });
      request.upload.onload = () => say("busy", "Reading…");
      request.onerror = () =>
        reject(new Error("The upload did not reach the server. Try again, with files, not a folder."));
      request.onload = () => {
        const answer = request.response || {};
        if (request.status === 200) return resolve(answer);
        reject(new Error(answer.error || `The server refused the upload (${request.status}).`));
      };
      request.send(form);
    });
  }

  function askKind(files, { question, choices }) {
    const path = (kind) => (kind === "record" ? "files?prefer=record" : `attachments/${kind}`);
    const choose = (kind) => () => void send(null, files, { url: api(path(kind)) });
    const buttons = Object.fromEntries(choices.map((kind) => [CHOICES[kind], choose(kind)]));
    const detail = { title: "What is in this file?", text: question, buttons };
    seacontour.notices().hide(notice);
    notice = null;
    document.dispatchEvent(new CustomEvent("seacontour:ask", { detail }));
  }

  // `zone` is given only if the files are of the kind that it takes.
  function deliver(answer, zone, say) {
    const data = document.getElementById("nav-data");
    const isBuoy = zone?.dataset.url.endsWith("as=buoy"); // whose page says how to answer
    if (answer.question && !isBuoy && data.pathname !== location.pathname) {
      // The study keeps its data until the question is answered.
      const link = { href: `${data.href}&source=${answer.value}`, text: "Answer on the Data page" };
      return say("error", `${answer.question} `, { link });
    }
    let message = answer.message || "Uploaded. A choice is needed in the settings.";
    if (zone?.dataset.target) {
      dash_clientside.set_props(zone.dataset.target, { value: answer.value });
    } else if (answer.kind === "study") {
      if (zone) seacontour.redraw();
      else location.assign(answer.url);
    } else if (answer.kind === "record") {
      seacontour.edit({ do: "source", source: answer.value });
    } else {
      seacontour.edit({ do: "attach", role: answer.kind, file: answer.value });
      message += " The study’s response now uses it.";
    }
    say("done", message);
  }

  async function send(zone, chosen, { dropped = false, url } = {}) {
    const files = [...chosen]; // a drop's own list is emptied once the event is over
    if (!files.length) return;
    if (busy) return notify("error", "Another upload is still running. Wait for it to end.");
    const say = reporter(zone, dropped);
    const most = Number(zone?.dataset.mostBytes ?? MOST_BYTES);
    if (files.reduce((sum, file) => sum + file.size, 0) > most) {
      return say("error", `That is over the limit of ${most / 1e6} MB. Leave some of it out.`);
    }
    const takesWaves = zone?.dataset.url === api("datasets");
    const locked = !zone && document.querySelector(".page.read-only");
    url ??= takesWaves ? api("files?prefer=record") : zone?.dataset.url;
    url ??= api(locked ? "studies/import" : "files");
    busy = true;
    try {
      const answer = await post(url, files, say);
      if (answer.choices) askKind(files, answer);
      else deliver(answer, takesWaves && answer.kind !== "record" ? null : zone, say);
    } catch (error) {
      const why = locked ? " To add data to this read-only study, first use Copy to edit." : "";
      say("error", error.message + why);
    } finally {
      busy = false;
    }
  }

  document.addEventListener("click", (event) => {
    const zone = event.target.closest(".drop-zone button")?.parentElement;
    if (!zone) return;
    const picker = document.createElement("input");
    picker.type = "file";
    picker.multiple = Boolean(zone.dataset.multiple);
    picker.onchange = () => send(zone, picker.files);
    picker.click();
  });

  document.addEventListener("dragover", (event) => {
    event.preventDefault();
    document.body.classList.add("dragging");
  });
  document.addEventListener("dragleave", () => document.body.classList.remove("dragging"));
  document.addEventListener("drop", (event) => {
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    document.body.classList.remove("dragging");
    send(event.target.closest?.(".drop-zone"), event.dataTransfer.files, { dropped: true });
  });
})();
