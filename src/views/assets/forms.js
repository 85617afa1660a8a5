// A form can take seconds, so its button shows that it is at work, and a second press does nothing.
const RETRY_MS = 30_000;
document.addEventListener("submit", (event) => {
  const { target: form, submitter } = event;
  if (form.method !== "post" || !submitter) return;
  if (form.querySelector("[aria-busy]")) return event.preventDefault();
  // The answer would inherit the fragment, and scroll past its message.
  history.replaceState(null, "", location.pathname + location.search);
  const label = submitter.textContent;
  submitter.setAttribute("aria-busy", "true");
  submitter.textContent = `${label}…`;
  // The page is not told if the analyst stops the request.
  setTimeout(() => {
    submitter.removeAttribute("aria-busy");
    submitter.textContent = label;
  }, RETRY_MS);
});

const ownZone = Intl.DateTimeFormat().resolvedOptions().timeZone;
for (const select of document.querySelectorAll("[data-own-zone]")) {
  if (![...select.options].some(({ value }) => value === ownZone)) select.add(new Option(ownZone));
  select.value = ownZone;
}

/** Fills in the dataset's name from the first file, unless the analyst has typed one. */
function nameAfterFile(files) {
  const name = files.form.querySelector("[data-file-name]");
  let suggested = "";
  files.addEventListener("change", () => {
    if (!name || name.value !== suggested) return;
    suggested = (files.files[0]?.name ?? "").replace(/(\.(csv|tsv|txt|json|xlsx?|zip|gz))+$/i, "");
    name.value = suggested;
  });
}

/** Takes files that are dropped anywhere on the page, since one that missed the box would replace the page. */
function acceptDrops(zone, files) {
  const isForZone = ({ dataTransfer, target }) =>
    dataTransfer.types.includes("Files") && (target === files || target.type !== "file");
  addEventListener("dragover", (event) => {
    if (!isForZone(event)) return;
    event.preventDefault();
    zone.classList.add("over");
  });
  addEventListener("dragleave", () => zone.classList.remove("over"));
  addEventListener("drop", (event) => {
    zone.classList.remove("over");
    if (!isForZone(event)) return;
    event.preventDefault();
    zone.closest(".on-request")?.classList.remove("on-request");
    files.files = event.dataTransfer.files;
    files.dispatchEvent(new Event("change"));
    files.form.querySelector("button").focus();
  });
}

const zone = document.querySelector(".drop");
if (zone) {
  const files = zone.querySelector("[type=file]");
  nameAfterFile(files);
  acceptDrops(zone, files);
}
