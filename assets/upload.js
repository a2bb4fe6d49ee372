// Streams files to the server with a progress bar. They may be dropped anywhere on the page.
(() => {
  function send(zone, files) {
    if (!files.length || zone.dataset.state === "busy") return;
    const bar = zone.querySelector("progress");
    const say = (state, text) => {
      zone.dataset.state = state;
      zone.querySelector("[role=status]").textContent = text;
      bar.hidden = state !== "busy";
    };
    const most = Number(zone.dataset.mostBytes);
    if ([...files].reduce((sum, file) => sum + file.size, 0) > most) {
      return say("error", `That is over ${most / 1e6} MB. Leave some of it out.`);
    }
    const form = new FormData();
    for (const file of files) form.append("files", file);

    const request = new XMLHttpRequest();
    request.open("POST", zone.dataset.url);
    request.responseType = "json";
    request.upload.onprogress = (event) => (bar.value = event.loaded / event.total);
    request.upload.onload = () => {
      bar.removeAttribute("value");
      say("busy", "Reading…");
    };
    request.onerror = () => say("error", "The upload did not reach the server. Try again.");
    request.onload = () => {
      const answer = request.response || {};
      if (request.status !== 200) {
        return say("error", answer.error || `The server refused the upload (${request.status}).`);
      }
      const data = document.getElementById("nav-data");
      if (answer.question && data.pathname !== location.pathname) {
        // The study keeps its data until the question is answered.
        say("error", `${answer.question} `);
        const link = zone.querySelector("[role=status]").appendChild(document.createElement("a"));
        link.href = `${data.href}&source=${answer.value}`;
        link.textContent = "Answer on the Data page";
        return;
      }
      say("done", answer.message || "Uploaded. It needs a choice below.");
      if (!zone.dataset.target) return seacontour.redraw();
      dash_clientside.set_props(zone.dataset.target, { value: answer.value });
    };
    bar.value = 0;
    say("busy", `Uploading ${files.length} file${files.length > 1 ? "s" : ""}…`);
    request.send(form);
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
    const visible = [...document.querySelectorAll(".drop-zone")].find((zone) => zone.offsetParent);
    const zone = event.target.closest(".drop-zone") || visible;
    if (zone) send(zone, event.dataTransfer.files);
  });
})();
