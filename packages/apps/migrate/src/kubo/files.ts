import type { CID } from 'multiformats/cid'
import { freeName, type Move } from '../move.ts'
import type { Prefer } from './keys.ts'

/** The root of the node's files, unless there are none. */
export async function usedRoot({ node, abort }: Move): Promise<CID | undefined> {
  const root = await node.files.root(abort)
  for await (const _ of node.files.ls('/', abort)) return root
  return undefined
}

/** Of two trees, the one not preferred becomes a snapshot if it is ours, and a directory if it is Kubo's. */
export async function takeFiles(move: Move, theirs: CID, prefer: Prefer | undefined): Promise<void> {
  const { node, abort } = move
  const { files } = node
  const ours = await files.root(abort)
  if (ours.equals(theirs)) return
  if ((await usedRoot(move)) === undefined) return files.restore(theirs, { ...abort, ifRoot: ours })

  if (prefer === 'kubo') {
    const names: string[] = []
    for await (const { name } of files.snapshots(abort)) names.push(name)
    const { name, root } = await files.snapshot(freeName('before-kubo', names), abort)
    await files.restore(theirs, { ...abort, ifRoot: root })
    return move.note('files', `they are now Kubo's, and the former tree is kept as the snapshot "${name}"`)
  }

  const entries: { name: string; cid: CID }[] = []
  for await (const { name, cid } of files.ls('/', abort)) if (name.startsWith('from-kubo')) entries.push({ name, cid })
  const present = entries.find(({ cid }) => cid.equals(theirs))?.name
  const name =
    present ??
    freeName(
      'from-kubo',
      entries.map((entry) => entry.name),
    )
  if (present === undefined) await files.cp(theirs, `/${name}`, abort)
  move.note('files', `ours stay, and Kubo's are in /${name}`)
}
