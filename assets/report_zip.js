// All figures and tables of the report as one zip. The server cannot draw, so that is done here.
(() => {
  const pause = (ms) => new Promise((resume) => setTimeout(resume, ms));
  const utf8 = (text) => new TextEncoder().encode(text);
  const CRC = Uint32Array.from({ length: 256 }, (_, byte) => {
    for (let bit = 0; bit < 8; bit++) byte = byte & 1 ? 0xedb88320 ^ (byte >>> 1) : byte >>> 1;
    return byte;
  });
  const crc32 = (bytes) => ~bytes.reduce((sum, byte) => CRC[(sum ^ byte) & 255] ^ (sum >>> 8), -1);
  // Little-endian numbers, each given with its length in bytes.
  const packed = (...fields) =>
    Uint8Array.from(fields.flatMap(([length, value]) => Array.from({ length }, (_, i) => value >>> (8 * i))));

  // The entries are stored as they are, since most of the bytes are PNG. Names are marked as UTF-8.
  function zip(entries) {
    const now = new Date();
    const day = ((now.getFullYear() - 1980) << 9) | ((now.getMonth() + 1) << 5) | now.getDate();
    const time = (now.getHours() << 11) | (now.getMinutes() << 5);
    const [body, directory] = [[], []];
    const lengthOf = (parts) => parts.reduce((sum, part) => sum + part.length, 0);
    for (const [path, bytes] of entries) {
      const name = utf8(path);
      const facts = [[2, 20], [2, 0x800], [2, 0], [2, time], [2, day], [4, crc32(bytes)],
        [4, bytes.length], [4, bytes.length], [2, name.length], [2, 0]];
      directory.push(packed([4, 0x02014b50], [2, 20], ...facts, [2, 0], [2, 0], [2, 0], [4, 0], [4, lengthOf(body)]), name);
      body.push(packed([4, 0x04034b50], ...facts), name, bytes);
    }
    const end = packed([4, 0x06054b50], [4, 0], [2, entries.length], [2, entries.length],
      [4, lengthOf(directory)], [4, lengthOf(body)], [2, 0]);
    return new Blob([...body, ...directory, end], { type: "application/zip" });
  }

  const pictures = (figure) =>
    seacontour.onSheet(figure, async (sheet, options) => {
      const image = (format) => Plotly.toImage(sheet, { ...options(format), imageDataOnly: true });
      const svg = utf8(await image("svg"));
      return { svg, png: Uint8Array.from(atob(await image("png")), (letter) => letter.charCodeAt(0)) };
    });

  async function ask(url) {
    const answer = await fetch(url).then((response) => response.json())
      .catch(() => ({ error: "The server did not answer. Try again." }));
    if (answer.error) throw new Error(answer.error);
    return answer;
  }

  // Gives nothing if the user cancels. `tell` shows progress, and answers whether to go on.
  async function gather(url, tell) {
    for (let state; !(state = await ask(`${url}&ready`)).ready; await pause(400)) {
      const far = state.share === null ? "waiting for the server's other work" : `${Math.round(100 * state.share)} %`;
      if (!tell(`Computing the figures and tables: ${far}`)) return;
    }
    const { name, figures, files } = await ask(url);
    const entries = Object.entries(files).map(([path, text]) => [path, utf8(text)]);
    // The page's own figure loads Plotly.
    while (!window.Plotly) if (!tell("Waiting for the page's figure") || (await pause(200))) return;
    const all = Object.entries(figures);
    for (const [index, [path, figure]] of all.entries()) {
      if (!tell(`Drawing figure ${index + 1} of ${all.length}`)) return;
      await pause(0);
      const drawn = await pictures(figure);
      entries.push([`${path}.svg`, drawn.svg], [`${path}.png`, drawn.png]);
    }
    return { name, content: zip(entries) };
  }

  document.addEventListener("click", async (event) => {
    const button = event.target.closest("button[data-zip]");
    if (!button) return;
    const [id, notices] = [`zip-${performance.now()}`, seacontour.notices()];
    let [isShown, isWanted] = [false, true];
    const show = (props) => {
      const lasting = { id, autoClose: false, closeButtonProps: { "aria-label": "Cancel" } };
      if (isWanted) notices[isShown ? "update" : "show"]({ ...lasting, onClose: () => (isWanted = false), ...props });
      isShown = true;
      return isWanted;
    };
    const url = new URL(button.dataset.zip, location);
    const title = document.getElementById("study-name").textContent;
    if (title) url.searchParams.set("name", title);
    button.disabled = true;
    try {
      const made = await gather(url.href, (message) => show({ message, role: "status" }));
      if (made && isWanted) {
        const href = URL.createObjectURL(made.content);
        Object.assign(document.createElement("a"), { href, download: `${made.name}.zip` }).click();
        setTimeout(() => URL.revokeObjectURL(href), 60_000);
      }
      notices.hide(id);
    } catch (error) {
      show({ message: error.message, color: "red" });
    } finally {
      button.disabled = false;
    }
  });
})();
