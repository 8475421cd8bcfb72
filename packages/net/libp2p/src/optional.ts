import { HashloomError, messageOf } from '@hashloom/interface'

/** For the `catch` of an import. Bundlers let a package be absent only if its `import()` has one. */
export function missing(advice: string): (cause: unknown) => never {
  return (cause) => {
    const absent = /Cannot find (package|module|native binding)/.test(messageOf(cause))
    throw new HashloomError('ERR_UNSUPPORTED', absent ? advice : `${advice}: ${messageOf(cause)}`, { cause })
  }
}
