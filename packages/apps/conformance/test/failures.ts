import { runSuites } from '@hashloom/conformance'

/** The names of the checks that an implementation fails, one a line. */
export async function failures(declare: Parameters<typeof runSuites>[0]): Promise<string> {
  return (await runSuites(declare)).failed.map(({ name }) => name).join('\n')
}
