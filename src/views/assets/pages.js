// Makes the pages quicker to use. Each of them also works without this script.
import "./forms.js";
import "./live.js";
import "./tree.js";

// A page that comes back from the browser's memory may show totals from before an adjustment.
addEventListener("pageshow", ({ persisted }) => persisted && location.reload());

// The message about a form is for this once, not for a reload or a bookmark. That a refused form's page is replaced
// in the history also keeps a reload from sending the form again.
const address = new URL(location.href);
address.searchParams.delete("done");
history.replaceState(null, "", address);
