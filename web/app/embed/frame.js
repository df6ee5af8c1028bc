// The page in an iframe is one <pykin-robot>, whose attributes come from the address.

{
  const robot = /** @type {HTMLElement} */ (document.querySelector("pykin-robot"));
  robot.dataset.framed = "";
  const parameters = new URLSearchParams(location.search);
  for (const name of ["panels", "theme", "editable", "topic"]) {
    const value = parameters.get(name);
    if (value !== null) robot.setAttribute(name, value);
  }
  const open = () => robot.setAttribute("setup", location.hash);
  open();
  addEventListener("hashchange", open);
  new MutationObserver(() => {
    document.documentElement.dataset.pykin = robot.dataset.pykin;
  }).observe(robot, { attributeFilter: ["data-pykin"] });
}
