// The seals that an owner's device writes unasked: when waste passes a share, and to finish an erasure.
import type { AbortOptions } from '@hashloom/interface'
import { withLease } from '@hashloom/repository'
import { buildState } from '@hashloom/snapshot/sealing'
import { partsOf } from './base.ts'
import type { Context } from './context.ts'
import { lastCovered } from './extent.ts'
import type { AutoCompaction } from './options.ts'
import { compact } from './sealing.ts'
import { buildOptions } from './state.ts'
import { lingering } from './status.ts'

/** Seals again if a late entry or a seal beside an erasure still holds an erased record. */
export async function finishErasures(context: Context, options: AbortOptions): Promise<void> {
  if ((await context.isOwner()) && (await lingering(context, options))) await compact(context, options)
}

/** Compacts if the share of bytes that a seal would free is at least `waste`. */
export async function compactIfWasteful(
  context: Context,
  { waste, keep = 0, grace }: AutoCompaction,
  { signal }: AbortOptions,
): Promise<void> {
  if (!(await context.isOwner())) return
  const { history, log, view, core } = context
  const options = await buildOptions(context, { signal })
  const { size, seq } = await withLease(history.repository, (lease) =>
    buildState(history, { ...options, lease, last: (at) => lastCovered(context, at, keep) }),
  )
  let held = partsOf(await log.current()).reduce((sum, part) => sum + part.size, 0)
  for await (const { hash } of view.log.inSequence(0, seq, { signal })) {
    const { operation, bytes } = await view.log.load(hash)
    if (!(operation && core.owns(operation))) held += bytes.length
  }
  if (1 - size / held >= waste) await compact(context, { keep, grace, signal })
}
