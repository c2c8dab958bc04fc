// The page's frame: the first set-up, signing in, and moving between sections.

import { sections } from "./sections.js";
import { _, ask, button, call, field, form, make, notify, passwordField, state, titled } from "./widgets.js";

const page = document.getElementById("page");

function brand() {
  return make("div", { className: "brand" }, make("img", { src: "icon.svg", alt: "" }),
    titled("Dipole", _("Reception centre")));
}

function showGate(title, ...content) {
  page.className = "gate";
  page.replaceChildren(make("main", { className: "card" }, brand(), make("h1", {}, title), content),
    make("small", {}, _("Dipole is research software, and no certified medical device.")));
  page.querySelector("input")?.focus();
}

async function signIn({ login, password }) {
  state.session = await call("POST", "/session", { login, password, cookie: true });
  await show();
}

function showSignIn() {
  state.session = null;
  document.querySelectorAll("dialog").forEach((dialog) => dialog.close());
  showGate(_("Sign in"), form([
    field(_("Login"), "login", { autocomplete: "username" }),
    field(_("Password"), "password", { type: "password", autocomplete: "current-password" }),
  ], [make("button", { className: "primary" }, _("Sign in"))], signIn));
}

function showSetUp() {
  const token = new URLSearchParams(location.hash.slice(1)).get("setup");
  if (!token) {
    showGate(_("Not set up yet"), make("p", {}, _("Open the link that dipole-centre printed when it started.")));
    return;
  }
  showGate(_("Make the first administrator"), form([
    field(_("Name"), "name"),
    field(_("Login"), "login", { autocomplete: "username" }),
    passwordField(_("Password, of 10 characters or more")),
  ], [make("button", { className: "primary" }, _("Set up"))], async (values) => {
    await call("POST", "/setup", { ...values, token });
    history.replaceState(null, "", location.pathname);
    await signIn(values);
  }));
}

function accountButtons() {
  const changePassword = async () => {
    const fields = [
      field(_("Present password"), "old_password", { type: "password", autocomplete: "current-password" }),
      passwordField(_("New password")),
    ];
    if (await ask(_("Change password"), fields, _("Save"), (values) => call("PUT", "/password", values))) {
      notify(_("The password is changed."));
    }
  };
  return [
    button(_("Change password"), changePassword, "quiet"),
    button(_("Sign out"), () => call("DELETE", "/session").then(showSignIn), "quiet"),
  ];
}

let shown = 0;

async function showSection() {
  const key = Object.hasOwn(sections, location.hash.slice(1)) ? location.hash.slice(1) : "patients";
  const section = sections[key];
  const turn = ++shown;
  const content = await section.draw(show);
  if (turn !== shown || !state.session) return;

  const search = make("input", { type: "search", placeholder: _("Search"), ariaLabel: _("Search") });
  search.oninput = () => content.querySelectorAll("tbody tr").forEach((line) => {
    line.hidden = !line.textContent.toLowerCase().includes(search.value.toLowerCase());
  });
  const links = Object.entries(sections).map(
    ([each, { title }]) => make("a", { href: `#${each}`, ariaCurrent: each === key ? "page" : null }, title));
  page.className = "desk";
  page.replaceChildren(
    make("aside", {}, brand(), make("nav", {}, links),
      make("footer", {}, titled(state.session.user.name, state.session.user.login), accountButtons())),
    make("main", {},
      make("header", {}, make("div", {}, make("h1", {}, section.title), make("p", {}, section.summary)), search,
        section.add && button(section.add[0], () => section.add[1]().then(show), "primary")),
      content));
}

async function show() {
  if (state.session?.user.role === "administrator") {
    await showSection();
  } else if (state.session) {
    showGate(state.session.user.name,
      make("p", {}, _("Clinicians review events in Dipole’s Remote Patients window, at %s.", location.origin)),
      make("footer", {}, accountButtons()));
  } else if ((await call("GET", "/about")).needs_setup) {
    showSetUp();
  } else {
    showSignIn();
  }
}

const showOrNotify = () => show().catch((error) => notify(error.message));

document.title = _("Dipole reception centre");
state.onSignedOut = showSignIn;
state.session = await call("GET", "/session").catch(() => null);
window.onhashchange = showOrNotify;
await showOrNotify();
