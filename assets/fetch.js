// Asks the server to fetch an NDBC station, and shows how far it has come.
document.addEventListener("submit", async (event) => {
  const form = event.target;
  if (form.id !== "fetch-ndbc") return;
  event.preventDefault();
  const [button, bar, status] = ["button", "progress", "[role=status]"].map((s) => form.querySelector(s));
  const say = (state, text) => {
    form.dataset.state = state;
    status.textContent = text;
    [button.disabled, bar.hidden] = [state === "busy", state !== "busy"];
  };
  const show = (step) => {
    if (step.error) return say("error", step.error);
    if (step.share) return (bar.value = step.share), say("busy", step.share < 1 ? `Year ${step.year}…` : "Reading…");
    say("done", step.message);
    seacontour.edit({ do: "source", source: step.value });
  };
  say("busy", "Asking NDBC…");
  try {
    const body = JSON.stringify(Object.fromEntries(new FormData(form)));
    const headers = { "Content-Type": "application/json" };
    const response = await fetch(form.dataset.url, { method: "POST", headers, body });
    const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
    for (let rest = "", part; !(part = await reader.read()).done; ) {
      const lines = (rest + part.value).split("\n");
      rest = lines.pop();
      lines.forEach((line) => show(JSON.parse(line)));
    }
  } catch {
    // said below
  }
  if (form.dataset.state === "busy") say("error", "The server stopped answering. Try again.");
});
