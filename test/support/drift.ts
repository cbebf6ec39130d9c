// Changes such as a person makes in the portal. Pulumi learns of them on `refresh`.
import { remove } from "../../src/sandbox/cloud/removal";
import { type Address, keyOf, type Properties, type StoredResource } from "../../src/sandbox/cloud/resources";
import { refuse } from "../../src/sandbox/cloud/stand-in";
import { Store, type Transaction } from "../../src/sandbox/cloud/store";
import type { Sandbox } from "../../src/sandbox/layout";

function live({ resources }: Transaction, address: Address): StoredResource {
  return resources.at(keyOf(address)) ?? refuse(`The sandbox has no ${address.kind} "${address.id}".`);
}

/** Sets some of a resource's inputs, with no rule checked. `undefined` unsets one. */
export async function changeBehindPulumi(
  sandbox: Sandbox,
  address: Address,
  changes: Properties,
): Promise<void> {
  await new Store(sandbox.cloud).write((transaction) => {
    const resource = live(transaction, address);
    const inputNames = [...new Set([...resource.inputNames, ...Object.keys(changes)])];
    const sent = Object.fromEntries(
      Object.entries(resource.sent ?? {}).filter(([name]) => !(name in changes)),
    );
    transaction.put({ ...resource, inputNames, sent, properties: { ...resource.properties, ...changes } });
  });
}

/** Deletes a resource and what it holds, with no rule checked. */
export async function deleteBehindPulumi(sandbox: Sandbox, address: Address): Promise<void> {
  await new Store(sandbox.cloud).write((transaction) =>
    remove(live(transaction, address), transaction, sandbox),
  );
}
