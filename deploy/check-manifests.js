// @ts-check
// Checks the Kubernetes manifests against the API's schemas.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { Deployment } from "kubernetes-models/apps/v1";
import { Service } from "kubernetes-models/v1";
import { parse } from "yaml";

/** @type {{ items: ({ kind: string } & ConstructorParameters<typeof Deployment>[0] & ConstructorParameters<typeof Service>[0])[] }} */
const { items } = parse(readFileSync(new URL("kubernetes/aggregator.yaml", import.meta.url), "utf8"), { merge: true });
const deployments = items.filter((item) => item.kind === "Deployment").map((item) => new Deployment(item));
const services = items.filter((item) => item.kind === "Service").map((item) => new Service(item));
assert.equal(deployments.length + services.length, items.length, "An item is neither a Deployment nor a Service.");
for (const item of [...deployments, ...services]) item.validate();

const roles = deployments.map((deployment) => deployment.spec?.template.spec?.containers[0].args?.at(-1));
assert.deepEqual(roles, ["ingest", "aggregation", "dispatch", "api", "ocpp"]);
console.log(`${items.length} Kubernetes objects are valid.`);
