import fs from "node:fs";
import { UserError } from "../../spec/errors";
import { engineFolders, type Target } from "./folders";
import { inputsStamp, stateStamp } from "./freshness";
import { runOperation } from "./operations";

/** Runs `up` without its output, or throws a UserError with Pulumi's diagnostics. */
export async function sandboxUp(target: Target, isScratch?: boolean): Promise<void> {
  const { ok, stdout, stderr } = await runOperation("up", { ...target, isScratch, capture: true });
  if (ok) return;
  const diagnostics = stdout
    .slice(Math.max(stdout.indexOf("Diagnostics:"), 0))
    .replace(/^(Outputs|Resources):.*/ms, "");
  throw new UserError(`Deploying ${target.stack} in the sandbox failed.\n${diagnostics}${stderr}`.trim());
}

/** Runs `up`, unless nothing has been touched since one succeeded. */
export async function bringUpToDate(target: Target, say: (text: string) => void): Promise<void> {
  const { lastUp } = engineFolders(target);
  const last = fs.existsSync(lastUp) && fs.readFileSync(lastUp, "utf8");
  if (last === inputsStamp(target) + stateStamp(target)) return;
  say(`Deploying ${target.stack} in the sandbox`);
  await sandboxUp(target);
}
