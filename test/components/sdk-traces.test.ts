import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { repository } from "../support/project";

test("the SDK keeps one frame for a resource and none for a promise, and errors keep theirs", () => {
  const script = `const pulumi = require("@pulumi/pulumi"), sdk = require("@pulumi/pulumi/runtime/debuggable");
    function declaring() { return pulumi.Resource.stackTrace(1); }
    function tracked(promise) { sdk.debuggablePromise(promise, ""); return promise; }
    const look = () => ({
      frames: declaring().map((frame) => frame?.line),
      promise: tracked(Promise.resolve())._debugStackTrace ?? null,
      error: new Error().stack.split("\\n").length,
    });
    const seen = [look()];
    require("./dist/components/sdk-traces.js").trimSdkTraces();
    console.log(JSON.stringify([...seen, look()]));`;
  const output = execFileSync(process.execPath, ["-e", script], { cwd: repository, encoding: "utf8" });
  const [before, after] = JSON.parse(output);
  expect(before.frames.length).toBeGreaterThan(1);
  expect(before.promise).toContain("at look");
  expect(after).toEqual({ frames: before.frames.slice(0, 1), promise: null, error: before.error });
});
