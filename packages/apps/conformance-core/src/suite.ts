import { messageOf } from '@hashloom/interface'

/** The `test` function of Vitest, `node:test`, Mocha or Jest. */
export type TestFunction = (name: string, body: () => Promise<void>) => unknown

/** What a `setup` function is given. */
export interface SetupContext {
  /** Runs `cleanup` when the check ends, however it ends. The last one registered runs first. */
  onEnd(cleanup: () => unknown): void
}

/** Makes a fresh implementation. It is called once for each check. */
export type Setup<Subject> = (context: SetupContext) => Subject | Promise<Subject>

/** Checks by the behaviour that they demand. */
export type Checks<Subject> = Readonly<Record<string, (subject: Subject, context: SetupContext) => Promise<void>>>

export function register<Subject>(
  test: TestFunction,
  title: string,
  checks: Checks<Subject>,
  setup: Setup<Subject>,
): void {
  for (const [behaviour, check] of Object.entries(checks)) {
    test(`${title}: ${behaviour}`, async () => {
      const cleanups: (() => unknown)[] = []
      const context: SetupContext = { onEnd: (cleanup) => void cleanups.unshift(cleanup) }
      const errors: unknown[] = []
      try {
        await check(await setup(context), context)
      } catch (error) {
        errors.push(error)
      }
      for (const cleanup of cleanups) {
        try {
          await cleanup()
        } catch (error) {
          errors.push(error)
        }
      }
      if (errors.length > 0) throw errors[0]
    })
  }
}

/** The outcome of `runSuites`. */
export interface Report {
  /** The names of the checks that held. */
  readonly passed: string[]
  /** The other checks, each with what it expected and what it got. */
  readonly failed: { readonly name: string; readonly message: string }[]
}

/** Runs suites where there is no test runner, as in a page: `await runSuites((test) => testBlockstore(test, setup))`. */
export async function runSuites(declare: (test: TestFunction) => void): Promise<Report> {
  const tests: Parameters<TestFunction>[] = []
  declare((name, body) => tests.push([name, body]))
  const report: Report = { passed: [], failed: [] }
  for (const [name, body] of tests) {
    try {
      await body()
      report.passed.push(name)
    } catch (error) {
      report.failed.push({ name, message: messageOf(error) })
    }
  }
  return report
}
