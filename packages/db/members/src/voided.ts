import type { AbortOptions, AccessSession, VoidWrite } from '@hashloom/interface'
import type { Core } from './core.ts'

/** Starts the keys of the settings that hold void writes whose entries a seal has dropped. An entry's order follows. */
export const SPARED = 'void write '

/** The writes of the handle's person that do not count: first those that a seal has dropped, then those in the log. */
export async function voidedBy(core: Core, session: AccessSession, options?: AbortOptions): Promise<VoidWrite[]> {
  const [state, { id }] = [await session.state(options), await session.identity()]
  const writes: VoidWrite[] = []
  for await (const { value } of session.settings.range({ prefix: SPARED }, options)) {
    const { author, ...write } = value as VoidWrite & { author: string }
    if (author === id && !(await state.log.get(write.hash))) writes.push(write)
  }
  // Twins are one write, which counts if any of them does.
  const met = new Set<string>()
  for await (const { entry, hash, operation, keys } of session.leftOut(options)) {
    if (entry.author !== id || met.has(entry.digest) || (await core.counts(entry, keys, state))) continue
    met.add(entry.digest)
    writes.push({ hash, operation, keys })
  }
  return writes
}
