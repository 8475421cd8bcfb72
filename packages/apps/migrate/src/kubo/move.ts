import { type AbortOptions, HashloomError } from '@hashloom/interface'
import type { KuboOptions } from '@hashloom/kubo'
import type { HashloomNode } from '@hashloom/node'
import { checkProtection } from '@hashloom/protection'
import { withLease } from '@hashloom/repository'
import { CID } from 'multiformats/cid'
import { copyBlocks } from '../blocks.ts'
import { Move, type MoveOptions, type MoveReport } from '../move.ts'
import { takeFiles, usedRoot } from './files.ts'
import { clashingKeys, loadKeys, subjectOf, takeKeys, takeRecords } from './keys.ts'
import { Leaves } from './leaves.ts'
import { openSource } from './open.ts'
import { takePins } from './pins.ts'
import type { KuboSource } from './source.ts'

/** How a running Kubo is asked. */
export interface OpenKuboOptions extends KuboOptions, AbortOptions {}

/** What `moveInto` takes for Kubo. */
export interface KuboMoveOptions extends MoveOptions {
  /**
   * Whose peer id, key or files take the place, where both sides have one. The other is kept under another name.
   * Without it, such a move rejects with ERR_EXISTS before it changes anything.
   */
  readonly prefer?: 'kubo' | 'ours' | undefined
}

/** What the node now has of Kubo's. */
export interface KuboReport extends MoveReport {
  /** The number of pins. */
  readonly pins: number
  /** The number of keys, `self` included. */
  readonly keys: number
  /** The number of IPNS records. */
  readonly records: number
  /** The root of Kubo's mutable file system, if it was taken. */
  readonly files: CID | undefined
}

/** A Kubo repository that has been found, and can be moved. */
export interface KuboRepository {
  /** The address of its daemon, if it is running and so is read through RPC. */
  readonly daemon: string | undefined
  /** Its configuration. A node has none, so what to make of this is the caller's choice. */
  readonly settings: Record<string, unknown>
  /** The key of its private network, if it has one. */
  readonly swarmKey: Uint8Array | undefined
  /** False if only its address was given: the keys, `swarmKey` and the secrets in `settings` are then out of reach. */
  readonly hasFolder: boolean
  /** Copies its keys, IPNS records, blocks, pins and files. What is damaged is reported, and the rest is taken. */
  moveInto(node: HashloomNode, options?: KuboMoveOptions): Promise<KuboReport>
}

const EMPTY_DIRECTORY = CID.parse('QmUNLLsPACCz1vLxQVkXqqLX5R1X345qqfHbsf67hvA3Nn')

/**
 * `place` is Kubo's folder, or the URL or multiaddr of its RPC. A folder is read through its daemon if that is running.
 * Otherwise it must have the default datastore, flatfs with LevelDB.
 */
export async function openKubo(place: string, options: OpenKuboOptions = {}): Promise<KuboRepository> {
  const source = await openSource(place, options)
  const { daemon, settings, swarmKey } = source
  return {
    daemon,
    settings,
    swarmKey,
    hasFolder: daemon !== place,
    moveInto: (node, given) => moveKubo(source, node, given),
  }
}

async function moveKubo(source: KuboSource, node: HashloomNode, options: KuboMoveOptions = {}): Promise<KuboReport> {
  checkProtection('moveInto', options)
  const { data } = source
  const { prefer } = options
  if (prefer !== undefined && prefer !== 'kubo' && prefer !== 'ours') {
    throw new HashloomError('ERR_INVALID', `prefer is kubo or ours, not ${JSON.stringify(prefer)}`)
  }
  const move = new Move(node, options)
  const theirKeys = await loadKeys(move, source.keys)
  const ourKeys = await node.keys.list({ create: false })
  const ourRoot = await usedRoot(move)
  // Read before the blocks, which then hold all of this tree even if a running Kubo goes on editing.
  let root = await data.filesRoot(move.abort)
  if (ourRoot !== undefined && root?.toV1().equals(EMPTY_DIRECTORY.toV1())) root = undefined

  // `init` or `id` makes a peer id, which is no reason to ask as long as nothing else is here.
  const isUnused = ourKeys.length <= 1 && ourRoot === undefined && (await holdsNothing(move))
  const clashes = isUnused ? [] : clashingKeys(theirKeys, ourKeys).map(subjectOf)
  if (ourRoot !== undefined && root !== undefined && !ourRoot.equals(root)) clashes.push('files')
  if (prefer === undefined && clashes.length > 0) {
    throw new HashloomError(
      'ERR_EXISTS',
      `this repository has its own ${clashes.join(', ')}, so nothing was changed. Choose with prefer: 'kubo' or ` +
        "prefer: 'ours'; the other side's is kept under another name",
    )
  }

  // These are quick, and come first so that a run that is cut short leaves the node with Kubo's peer id.
  const keys = await takeKeys(move, theirKeys, prefer ?? (isUnused ? 'kubo' : 'ours'))
  const records = await takeRecords(move, data)
  return withLease(node.repository, async (lease) => {
    const leaves = new Leaves()
    const blocks = await copyBlocks(move, data.blocks, lease, (block) => leaves.offer(block))
    const pins = await takePins(move, data, leaves)
    const hasFiles = root !== undefined && (await move.attempt('files', () => takeFiles(move, root, prefer)))
    data.reportMissed?.(move)
    return { blocks, pins, keys, records, files: hasFiles ? root : undefined, left: move.left }
  })
}

async function holdsNothing({ node, abort }: Move): Promise<boolean> {
  for await (const _ of node.pins.ls(abort)) return false
  return (await node.databases.list(abort)).length === 0
}
