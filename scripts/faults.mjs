// Usage: node scripts/faults.mjs [COUNT [FIRST_SEED]]
// Runs COUNT fault schedules, one for each seed from FIRST_SEED on.
import { environment, fail, run } from "./workspace.mjs";

const [count = "500", first = "1", ...more] = process.argv.slice(2);
if (more.length > 0 || ![count, first].every((word) => /^[1-9]\d{0,8}$/.test(word))) {
  fail("Usage: npm run test:faults:long -- [COUNT [FIRST_SEED]]");
}

run("vitest", ["run", "--config", "test/faults/vitest.config.ts", "schedules"], {
  env: { ...environment, VECFERRY_FAULTS_COUNT: count, VECFERRY_FAULTS_FIRST_SEED: first },
});
