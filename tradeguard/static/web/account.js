import {
  api, Badge, Button, Callout, Card, Field, Form, formDialog, html, Loaded, may, me, mount, Page, setUrlState, toast, useApi,
} from "../ui/index.js";
import { showSecret } from "./secret.js";
import { tokenBody, tokenFields, Tokens } from "./tokens.js";

const currentPassword = html`
  <${Field} name="password" label="Current password" type="password" autocomplete="current-password" required />`;
const code = html`<${Field} name="code" label="Code from the app" inputmode="numeric" autocomplete="one-time-code" required />`;

function Password() {
  async function change({ password, new_password, again }) {
    if (new_password !== again) throw new Error("The two new passwords differ.");
    await api.post("me/password/", { password, new_password });
    location.search = "?changed=1"; // the session is a new one, and so must the live feed be
  }
  return html`<${Card} title="Password" note="Changing it logs you out everywhere else.">
    <${Form} submit="Change password" onSubmit=${change}>
      ${currentPassword}
      <${Field} name="new_password" label="New password" type="password" autocomplete="new-password" required
        minlength="12" hint="At least 12 characters" />
      <${Field} name="again" label="New password again" type="password" autocomplete="new-password" required />
    <//>
  <//>`;
}

function Email({ email, onChange }) {
  const note = may("run_exchange") ? "For the system's alerts, such as a failover or an overdue roll."
    : "For news of your own changes and requests. A group's alerts go to the recipients on its Email Alerts tab.";
  async function save(values) {
    await api.put("me/email/", values);
    toast(values.email ? "Your address is saved." : "You get no more mail.");
    await onChange();
  }
  return html`<${Card} title="Email" note=${note}>
    <${Form} initial=${{ email }} submit="Save address" onSubmit=${save}>
      <${Field} name="email" label="Address" type="email" maxlength="254" autocomplete="email" />
    <//>
  <//>`;
}

function Authenticator({ on, onChange }) {
  async function begin() {
    const enrolment = await formDialog({
      title: "Set up an authenticator", submit: "Continue", fields: currentPassword,
      onSubmit: (values) => api.post("me/totp/begin/", values),
    });
    if (!enrolment) return;
    const fields = html`
      <p>Scan this with your authenticator app, or type the key into it.</p>
      <div class="row"><img src=${enrolment.qr} alt="QR code of the key" /><pre class="grow" data-secret>${enrolment.secret}</pre></div>
      ${code}`;
    const onSubmit = (values) => api.post("me/totp/confirm/", values);
    if (await formDialog({ title: "Scan the code", submit: "Switch on", fields, onSubmit })) toast("Logging in now takes a code.");
    await onChange();
  }
  async function end() {
    await formDialog({
      title: "Log in without a code?", submit: "Switch off", danger: true, fields: html`${currentPassword}${code}`,
      onSubmit: (values) => api.post("me/totp/end/", values),
    });
    await onChange();
  }
  const action = on ? html`<${Button} onClick=${end}>Switch off<//>` : html`<${Button} icon="lock" onClick=${begin}>Set up<//>`;
  return html`<${Card} title="Authenticator" actions=${action}>
    <p><${Badge} tone=${on && "ok"}>${on ? "On" : "Off"}<//> ${on
      ? "Logging in takes a code from your app. If you lose it, exchange operations can reset it."
      : "With an authenticator app, your password alone is not enough to log in."}</p>
  <//>`;
}

function MyTokens({ tokens, onChange }) {
  async function add() {
    const made = await formDialog({
      title: "New API token", submit: "Make token", onSubmit: (values) => api.post("me/tokens/", tokenBody(values)), fields: tokenFields,
    });
    if (!made) return;
    onChange();
    const children = html`<p>Send it in the header <code>Authorization: Token …</code></p>`;
    await showSecret({ title: "Your new token", secret: made.token, children });
  }
  return html`<${Card} flush title="API tokens" note=${html`A token has your rights in the <a href="/api-docs/">API</a>.`}
      actions=${html`<${Button} icon="plus" onClick=${add}>New token<//>`}>
    <${Tokens} tokens=${tokens} path="me/tokens/" onChange=${onChange} />
  <//>`;
}

function Sessions({ tokens }) {
  async function end() {
    const fields = html`<p>Every browser that is logged in as you is logged out, and this one too.</p>
      ${tokens.length > 0 && html`<${Field} name="tokens" type="checkbox" label="Revoke my API tokens too" />`}`;
    const onSubmit = (values) => api.post("me/log-out/", values);
    if (await formDialog({ title: "Log out everywhere?", submit: "Log out", danger: true, fields, onSubmit })) location.assign("/login/");
  }
  return html`<${Card} title="Sessions" actions=${html`<${Button} onClick=${end}>Log out everywhere…<//>`}>
    <p>Use this if you have lost a device, or left one logged in.</p>
  <//>`;
}

function Account() {
  const account = useApi("me/");
  return html`<${Page} title="My login" width="narrow" lead=${[me.username, me.role_label, me.firm, ...me.participants].filter(Boolean).join(" · ")}>
    <${Loaded} from=${account}>${({ email, totp, tokens, single_sign_on }) => html`
      ${single_sign_on ? html`<${Callout}>Your identity provider holds your password and second factor, and its groups give your role.<//>` : html`<${Password} />`}
      <${Email} email=${email} onChange=${account.reload} />
      ${!single_sign_on && html`<${Authenticator} on=${totp} onChange=${account.reload} /><${MyTokens} tokens=${tokens} onChange=${account.reload} />`}
      <${Sessions} tokens=${tokens} />`}
    <//>
  <//>`;
}

mount(Account);
if (new URLSearchParams(location.search).has("changed")) {
  setUrlState({ changed: null });
  toast("Your password is changed.");
}
