import { afterAll, beforeAll, expect, test } from "vitest";
import { Deployment } from "../support/deployment";
import { elsewhere, showcase } from "../support/showcase";

const dev = Deployment.of(showcase());
const kindsOf = (stack: string) =>
  dev.cloud.all().flatMap(({ urn, kind }) => (urn?.startsWith(`urn:pulumi:${stack}::`) ? [kind] : []));

// As users do, with the state saved after each resource.
beforeAll(() => dev.do("up", [], { LAKEHOUSE_SANDBOX_SCRATCH: "" }));
afterAll(() => dev.project.remove());

test("a pull request's stack shares a workspace, and leaves it as it was", async () => {
  const before = dev.cloud.all().length;
  const existingWorkspace = dev.cloud.all("azure.Workspace")[0].id;
  dev.project.write(showcase({ stack: "pr-12", settings: { existingWorkspace } }));
  const pull = new Deployment(dev.project, "pr-12");
  await pull.do("up");
  expect(kindsOf("pr-12").filter((kind) => /Workspace$|Network|Nat/.test(kind))).toEqual([]);
  expect(dev.cloud.find("Catalog", "pr_12_sales")).toBeDefined();
  await pull.do("destroy");
  expect(dev.cloud.all()).toHaveLength(before);
});

test("an existing VNet is used and not changed", async () => {
  const existing = {
    vnetId: elsewhere("Network/virtualNetworks/data"),
    hostSubnet: "a",
    containerSubnet: "b",
  };
  dev.project.write(showcase({ stack: "test", settings: { network: { existing } } }));
  await new Deployment(dev.project, "test").do("up");
  expect(kindsOf("test")).toContain("azure.Workspace");
  expect(kindsOf("test").filter((kind) => /Network|Subnet|Nat/.test(kind))).toEqual([]);
});
