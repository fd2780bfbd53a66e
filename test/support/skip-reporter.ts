import type { Reporter, TestModule } from 'vitest/node';

const inCi = !['', '0', 'false'].includes(process.env.CI ?? '');

/** Lists what was skipped, and why. In CI, where nothing should be missing, a skip fails the run. */
export default class SkipReporter implements Reporter {
  onTestRunEnd(modules: readonly TestModule[]) {
    // Vitest also counts as skipped what `-t` left out, and the tests of a suite whose set-up failed.
    const skipped = modules
      .filter((module) => module.ok() && !module.project.config.testNamePattern)
      .flatMap((module) => [...module.children.allTests('skipped')]);
    if (skipped.length === 0) return;
    console.error('Skipped:');
    for (const test of skipped) {
      const result = test.result();
      const reason = result.state === 'skipped' && result.note ? ` (${result.note})` : '';
      console.error(`  ${test.module.relativeModuleId}: ${test.fullName}${reason}`);
    }
    if (!inCi) return;
    console.error('In CI a skipped test is a failure.');
    process.exitCode = 1;
  }
}
