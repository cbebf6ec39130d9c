// The one JVM of a run. Its Scala sources are compiled on first use, by the compiler that ships in PySpark.
import { spawn } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { UserError } from "../../spec/errors";
import { cached, digest } from "../../tools/cache";
import { packageRoot } from "../../tools/paths";
import { capture } from "../../tools/process";
import { java, sparkEnvironment, sparkHome } from "../../tools/spark";
import { withoutLogins } from "../engine/environment";
import type { RunLog } from "./log";

const SOURCES = path.join(packageRoot, "src/sandbox/runner/jvm");
export const RUNNER_PYTHON = path.join(packageRoot, "src/sandbox/python");

/** What Spark's own launcher opens up. */
const OPENED = [
  ...["lang", "lang.invoke", "lang.reflect", "io", "net", "nio", "util"].map((name) => `java.${name}`),
  ...["java.util.concurrent", "java.util.concurrent.atomic", "jdk.internal.ref"],
  ...["nio.ch", "nio.cs", "security.action", "util.calendar"].map((name) => `sun.${name}`),
];

const BUSIEST = /^(spark-(catalyst|sql|sql-api|core)_|scala-(library|reflect)-|hadoop-client-api-)/;

const SETTINGS = {
  "spark.master": "local[*]",
  "spark.app.name": "lakehouse",
  "spark.driver.host": "127.0.0.1",
  "spark.driver.bindAddress": "127.0.0.1",
  "spark.ui.enabled": "false",
  "spark.ui.showConsoleProgress": "false",
  "spark.python.daemon.module": "lakehouse_sandbox.daemon",
  "spark.sql.extensions": "io.delta.sql.DeltaSparkSessionExtension,lakehouse.sandbox.Rules",
  "spark.sql.catalog.spark_catalog": "lakehouse.sandbox.OwnSchemas",
  "spark.sql.artifact.isolation.enabled": "false",
  // As on Databricks.
  "spark.sql.sources.default": "delta",
  "spark.sql.session.timeZone": "UTC",
  "spark.sql.execution.arrow.pyspark.enabled": "true",
  // Spark's defaults are for a cluster.
  "spark.sql.shuffle.partitions": "4",
  "spark.databricks.delta.snapshotPartitions": "1",
  "spark.sql.sources.parallelPartitionDiscovery.parallelism": "4",
  "spark.sql.codegen.cache.maxEntries": "1000",
  "spark.sql.ui.explainMode": "simple",
  "spark.python.sql.dataFrameDebugging.enabled": "false",
  "io.netty.tryReflectionSetAccessible": "true",
  "user.timezone": "UTC",
};

export interface Spark {
  /** The environment of a Python process that connects to it. */
  env: NodeJS.ProcessEnv;
  /** Settles once it is listening. */
  port: Promise<number>;
  stop: () => Promise<unknown>;
}

/** Java looks for each class in every jar in turn, so those with most of the classes in use go first. */
function jarsOf(home: string, added = ""): string[] {
  const folder = path.join(home, "jars");
  const busiest = fs.readdirSync(folder).filter((jar) => BUSIEST.test(jar));
  return [...busiest.sort().map((jar) => path.join(folder, jar)), added, path.join(folder, "*")];
}

async function compiled(classPath: string): Promise<string> {
  const files = fs.readdirSync(SOURCES).map((name) => path.join(SOURCES, name));
  const isCode = (file: string) => file.endsWith(".scala");
  return cached({
    key: `runner-${digest(...files.map((file) => fs.readFileSync(file)))}`,
    progress: "Compiling the job runner",
    make: async (folder) => {
      const compiler = ["-XX:TieredStopAtLevel=1", "-cp", classPath, "scala.tools.nsc.Main", "-usejavacp"];
      await capture(await java(), [...compiler, "-nowarn", "-d", folder, ...files.filter(isCode)]);
      for (const file of files.filter((one) => !isCode(one))) {
        fs.copyFileSync(file, path.join(folder, path.basename(file)));
      }
    },
  });
}

function options(scratch: string): string[] {
  const places = {
    "spark.local.dir": scratch,
    "java.io.tmpdir": scratch,
    "spark.sql.warehouse.dir": scratch,
  };
  return [
    ...["-Xmx3g", "-Xms512m", "-Xss4m", "-XX:+UseParallelGC", "-XX:ReservedCodeCacheSize=256m"],
    // A small job starts a fifth sooner with the quick compiler alone, and a tenth with its classes unverified.
    ...["-XX:TieredStopAtLevel=1", "-XX:+UnlockDiagnosticVMOptions", "-XX:-BytecodeVerificationRemote"],
    ...OPENED.map((name) => `--add-opens=java.base/${name}=ALL-UNNAMED`),
    ...Object.entries({ ...SETTINGS, ...places }).map(([name, value]) => `-D${name}=${value}`),
    ...(process.env.LAKEHOUSE_JAVA_OPTIONS?.split(/\s+/).filter(Boolean) ?? []),
  ];
}

/** Returns as soon as the JVM is launched. It ends when its standard input closes, however this process ends. */
export async function startSpark(python: string, scratch: string, log: RunLog): Promise<Spark> {
  const [local, home] = [await sparkEnvironment(python), sparkHome(python)];
  const libraries = jarsOf(home, local.LAKEHOUSE_JARS).join(path.delimiter);
  const classPath = [await compiled(libraries), libraries].join(path.delimiter);
  const env = {
    ...withoutLogins(process.env, scratch),
    ...local,
    SPARK_HOME: home,
    PYTHONPATH: RUNNER_PYTHON,
    PYSPARK_GATEWAY_SECRET: randomBytes(32).toString("hex"),
    TZ: "UTC",
  };
  const args = [...options(scratch), "-cp", classPath, "lakehouse.sandbox.Driver"];
  const jvm = spawn(await java(), args, { cwd: scratch, env, detached: true });
  log.follow(jvm.stderr);
  jvm.stdin.on("error", () => undefined);
  const ended = once(jvm, "exit");
  // Some of the user's Java options print there too.
  const listening = new Promise<number>((resolve) =>
    log.follow(jvm.stdout, (line) => {
      const port = /^Listening on port (\d+)$/.exec(line)?.[1];
      if (port) resolve(Number(port));
    }),
  );
  const port = Promise.race([
    listening,
    ended.then(() => Promise.reject(new UserError(`Spark did not start. Log: ${log.file}`))),
  ]);
  port.catch(() => undefined);
  const stop = () => {
    jvm.stdin.end();
    return ended;
  };
  return { env, port, stop };
}
