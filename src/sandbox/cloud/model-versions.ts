// Model versions, which jobs make and Pulumi does not.
import type { Sandbox } from "../layout";
import { keyOf, leftover } from "./resources";
import { Store } from "./store";

/** Records that a registered model has a version, which stands in the way of its deletion. */
export async function noteModelVersion(sandbox: Sandbox, fullName: string): Promise<void> {
  await new Store(sandbox.cloud).write((transaction) => {
    const model = [keyOf({ kind: "RegisteredModel", id: fullName })];
    if (!transaction.resources.find("RegisteredModel", fullName)) return;
    transaction.put(leftover(`the versions of ${fullName}`, { uses: model, partOf: model }));
  });
}
