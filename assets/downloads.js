// A download that must be computed shows its progress, and starts once it is ready.
document.addEventListener("click", async (event) => {
  const link = event.target.closest("a[download]");
  const isComputed = link && /\/download\/(?!waves)[\w-]+\.(csv|html|xlsx)$/.test(link.pathname);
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
    const far = answer.share === null ? "waiting for the server's other work" : `${Math.round(100 * answer.share)} %`;
    if (isWanted) show({ message: `Preparing “${name}”: ${far}`, role: "status" });
    await new Promise((resume) => setTimeout(resume, 400));
  }
});
