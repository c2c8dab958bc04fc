// The page's sections. Each has a title, a summary, a function that draws it, and perhaps a way to add to it.

import { _, ask, badge, button, call, field, make, passwordField, row, state, table, titled } from "./widgets.js";

/** Fetches the named lists, and adds a lookup by id for each. */
async function load(...names) {
  const lists = Object.assign({}, ...await Promise.all(names.map((name) => call("GET", `/admin/${name}`))));
  const byId = (list) => new Map((list ?? []).map((item) => [item.id, item]));
  return { ...lists, patient: byId(lists.patients), user: byId(lists.users) };
}

/** A row's buttons, from [label, action, class] triples. The section is drawn again after each. */
function actions(redraw, ...list) {
  return make("div", { className: "actions" }, list.filter(Boolean).map(
    ([label, action, className]) => button(label, () => action().then(redraw), `quiet ${className ?? ""}`)));
}

function editPatient(patient) {
  const fields = [
    field(_("Name"), "name", { value: patient?.name ?? "", maxLength: 200 }),
    field(_("Identifier"), "identifier", { value: patient?.identifier ?? "", maxLength: 200 }),
    field(_("Date of birth"), "birth_date", { type: "date", required: false, value: patient?.birth_date ?? "" }),
    field(_("Sex"), "sex", {
      options: [["", _("Not stated")], ["female", _("Female")], ["male", _("Male")]],
      value: patient?.sex ?? "",
    }),
  ];
  return ask(patient ? _("Edit patient") : _("Add patient"), fields, _("Save"), (values) => call(
    patient ? "PUT" : "POST", `/admin/patients${patient ? `/${patient.id}` : ""}`,
    { ...values, birth_date: values.birth_date || null, sex: values.sex || null }));
}

function editAccess(patient, users, permissions) {
  const options = [["none", _("No access")], ["view", _("View")], ["manage", _("View, review and configure")]];
  const granted = (user) => permissions.find((each) => each.user === user.id)?.permission ?? "none";
  const clinicians = users.filter((user) => user.role === "clinician");
  const fields = clinicians.map((user) => field(user.name, `user${user.id}`, { options, value: granted(user) }));

  if (fields.length === 0) return ask(_("Access"), [make("p", {}, _("Add a clinician first."))], _("Close"));
  return ask(_("Access to %s", patient.name), fields, _("Save"), async (values) => {
    for (const user of clinicians.filter((each) => values[`user${each.id}`] !== granted(each))) {
      await call("PUT", "/admin/permissions",
        { user: user.id, patient: patient.id, permission: values[`user${user.id}`] });
    }
  });
}

function kitBadge(kit) {
  if (!kit) return badge(_("No kit"));
  if (!kit.in_use) return badge(_("Revoked"));
  if (!kit.online) return badge(_("Away"), "warning");
  if (!kit.recorder_connected) return badge(_("Recorder out of reach"), "warning");
  return kit.recorder.electrode_off ? badge(_("Electrode off"), "bad") : badge(_("Recording"), "good");
}

async function drawPatients(redraw) {
  const { patients, users, user, kits, permissions } = await load("patients", "users", "kits", "permissions");
  return table([_("Patient"), _("Born"), _("Kit"), _("Clinicians"), ""], patients.map((patient) => {
    const own = permissions.filter((each) => each.patient === patient.id);
    const names = own.filter((each) => !user.get(each.user).disabled).map((each) => (each.permission === "view"
      ? badge(_("%s (view)", user.get(each.user).name)) : badge(user.get(each.user).name, "accent")));
    return [
      titled(patient.name, patient.identifier),
      patient.birth_date ?? "–",
      kitBadge(kits.find((kit) => kit.in_use && kit.patient === patient.id)),
      names.length > 0 ? names : badge(_("Nobody sees the events"), "bad"),
      actions(redraw, [_("Access"), () => editAccess(patient, users, own)], [_("Edit"), () => editPatient(patient)]),
    ];
  }), _("There are no patients yet."));
}

async function showCredential(kit) {
  if (!kit) return;
  await ask(_("The kit’s credential"), [
    make("p", {}, _("It is shown only this once. Enter it when this command asks for it on the patient’s gateway.")),
    make("code", {}, `dipole-gateway pair --centre ${location.origin}`),
    make("code", { id: "credential" }, kit.credential),
  ], _("Done"));
}

async function addKit() {
  const { patients, kits } = await load("patients", "kits");
  const options = patients.filter((patient) => !kits.some((kit) => kit.in_use && kit.patient === patient.id))
    .map((patient) => [patient.id, `${patient.name} (${patient.identifier})`]);

  if (options.length === 0) throw new Error(_("There is no patient without a kit."));
  await showCredential(await ask(_("Issue kit"),
    [field(_("Patient"), "patient", { options }), field(_("Label or serial number"), "label", { maxLength: 200 })],
    _("Issue"), (values) => call("POST", "/admin/kits", { ...values, patient: Number(values.patient) })));
}

async function drawKits(redraw) {
  const { kits, patient } = await load("kits", "patients");
  const percent = (value) => (typeof value === "number" ? `${value} %` : "–");
  const warn = (kit, title, verb, method) => ask(title,
    [make("p", {}, _("The gateway of “%s” is shut out until it is paired again. It keeps its events.", kit.label))],
    verb, () => call(method, `/admin/kits/${kit.id}/credential`), "danger");

  return table([_("Kit"), _("Patient"), _("State"), _("Battery"), _("Memory"), ""], kits.map((kit) => [
    titled(kit.label, _("Kit %s, issued %s", kit.id, new Date(kit.created_ms).toLocaleDateString())),
    titled(patient.get(kit.patient).name, patient.get(kit.patient).identifier),
    kitBadge(kit),
    percent(kit.recorder?.battery_percent),
    percent(kit.recorder?.fill_percent),
    actions(redraw,
      [_("New credential"), () => warn(kit, _("New credential"), _("Replace"), "POST").then(showCredential)],
      kit.in_use && [_("Revoke"), () => warn(kit, _("Revoke kit"), _("Revoke"), "DELETE"), "danger"]),
  ]), _("There are no kits yet."));
}

const roles = { clinician: _("Clinician"), administrator: _("Administrator") };

function addUser() {
  return ask(_("Add user"), [
    field(_("Name"), "name", { maxLength: 200 }),
    field(_("Login"), "login", { autocomplete: "off" }),
    field(_("Role"), "role", { options: Object.entries(roles) }),
    passwordField(_("Password")),
  ], _("Save"), (values) => call("POST", "/admin/users", values));
}

async function drawUsers(redraw) {
  const { users, permissions } = await load("users", "permissions");
  return table([_("User"), _("Role"), _("Patients"), _("State"), ""], users.map((user) => {
    const change = (values) => call("PATCH", `/admin/users/${user.id}`, values);
    const other = user.id !== state.session.user.id;
    return [
      titled(user.name, user.login),
      roles[user.role],
      user.role === "clinician" ? permissions.filter((each) => each.user === user.id).length : "–",
      user.disabled ? badge(_("Disabled")) : badge(_("Active"), "good"),
      actions(redraw,
        [_("Rename"), () => ask(_("Rename"), [field(_("Name"), "name", { value: user.name })], _("Save"), change)],
        other && [_("Set password"), () => ask(user.name, [passwordField(_("New password"))], _("Save"), change)],
        other && (user.disabled ? [_("Enable"), () => change({ disabled: false })]
          : [_("Disable"), () => change({ disabled: true }), "danger"])),
    ];
  }));
}

async function drawAudit() {
  const { entries, patient } = await load("audit", "patients");
  const describe = (entry) => [
    make("time", {}, new Date(entry.time_ms).toLocaleString()),
    titled(entry.actor || "–", entry.address),
    badge(entry.action, /denied|refused/.test(entry.action) ? "bad" : ""),
    patient.get(entry.patient)?.identifier ?? "–",
    make("small", { className: "detail" }, entry.detail),
  ];
  const list = table([_("Time"), _("Who"), _("Action"), _("Patient"), _("Detail")], entries.map(describe));
  let oldest = entries.at(-1).id;
  const older = button(_("Older entries"), async () => {
    const page = (await call("GET", `/admin/audit?before=${oldest}`)).entries;
    list.querySelector("tbody").append(...page.map((entry) => row(describe(entry))));
    oldest = page.at(-1)?.id ?? 1;
    older.hidden = oldest === 1;
  });
  older.hidden = oldest === 1;
  return make("div", {}, list, older);
}

export const sections = {
  patients: {
    title: _("Patients"),
    summary: _("Who is monitored, and which clinicians see their events."),
    draw: drawPatients,
    add: [_("Add patient"), () => editPatient()],
  },
  kits: {
    title: _("Kits"),
    summary: _("A recorder and its gateway, issued to one patient."),
    draw: drawKits,
    add: [_("Issue kit"), addKit],
  },
  users: {
    title: _("Users"),
    summary: _("Clinicians review events in Dipole. Administrators use this page, and see no ECG."),
    draw: drawUsers,
    add: [_("Add user"), addUser],
  },
  audit: { title: _("Audit log"), summary: _("Who read or changed what, newest first."), draw: drawAudit },
};
