// Checks an OpenAPI and an AsyncAPI document against their specifications.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { Parser } from "@asyncapi/parser";
import { Validator } from "@seriousme/openapi-schema-validator";

const [openApi, asyncApi] = process.argv.slice(2).map((file) => readFileSync(file, "utf8"));
assert.deepEqual(await new Validator().validate(JSON.parse(openApi)), { valid: true });

const { document, diagnostics } = await new Parser().parse(asyncApi);
assert.ok(document, JSON.stringify(diagnostics, null, 2));
