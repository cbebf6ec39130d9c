// Pulumi's SDK takes a stack trace for each of its promises, and stores a whole one with each resource.
// They cost a tenth of the program's time and memory, and a quarter of the state's size.
// The SDK has no setting for either, so this wraps two of its private functions, where it finds them.
import * as pulumi from "@pulumi/pulumi";

interface Debuggable {
  debugPromiseLeaks?: boolean;
  debuggablePromise?: (promise: unknown, context: unknown) => unknown;
}

function leaveOutPromiseTraces(): void {
  const sdk: Debuggable = require("@pulumi/pulumi/runtime/debuggable");
  const track = sdk.debuggablePromise;
  // Only PULUMI_DEBUG_PROMISE_LEAKS ever shows them.
  if (!track || sdk.debugPromiseLeaks) return;
  sdk.debuggablePromise = (promise, context) => {
    const limit = Error.stackTraceLimit;
    // Unlike 0, a limit that is no number also skips formatting.
    Reflect.set(Error, "stackTraceLimit", undefined);
    try {
      return track(promise, context);
    } finally {
      Error.stackTraceLimit = limit;
    }
  };
}

function keepFirstFrames(): void {
  const sdk = pulumi.Resource as unknown as { stackTrace?: (skipped: number) => unknown[] };
  const take = sdk.stackTrace;
  if (take) sdk.stackTrace = (skipped) => take(skipped + 1).slice(0, 1);
}

let isTrimmed = false;

/** Errors keep their stack traces, and the state keeps the line that declares each resource. */
export function trimSdkTraces(): void {
  if (isTrimmed) return;
  isTrimmed = true;
  leaveOutPromiseTraces();
  keepFirstFrames();
  // With source maps, each resource's trace would load the map of every file in it.
  Reflect.deleteProperty(Error, "prepareStackTrace");
}
