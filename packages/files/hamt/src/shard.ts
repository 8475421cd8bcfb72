import { HashloomError } from '@hashloom/interface'
import { cumulativeSize, encodeNode, type Link, type Metadata, type PbLink, type UnixFsNode } from '@hashloom/unixfs'
import type { CID } from 'multiformats/cid'
import { isFanout, MURMUR3, reaches, type Shape, shapeOf } from './shape.ts'

/** Hashes a dag-pb block and sees to it that it is stored. */
export type SaveBlock = (bytes: Uint8Array) => CID | Promise<CID>

/** A used slot. Its link's name is the slot in hexadecimal, then an entry's name, or nothing more for a child shard. */
export interface Slot {
  readonly index: number
  readonly link: PbLink
}

function digitOf({ digits }: Shape, index: number, position: number): number {
  const value = (index >> (4 * (digits - 1 - position))) & 15
  return value + (value < 10 ? 0x30 : 0x37)
}

/** Puts an entry in a slot; or a child shard, if the name is empty. */
export function slotFor(shape: Shape, index: number, { hash, name, tsize }: PbLink): Slot {
  const label = new Uint8Array(shape.digits + name.length)
  for (let i = 0; i < shape.digits; i++) label[i] = digitOf(shape, index, i)
  label.set(name, shape.digits)
  return { index, link: { hash, name: label, tsize } }
}

export function slotForShard(shape: Shape, index: number, { cid, tsize }: Link): Slot {
  return slotFor(shape, index, { hash: cid.bytes, name: new Uint8Array(0), tsize })
}

/** The entry in a slot, under its own name; undefined if the slot holds a child shard. */
export function entryIn({ digits }: Shape, { hash, name, tsize }: PbLink): PbLink | undefined {
  return name.length > digits ? { hash, name: name.subarray(digits), tsize } : undefined
}

/** `slots` are in order. Only a root has metadata. */
export async function saveShard(
  shape: Shape,
  slots: readonly Slot[],
  save: SaveBlock,
  { mode, mtime }: Metadata = {},
): Promise<Link> {
  // The bitfield is a big-endian number with no leading zero bytes.
  const data = new Uint8Array(((slots.at(-1)?.index ?? -1) >> 3) + 1)
  for (const { index } of slots) data[data.length - 1 - (index >> 3)]! |= 1 << (index & 7)
  const links = slots.map((slot) => slot.link)
  const bytes = encodeNode({ type: 'shard', data, hashType: MURMUR3, fanout: shape.fanout, mode, mtime }, links)
  return { cid: await save(bytes), tsize: cumulativeSize(bytes, links) }
}

export function corruptShard(cid: CID, reason: string): HashloomError {
  return new HashloomError('ERR_CORRUPT', `block ${cid} is not a valid directory shard: ${reason}`)
}

export function rootShape(cid: CID, { fanout = 0 }: UnixFsNode): Shape {
  if (!isFanout(fanout)) throw corruptShard(cid, `its fanout is ${fanout}`)
  return shapeOf({ fanout })
}

/** The slots of a shard that lies `depth` levels below the root. Throws ERR_CORRUPT unless it is well formed. */
export function readShard(shape: Shape, cid: CID, node: UnixFsNode, depth: number): Slot[] {
  const { data = [], links } = node
  if (node.type !== 'shard') throw corruptShard(cid, `it is a ${node.type} node`)
  if (node.hashType !== MURMUR3) throw corruptShard(cid, 'its hash function is not murmur3')
  if (node.fanout !== shape.fanout) throw corruptShard(cid, `its fanout is ${node.fanout}, not ${shape.fanout}`)
  if (!reaches(shape, depth)) throw corruptShard(cid, 'it lies deeper than a hash reaches')
  if (depth > 0 && links.length === 0) throw corruptShard(cid, 'it is empty')
  if (data.length * 8 > shape.fanout) throw corruptShard(cid, 'its bitfield is wider than its fanout')
  const slots: Slot[] = []
  for (let index = 0; index < data.length * 8; index++) {
    if ((data[data.length - 1 - (index >> 3)]! & (1 << (index & 7))) === 0) continue
    const link = links[slots.length]
    for (let i = 0; i < shape.digits; i++) {
      if (link?.name[i] !== digitOf(shape, index, i)) throw corruptShard(cid, `no link is named for slot ${index}`)
    }
    slots.push({ index, link: link! })
  }
  if (slots.length !== links.length) throw corruptShard(cid, 'it has more links than its bitfield has slots')
  return slots
}
