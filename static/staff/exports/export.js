// A download leaves the page as it is, so fetch its outcome until it has ended.
document.getElementById("export").addEventListener("submit", () => {
  const before = document.getElementById("runs").dataset.newest;

  const look = async () => {
    const shown = document.getElementById("runs");
    const page = new DOMParser().parseFromString(await (await fetch(shown.dataset.url)).text(), "text/html");
    const runs = page.getElementById("runs");
    if (!runs) return;
    shown.replaceChildren(...runs.childNodes);
    Object.assign(shown.dataset, runs.dataset);
    if (runs.dataset.newest === before || runs.dataset.state === "running") setTimeout(look, 2000);
  };
  setTimeout(look, 700);
});
