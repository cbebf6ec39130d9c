import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { UserError } from "../../spec/errors";
import { python } from "../../tools/python";
import { java } from "../../tools/spark";
import { Interrupted, SIGNALS } from "../engine/pulumi";
import type { Sandbox } from "../layout";
import type { Compute } from "./compute";
import { installLibraries } from "./libraries";
import { RunLog } from "./log";
import type { Place } from "./place";
import { type Spark, startSpark } from "./spark";
import { type Ending, type Listener, Worker } from "./worker";

export interface Request {
  action: { kind: string } & Record<string, unknown>;
  compute: Compute;
  place: Place;
  /** By scope and key. */
  secrets?: Record<string, Record<string, string>>;
  /** What the tasks upstream have set. */
  values?: Record<string, Record<string, unknown>>;
  /** Set for a notebook that another has started, whose Spark work must go on. */
  nested?: boolean;
}

/** Spark, and a Python process for each task. One process is always started ahead, since importing is slow. */
export class Machine {
  private spare: Worker | undefined;

  constructor(
    private readonly interpreter: string,
    private readonly spark: Spark,
    private readonly scratch: string,
    readonly log: RunLog,
    /** Aborted at Ctrl-C. */
    readonly signal: AbortSignal,
  ) {}

  /** Starts the first process. Libraries that cannot be installed are for their task to report. */
  async prepare(libraries: string[]): Promise<void> {
    this.spare = this.start(await installLibraries(this.interpreter, libraries).catch(() => undefined));
  }

  async perform(request: Request, listener: Listener, signal: AbortSignal): Promise<Ending> {
    const packages = await installLibraries(this.interpreter, request.compute.libraries);
    const port = await this.spark.port;
    const worker = this.take(packages);
    const whole = { secrets: {}, values: {}, nested: false, ...request, port, scratch: this.scratch };
    return worker.perform({ ...whole, packages: packages ? [packages] : [] }, listener, signal);
  }

  async stop(): Promise<void> {
    this.spare?.kill();
    await this.spark.stop();
  }

  private take(packages: string | undefined): Worker {
    const fits = this.spare?.packages === packages;
    if (!fits) this.spare?.kill();
    const worker = (fits && this.spare) || this.start(packages);
    this.spare = this.start(packages);
    return worker;
  }

  private start(packages: string | undefined): Worker {
    return new Worker(this.interpreter, this.spark.env, packages, this.scratch, this.log);
  }
}

/** Runs `work` with a machine, and leaves neither a process nor a scratch file behind. */
export async function withMachine<T>(
  sandbox: Sandbox,
  name: string,
  work: (machine: Machine) => Promise<T>,
): Promise<T> {
  if (process.platform === "win32") throw new UserError("On Windows, jobs run under WSL: `wsl --install`.");
  await java();
  const interpreter = await python("runtime");
  const log = new RunLog(sandbox.logs, name);
  const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "lakehouse-")));
  const stopping = new AbortController();
  const interrupt = () => stopping.abort(new Interrupted());
  let machine: Machine | undefined;
  try {
    const spark = await startSpark(interpreter, scratch, log);
    for (const signal of SIGNALS) process.on(signal, interrupt);
    machine = new Machine(interpreter, spark, scratch, log, stopping.signal);
    return await work(machine);
  } finally {
    await machine?.stop();
    for (const signal of SIGNALS) process.off(signal, interrupt);
    fs.rmSync(scratch, { recursive: true, force: true, maxRetries: 3 });
  }
}
