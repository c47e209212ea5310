import unsaved from "./unsaved.js";

/**
 * Files with Ctrl+Enter too, since Enter starts a new line in a memo.
 * @param {HTMLElement} form
 */
export default function (form) {
  unsaved(form);
  // In a narrow window the form lies below the pages, and its focus would scroll them and the last message away.
  if (matchMedia("(width < 64rem)").matches && !form.querySelector("[aria-invalid=true], [role=alert]")) {
    requestAnimationFrame(() => {
      const first = form.querySelector("[autofocus]");
      if (!(first instanceof HTMLElement) || first !== document.activeElement) return;
      first.blur();
      scrollTo(0, 0);
    });
  }
  form.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey) || !(form instanceof HTMLFormElement)) return;
    event.preventDefault();
    form.requestSubmit();
  });
}
