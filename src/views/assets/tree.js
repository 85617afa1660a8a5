// Unfolds and folds the industry tree in place. The service writes the rows, and each says how deep it stands.
const memoryKey = `unfolded:${new URLSearchParams(location.search).get("name")}`;

/** The lines that the analyst has unfolded, so that the tree looks the same after a sort or a visit to a series. */
const unfolded = new Set(JSON.parse(sessionStorage.getItem(memoryKey)));

function remember(row, isOpen) {
  if (isOpen) unfolded.add(row.dataset.name);
  else unfolded.delete(row.dataset.name);
  sessionStorage.setItem(memoryKey, JSON.stringify([...unfolded]));
}

/** Puts the rows that a link leads to after its own. Gives false if the link is already being followed, or fails. */
async function insertRows(link) {
  if (link.ariaBusy) return false;
  link.ariaBusy = "true";
  const response = await fetch(`${link.pathname}/rows${link.search}`).catch(() => undefined);
  if (!response?.ok) {
    location.assign(link.href);
    return false;
  }
  link.closest("tr").insertAdjacentHTML("afterend", await response.text());
  link.ariaBusy = null;
  return true;
}

async function unfold(toggle) {
  if (!(await insertRows(toggle))) return;
  toggle.ariaExpanded = "true";
  unfoldRemembered();
}

function fold(toggle) {
  const row = toggle.closest("tr");
  while (Number(row.nextElementSibling?.dataset.depth) > Number(row.dataset.depth)) row.nextElementSibling.remove();
  toggle.ariaExpanded = "false";
}

function unfoldRemembered() {
  for (const toggle of document.querySelectorAll('.toggle[aria-expanded="false"]')) {
    if (unfolded.has(toggle.closest("tr").dataset.name)) unfold(toggle);
  }
}

async function showMore(link) {
  if (!(await insertRows(link))) return;
  const row = link.closest("tr");
  row.nextElementSibling?.querySelector("a")?.focus();
  row.remove();
  unfoldRemembered();
}

document.addEventListener("click", (event) => {
  const link = event.target.closest(".tree .toggle, .tree .more");
  if (!link) return;
  event.preventDefault();
  if (link.matches(".more")) return showMore(link);
  const isOpen = link.ariaExpanded === "true";
  remember(link.closest("tr"), !isOpen);
  return isOpen ? fold(link) : unfold(link);
});

// A toggle is a link so that it works without this script, and a link does not take the space bar as a button does.
document.addEventListener("keydown", (event) => {
  if (event.key !== " " || !event.target.matches(".toggle")) return;
  event.preventDefault();
  event.target.click();
});

document.addEventListener("table-updated", unfoldRemembered);
unfoldRemembered();
