import type { Snapshot } from '@hashloom/database'
import { deviceKeys } from '@hashloom/identity/card'
import type { AbortOptions, Cipher } from '@hashloom/interface'
import { type BuildOptions, snapshotOf } from '@hashloom/snapshot/sealing'
import type { Epoch } from '../keys/epoch.ts'
import type { Context } from './context.ts'

/** Changes with each change of members or keys, and with each seal: with all that can change a verdict or an epoch. */
export async function markOf(
  { core, register }: Context,
  state: Parameters<Context['core']['roster']>[0],
): Promise<string> {
  return [...(await core.roster(state)).heads.map(({ hash }) => hash), ...(await register.summary(state)).newest].join()
}

/** How the trees of this database are built, and the mark of the log for which that holds. */
export async function buildOptions(
  context: Context,
  { signal }: AbortOptions,
): Promise<Omit<BuildOptions, 'lease'> & { readonly mark: string; readonly proof: Uint8Array }> {
  const { core, session, log, register } = context
  await context.history.position()
  let epoch: Epoch | undefined
  let mark!: string
  await session.write(
    async function* (state, identity) {
      if (!core.isPublic) epoch = yield* core.keys.writable(state, identity)
      mark = await markOf(context, state)
    },
    { signal },
  )
  const cipher: Cipher | undefined = epoch && {
    encrypt: (bytes) => epoch!.encrypt(bytes),
    decrypt: (bytes) => core.keys.decrypt(bytes),
  }
  return {
    ...{ cipher, mark, signal, links: true, keepAll: true },
    proof: (await deviceKeys(await session.identity())).card,
    variant: String((await register.summary(await session.state())).erasures.length),
    start: async (folding) => (await context.baseOf(await log.current())).start(cipher, folding),
  }
}

/** What `db.snapshot()` does. */
export async function snapshot(context: Context, options: AbortOptions = {}): Promise<Snapshot> {
  for (;;) {
    const built = await buildOptions(context, options)
    const taken = await snapshotOf(context.history, built)
    if ((await markOf(context, await context.session.state())) === built.mark) return taken
  }
}
