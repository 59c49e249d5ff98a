/**
 * VS Code learns that a page has the focus by looking every 250 ms. If a click has moved the cursor to the model
 * before that report arrives, the report makes the panel the active editor again, and Ctrl+S saves nothing.
 */
const REPORTED_WITHIN_MS = 300;

let reported = Promise.resolve();
window.addEventListener("focus", () => {
  reported = new Promise((resolve) => setTimeout(resolve, REPORTED_WITHIN_MS));
});

/** Run `action` once VS Code has been told that the page has the focus. Actions run in the order given. */
export function afterFocusIsReported(action: () => void): void {
  void reported.then(action);
}
