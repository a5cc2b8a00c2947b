import { OptifoldError } from "optifold";
import { expect } from "vitest";

/** The OptifoldError that a call throws. Anything else fails the test. */
export function errorOf(call) {
  try {
    call();
  } catch (error) {
    expect(error).toBeInstanceOf(OptifoldError);
    return error;
  }
  return expect.fail("Expected an OptifoldError, but nothing was thrown.");
}

/** The OptifoldError that a promise rejects with. */
export async function rejectionOf(promise) {
  const error = await promise.then(
    () => expect.fail("Expected an OptifoldError, but the promise resolved."),
    (reason) => reason,
  );
  expect(error).toBeInstanceOf(OptifoldError);
  return error;
}
