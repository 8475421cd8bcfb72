import { runSuites } from '@hashloom/conformance-core'

/** The names of the checks that an implementation fails, one a line. With `only`, no other is run. */
export async function failures(declare: Parameters<typeof runSuites>[0], only = /./): Promise<string> {
  return (await runSuites((test) => declare((name, body) => only.test(name) && test(name, body)))).failed
    .map(({ name }) => name)
    .join('\n')
}

/** A fault, the check that has to find it, and the members that it replaces. */
export type Fault<T> = [fault: string, check: RegExp, replace: (sound: T) => Partial<T>]

export function broken<T>(sound: T, replace: (sound: T) => Partial<T>): T {
  return { ...sound, ...replace(sound) }
}

/** Whether the checks that `check` names find a fault. The sound part passes them, in the tests beside this one. */
export async function finds(check: RegExp, declare: Parameters<typeof runSuites>[0]): Promise<boolean> {
  return (await failures(declare, check)) !== ''
}
