// Prints "N passed, N failed" from the test reports, after the tests that were skipped.
// The arguments name the steps that failed.
import { existsSync, readFileSync } from 'node:fs'

const failedSteps = process.argv.slice(2)
const reports = {
  test: '.cache/reports/unit.json',
  interop: '.cache/reports/interop.json',
  'release-check': '.cache/reports/release.json',
}
let passed = 0
let failed = failedSteps.filter((step) => !(step in reports)).length

for (const [step, path] of Object.entries(reports)) {
  const report = existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')) : undefined
  const tests = report?.testResults.flatMap(({ assertionResults }) => assertionResults) ?? []
  for (const { status, fullName } of tests) if (status === 'skipped') console.log(`Skipped: ${fullName}`)
  passed += report?.numPassedTests ?? 0
  // A step can fail with no failed test: in the build, on an import, or on an unhandled rejection.
  failed += report?.numFailedTests || (report === undefined || failedSteps.includes(step) ? 1 : 0)
}

if (failedSteps.length > 0) console.log(`Failed steps: ${failedSteps.join(', ')}`)
console.log(`${passed} passed, ${failed} failed`)
process.exitCode = failed > 0 ? 1 : 0
