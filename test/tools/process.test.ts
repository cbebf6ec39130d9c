import { expect, test, vi } from "vitest";
import { run, runAside } from "../../src/tools/process";

test.each([0, 3])("a program run aside keeps all its output and its exit code %d", async (code) => {
  const finish = runAside(process.execPath, [
    "-e",
    `console.log("x".repeat(1e6)); process.exitCode = ${code}`,
  ]);
  expect(run(process.execPath, ["-e", `process.exitCode = ${code}`])).toBe(code === 0);
  const write = vi.spyOn(process.stdout, "write").mockReturnValue(true);
  const ok = await finish();
  const sizes = write.mock.calls.map(([text]) => text.length);
  write.mockRestore();
  expect([ok, sizes]).toEqual([code === 0, [1e6 + 1]]);
});
