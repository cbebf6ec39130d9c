import { existsSync, readdirSync } from "node:fs";
import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

// A workload's tests go when its folder does.
const orphans = readdirSync("test/notebooks").filter((name) => !existsSync(`notebooks/${name}`));

const MINUTE = 60_000;
const slow = { testTimeout: 20 * MINUTE, hookTimeout: 20 * MINUTE };

// A test's file name says what it starts: nothing, the Pulumi engine, or the engine and Spark.
export default defineConfig({
  test: {
    // `npm test` runs two lanes, and each keeps more than a core busy.
    maxWorkers: Math.max(1, Math.floor(availableParallelism() / 2)),
    projects: [
      {
        test: {
          name: "unit",
          include: ["test/**/*.test.ts"],
          exclude: ["**/*.engine.test.ts", "**/*.spark.test.ts"],
          testTimeout: 2 * MINUTE,
        },
      },
      { test: { name: "engine", include: ["test/**/*.engine.test.ts"], ...slow } },
      {
        test: {
          name: "spark",
          include: ["test/**/*.spark.test.ts"],
          exclude: orphans.map((name) => `test/notebooks/${name}/**`),
          poolOptions: { forks: { singleFork: true } },
          sequence: { groupOrder: 1 },
          ...slow,
        },
      },
    ],
  },
});
