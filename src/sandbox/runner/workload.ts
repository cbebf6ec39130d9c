// Finds what a command names: in the project, for its spelling and order, and then in the pretend cloud.
import { UserError } from "../../spec/errors";
import type { WorkloadPlan } from "../../spec/plan/workload";
import { formatProblems } from "../../spec/problems";
import { unknown } from "../../spec/suggest";
import type { Cloud, CloudResource } from "../cloud/read";
import type { Target } from "../engine/folders";
import { settingsOf } from "../engine/stack";

export const SEED = "seed";

export function findWorkload(target: Target, name: string): WorkloadPlan {
  const { plan, problems } = settingsOf(target).project;
  if (!plan) throw new UserError(formatProblems(problems));
  const names = plan.workloads.map((one) => one.name);
  const found = plan.workloads.find((one) => one.name === name);
  if (!found) throw new UserError(unknown(`workload of ${target.stack}`, name, names), 2);
  return found;
}

/** The job, or all jobs in the manifest's order. `seed` comes first in either case. */
export function jobsToRun({ jobOrder }: WorkloadPlan, job: string | undefined): string[] {
  if (job !== undefined && !jobOrder.includes(job)) throw new UserError(unknown("job", job, jobOrder), 2);
  return [...new Set([...jobOrder.filter((key) => key === SEED), ...(job ? [job] : jobOrder)])];
}

/** A guess at what the job's first task installs. A wrong one costs the start of a process. */
export function likelyLibraries({ jobs }: WorkloadPlan, key: string | undefined): string[] {
  const job = jobs.find((one) => one.key === key);
  const task = job?.tasks.find(({ dependsOns }) => !dependsOns?.length);
  const environment = job?.environments.find((one) => one.key === task?.environmentKey);
  return environment?.libraries ?? task?.libraries?.map(({ pypi }) => pypi.package) ?? [];
}

export function deployedJob(cloud: Cloud, stack: string, workload: string, key: string): CloudResource {
  const job = cloud.all("Job").find(({ properties: { tags = {} } }) => {
    return tags.stack === stack && tags.workload === workload && tags.job === key;
  });
  if (job) return job;
  throw new UserError(
    `The job ${workload}/${key} is gone from the sandbox. Run \`sandbox refresh\`, then try again.`,
  );
}
