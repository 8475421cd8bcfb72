import { HashloomError } from '@hashloom/interface'
import type { NodeContext } from './context.ts'
import { addPart } from './parts/add.ts'
import { dagPart } from './parts/dag.ts'
import { databasesPart } from './parts/databases.ts'
import { drivePart } from './parts/drive.ts'
import { keysPart } from './parts/keys.ts'
import { mfsPart } from './parts/mfs.ts'
import { namesPart } from './parts/names.ts'
import { type AnyNetwork, type NoNetwork, networkPart } from './parts/network.ts'
import { pinsPart } from './parts/pins.ts'
import { readPart } from './parts/read.ts'
import { syncPart } from './parts/sync.ts'
import { openStorage } from './storage.ts'
import type { HashloomNode, NodeOptions } from './types.ts'

const PARTS = [
  keysPart,
  networkPart,
  dagPart,
  pinsPart,
  addPart,
  readPart,
  mfsPart,
  databasesPart,
  syncPart,
  drivePart,
  namesPart,
] as const

/** Opens a node. With no options it lives in memory and has no network. */
export async function createNode<N extends AnyNetwork = NoNetwork>(
  options: NodeOptions<N> = {},
): Promise<HashloomNode<N>> {
  const { repository, close: closeStorage } = await openStorage(options)
  const steps: (() => void | Promise<void>)[] = [closeStorage]
  const closing = new AbortController()
  let closed: Promise<void> | undefined

  function close(): Promise<void> {
    closing.abort(new HashloomError('ERR_CLOSED', 'the node is closed'))
    closed ??= runAll(steps.toReversed())
    return closed
  }

  const node = { repository, close } as HashloomNode<N>
  const context = {
    options,
    repository,
    node,
    closing: closing.signal,
    onClose: (step: () => void | Promise<void>): void => void steps.push(step),
  } as unknown as NodeContext

  try {
    for (const start of PARTS) {
      const { api, shared = {} } = await start(context)
      Object.defineProperties(node, Object.getOwnPropertyDescriptors(api))
      Object.defineProperties(context, Object.getOwnPropertyDescriptors(shared))
    }
  } catch (error) {
    // The caller needs the reason why the node did not start, not a later one.
    await Promise.allSettled([close()])
    throw error
  }
  return node
}

/** A step that fails does not keep the rest from running. The first failure is thrown at the end. */
async function runAll(steps: readonly (() => void | Promise<void>)[]): Promise<void> {
  const failures: unknown[] = []
  for (const step of steps) {
    try {
      await step()
    } catch (error) {
      failures.push(error)
    }
  }
  if (failures.length > 0) throw failures[0]
}
