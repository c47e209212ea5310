/**
 * Scrolls the sidebar's menus so that the entry of the open page is in sight.
 * @param {HTMLElement} menus
 */
export default function sidebar(menus) {
  const current = menus.querySelector("[aria-current]")?.getBoundingClientRect();
  if (current) {
    menus.scrollTop += Math.max(0, current.bottom + current.height / 2 - menus.getBoundingClientRect().bottom);
  }
}
