// Parts of a page that are fetched again in place: a run's progress, and a table that is searched.
const POLL_MS = 700;
const TYPING_MS = 200;

let hasTyped = false;
document.addEventListener("input", ({ target }) => {
  hasTyped ||= target.form?.method === "post";
});

/** The service answers 204 once the run is over. */
async function follow(box) {
  try {
    const response = await fetch(box.dataset.live);
    if (response.status === 204 || response.status === 404) {
      if (!hasTyped) return location.reload();
      box.textContent = "The run is over. Reload the page to see it.";
      return;
    }
    if (!response.ok) throw new Error(response.statusText);
    const markup = await response.text();
    if (box.innerHTML !== markup) box.innerHTML = markup;
  } catch {
    box.textContent = "The service does not answer. Trying again.";
  }
  setTimeout(follow, POLL_MS, box);
}

function updateAsTyped(form) {
  let timer;
  let latest;
  async function update() {
    const address = `${location.pathname}?${new URLSearchParams(new FormData(form))}`;
    latest = address;
    const markup = await fetch(address).then(
      (response) => response.text(),
      () => "",
    );
    if (latest !== address) return;
    const { updates } = form.dataset;
    const fresh = new DOMParser().parseFromString(markup, "text/html").getElementById(updates);
    // The page at that address says what went wrong.
    if (!fresh) return location.assign(address);
    document.getElementById(updates).replaceWith(fresh);
    history.replaceState(null, "", address);
    document.dispatchEvent(new Event("table-updated"));
  }
  form.querySelector("[data-unscripted]").hidden = true;
  form.addEventListener("input", ({ target }) => {
    clearTimeout(timer);
    timer = setTimeout(update, target.type === "search" ? TYPING_MS : 0);
  });
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    update();
  });
}

for (const box of document.querySelectorAll("[data-live]")) follow(box);
for (const form of document.querySelectorAll("[data-updates]")) updateAsTyped(form);
