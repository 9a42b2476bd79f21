// A real OpenID Connect provider for the tests: node provider.js PEOPLE.json
// It prints its port. The file, read afresh each time, has the client's `redirect` and each person's claims.
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import Provider from "oidc-provider";

const file = () => JSON.parse(readFileSync(process.argv[2], "utf8"));
const FORM = '<!doctype html><title>Provider</title><form method="post"><input name="person"></form>';

function start(issuer) {
  const client = { client_id: "tradeguard", client_secret: "secret", redirect_uris: [file().redirect] };
  return new Provider(issuer, {
    clients: [client],
    claims: { profile: ["preferred_username", "groups"], email: ["email"] },
    features: { devInteractions: { enabled: false } }, // its own pages load a font from elsewhere
    findAccount: (_, sub) => ({ accountId: sub, claims: () => ({ sub, ...file().people[sub] }) }),
  });
}

async function logIn(request, response) {
  if (request.method === "GET") return response.writeHead(200, { "Content-Type": "text/html" }).end(FORM);
  const accountId = new URLSearchParams(await text(request)).get("person");
  const grant = new provider.Grant({ accountId, clientId: "tradeguard" });
  grant.addOIDCScope("openid profile email");
  const result = { login: { accountId }, consent: { grantId: await grant.save() } };
  await provider.interactionFinished(request, response, result);
}

let provider;
const server = createServer((request, response) => {
  provider ??= start(`http://localhost:${server.address().port}`);
  if (file().hang) console.log("hanging");
  else if (request.url.startsWith("/interaction/")) logIn(request, response);
  else provider.callback()(request, response);
});
server.listen(0, "127.0.0.1", () => console.log(String(server.address().port)));
