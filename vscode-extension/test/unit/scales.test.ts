import assert from "node:assert/strict";
import { test } from "node:test";
import { byMagnitude, errorTicks, valueRange } from "../../webview/scales";

const curve = (label: string, ...original: (number | null)[]) => ({ label, original, reduced: original });

test("a share is not drawn flat beside an amount", () => {
  const curves = [curve("P", 0, 900), curve("share", null, 0.8), curve("S", 300, 0), curve("log", -2, 1)];
  assert.deepEqual(
    byMagnitude(curves).map((group) => group.map(({ label }) => label)),
    [
      ["P", "S"],
      ["share", "log"],
    ],
  );
});

test("an axis takes in zero, unless that hides a movement that is no noise", () => {
  assert.deepEqual(valueRange([3, 9.5, null]), [0, 10]);
  assert.deepEqual(valueRange([-7.9, -1]), [-8, 0]);
  assert.deepEqual(valueRange([100, 102]), [100, 102]);
  assert.deepEqual(valueRange([100, 100 + 1e-7]), [0, 100]);
  assert.deepEqual(valueRange([-0.1, 95]), [-0.1, 100]);
  assert.deepEqual(valueRange([null]), [0, 1]);
});

test("the axis of errors takes in every error and the tolerance", () => {
  assert.deepEqual(errorTicks([0.02], 0.05), [0.001, 0.01, 0.1]);
  assert.deepEqual(errorTicks([0, 0.3], 0.05), [1e-5, 1e-4, 0.001, 0.01, 0.1, 1]);
});
