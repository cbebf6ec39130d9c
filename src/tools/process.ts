import { type SpawnOptions, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { UserError } from "../spec/errors";

/** Runs a program to its end and gives its standard output. A failure shows the end of what it printed. */
export function capture(command: string, args: string[], options: SpawnOptions = {}): Promise<string> {
  return new Promise((resolve, reject) => {
    const child = spawn(command, args, { ...options, stdio: ["ignore", "pipe", "pipe"] });
    let stdout = "";
    let both = "";
    child.stdout.setEncoding("utf8").on("data", (text: string) => {
      stdout += text;
      both += text;
    });
    child.stderr.setEncoding("utf8").on("data", (text: string) => {
      both += text;
    });
    child.on("error", (error) => reject(new UserError(`Could not start ${command}: ${error.message}`)));
    child.on("close", (code) => {
      if (code === 0) resolve(stdout);
      else reject(new UserError(`${command} failed:\n${both.trim().split("\n").slice(-20).join("\n")}`));
    });
  });
}

/** Runs a program to its end on this terminal, and says whether it succeeded. */
export function run(
  command: string,
  args: string[],
  env: Record<string, string> = {},
  cwd?: string,
): boolean {
  return spawnSync(command, args, { cwd, stdio: "inherit", env: { ...process.env, ...env } }).status === 0;
}

/** Starts a program. The function that it gives waits for it, shows what it printed, and says whether it succeeded. */
export function runAside(command: string, args: string[]): () => Promise<boolean> {
  // A pipe would fill up while `run` holds this process.
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "lakehouse-output-"));
  const file = path.join(folder, "output");
  const output = fs.openSync(file, "w");
  const child = spawn(command, args, { stdio: ["ignore", output, output] });
  const ended = once(child, "exit");
  fs.closeSync(output);
  process.once("exit", () => {
    child.kill();
    fs.rmSync(folder, { recursive: true });
  });
  return async () => {
    const [code] = await ended;
    process.stdout.write(fs.readFileSync(file));
    return code === 0;
  };
}
