// The classes of Spark's JVM: the runner's own, compiled on first use, and an archive that loads them sooner.
import fs from "node:fs";
import path from "node:path";
import { cached, digest } from "../../tools/cache";
import { packageRoot } from "../../tools/paths";
import { capture } from "../../tools/process";
import { java, sparkHome } from "../../tools/spark";
import { javaOptions } from "./java-options";

const SOURCES = path.join(packageRoot, "src/sandbox/runner/jvm");
const BUSIEST = /^(spark-(catalyst|sql|sql-api|core)_|scala-(library|reflect)-|hadoop-client-api-)/;

/** Java looks for each class in every jar in turn, so those with most of the classes in use go first. */
function jarsOf(home: string, added = ""): string[] {
  const folder = path.join(home, "jars");
  const busiest = fs.readdirSync(folder).filter((jar) => BUSIEST.test(jar));
  return [...busiest.sort().map((jar) => path.join(folder, jar)), added, path.join(folder, "*")];
}

/** Compiles with the Scala that ships in PySpark. It gives a jar, since Java archives no class from a folder. */
async function compiled(python: string, classPath: string): Promise<string> {
  const files = fs.readdirSync(SOURCES).map((name) => path.join(SOURCES, name));
  const isCode = (file: string) => file.endsWith(".scala");
  const entry = await cached({
    key: `runner-${digest(...files.map((file) => fs.readFileSync(file)))}`,
    progress: "Compiling the job runner",
    make: async (folder) => {
      const compiler = ["-XX:TieredStopAtLevel=1", "-cp", classPath, "scala.tools.nsc.Main", "-usejavacp"];
      await capture(await java(), [...compiler, "-nowarn", "-d", folder, ...files.filter(isCode)]);
      const contents = ["lakehouse", ...files.filter((file) => !isCode(file))];
      await capture(python, ["-m", "zipfile", "-c", "runner.jar", ...contents], { cwd: folder });
    },
  });
  return path.join(entry, "runner.jar");
}

/** The options that use the archive. A Java that cannot make or read one runs without. */
async function archived(classPath: string, env: NodeJS.ProcessEnv): Promise<string[]> {
  const command = await java();
  const entry = await cached({
    key: `classes-${digest(classPath, await capture(command, ["--version"]))}`,
    progress: "Preparing Spark for a quicker start",
    make: async (folder) => {
      const scratch = fs.mkdtempSync(path.join(folder, "scratch-"));
      const draft = path.join(scratch, "classes.jsa");
      const args = [
        ...javaOptions(scratch),
        `-XX:ArchiveClassesAtExit=${draft}`,
        "-Xlog:cds*=error",
        "-cp",
        classPath,
      ];
      await capture(command, [...args, "lakehouse.sandbox.Exercise"], { cwd: scratch, env })
        .then(() => fs.renameSync(draft, path.join(folder, "classes.jsa")))
        .catch((error: Error) => fs.writeFileSync(path.join(folder, "failure.txt"), error.message));
      fs.rmSync(scratch, { recursive: true });
    },
  });
  const archive = path.join(entry, "classes.jsa");
  return fs.existsSync(archive) ? [`-XX:SharedArchiveFile=${archive}`] : [];
}

/** The options that tell Java where its classes are. `env` is the JVM's environment. */
export async function classOptions(python: string, env: NodeJS.ProcessEnv): Promise<string[]> {
  const libraries = jarsOf(sparkHome(python), env.LAKEHOUSE_JARS).join(path.delimiter);
  const classPath = [await compiled(python, libraries), libraries].join(path.delimiter);
  return [...(await archived(classPath, env)), "-cp", classPath];
}
