// Nothing is exported from results that a change has overtaken. A click while they are being
// redrawn is held, and then given to the same button among the new ones.
document.addEventListener("click", async (event) => {
  const EXPORTS = ".results :is(a[download], button[data-export], button[data-copy])";
  const button = event.target.closest(EXPORTS);
  const isChanging = () => document.querySelector(".results.busy, .results [data-dash-is-loading=true]");
  if (!button || !(isChanging() || button.closest(".stale"))) return;
  event.preventDefault();
  event.stopPropagation();
  const results = button.closest(".results");
  const nameOf = (part) => [part.textContent, part.pathname, part.dataset.name, part.closest(".card").id].join();
  const name = nameOf(button);
  if (results.isHolding) return;
  results.isHolding = true;
  for (let quiet = 0; quiet < 3; quiet = isChanging() ? 0 : quiet + 1) {
    await new Promise((resume) => setTimeout(resume, 60));
  }
  results.isHolding = false;
  const again = [...document.querySelectorAll(EXPORTS)].find((part) => nameOf(part) === name);
  if (!results.isConnected) return;
  if (again && !again.closest(".stale")) return again.click();
  seacontour.notices().show({ message: "These results are out of date, so nothing was exported.", color: "red" });
}, true);

// A download that must be computed shows its progress, and starts once it is ready.
document.addEventListener("click", async (event) => {
  const link = event.target.closest("a[download]");
  const isComputed = link && /\/download\/(?!waves\.|study\.|bundle\.)[\w.-]+$/.test(link.pathname);
  if (!isComputed || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  await new Promise((resume) => setTimeout(resume)); // other listeners may add to its address
  const [url, name, notices] = [link.href, link.textContent, seacontour.notices()];
  const id = `download-${performance.now()}`;
  let [isShown, isWanted] = [false, true];
  const show = (props) => {
    const lasting = { id, autoClose: false, closeButtonProps: { "aria-label": "Cancel" } };
    notices[isShown ? "update" : "show"]({ ...lasting, onClose: () => (isWanted = false), ...props });
    isShown = true;
  };
  while (isWanted) {
    const answer = await fetch(`${url}&ready`).then((response) => response.json())
      .catch(() => ({ error: "The server did not answer. Try again." }));
    if (answer.error) return show({ message: answer.error, color: "red", loading: false });
    if (answer.ready) {
      Object.assign(document.createElement("a"), { href: url, download: "" }).click();
      return notices.hide(id);
    }
    const far = answer.share === null ? "waiting for its turn" : `${Math.round(100 * answer.share)} %`;
    if (isWanted) show({ message: `Preparing “${name}”: ${far}`, role: "status" });
    await new Promise((resume) => setTimeout(resume, 400));
  }
});
