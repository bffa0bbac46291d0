#!/usr/bin/env node
// Runs the Khronos validator on .glb and .gltf files, and fails on any error or warning.
//
//     NODE_PATH=FOLDER/node_modules node .ci/validate-gltf.js FILE...
//
// FOLDER is where `npm install gltf-validator` was run.
"use strict";

const fs = require("node:fs");
const validator = require("gltf-validator");

const WARNING = 1; // Severities count down to 0, an error.

async function problems(file) {
  try {
    const report = await validator.validateBytes(new Uint8Array(fs.readFileSync(file)), { maxIssues: 0 });
    return report.issues.messages
      .filter((issue) => issue.severity <= WARNING)
      .map((issue) => `${issue.code} at ${issue.pointer ?? issue.offset}: ${issue.message}`);
  } catch (error) {
    return [String(error)];
  }
}

async function main(files) {
  if (files.length === 0) {
    console.error("usage: validate-gltf.js FILE...");
    return 2;
  }
  let failed = 0;
  for (const file of files) {
    const found = await problems(file);
    for (const problem of found.slice(0, 20)) console.error(`${file}: ${problem}`);
    if (found.length > 0) failed++;
  }
  console.log(`glTF: ${files.length - failed} passed, ${failed} failed`);
  return failed > 0 ? 1 : 0;
}

main(process.argv.slice(2)).then((status) => (process.exitCode = status));
