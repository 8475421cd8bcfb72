import { findCodec, type WalkedBlock, type WalkOptions, walk } from '@hashloom/dag'
import { type Block, type BlockReader, HashloomError } from '@hashloom/interface'
import { checkProtection } from '@hashloom/protection'
import { varint } from 'multiformats'
import type { CID } from 'multiformats/cid'
import { concat } from 'uint8arrays/concat'
import { HEADER_LIMIT } from './header.ts'

/** Small blocks are joined into chunks of this size. A larger block is passed on as it is, uncopied. */
const CHUNK = 64 * 1024

/** `first` after the length of a section that also holds `more` bytes. */
function framed(first: Uint8Array, more: number): Uint8Array {
  const length = first.length + more
  const frame = new Uint8Array(varint.encodingLength(length) + first.length)
  varint.encodeTo(length, frame)
  frame.set(first, frame.length - first.length)
  return frame
}

export function carHeader(roots: readonly CID[]): Uint8Array {
  const header = findCodec('dag-cbor').encode({ roots, version: 1 })
  if (header.length > HEADER_LIMIT) {
    throw new HashloomError('ERR_LIMIT', `${roots.length} roots do not fit in a CAR header of ${HEADER_LIMIT} bytes`)
  }
  return framed(header, 0)
}

/** What comes before the bytes of a block. */
export function sectionStart({ cid, bytes }: Block): Uint8Array {
  return framed(cid.bytes, bytes.length)
}

/** A version 1 CAR of these blocks, in the order given. Nothing is yielded before the first block is at hand. */
export async function* encodeCar(
  roots: readonly CID[],
  blocks: AsyncIterable<Block> | Iterable<Block>,
): AsyncGenerator<Uint8Array, void> {
  let parts = [carHeader(roots)]
  let size = parts[0]!.length
  for await (const block of blocks) {
    const start = sectionStart(block)
    const large = block.bytes.length >= CHUNK
    parts.push(start)
    size += start.length
    if (!large) {
      parts.push(block.bytes)
      size += block.bytes.length
      if (size < CHUNK) continue
    }
    yield concat(parts, size)
    parts = []
    size = 0
    if (large) yield block.bytes
  }
  if (size > 0) yield concat(parts, size)
}

/** The DAGs under `roots` as a version 1 CAR. For one root these are the bytes of `ipfs dag export`. */
export function exportCar(
  blocks: BlockReader,
  roots: readonly CID[],
  options?: WalkOptions,
): AsyncGenerator<Uint8Array, void> {
  checkProtection('exportCar', options)
  return encodeCar(roots, recyclable(walk(blocks, roots, options)))
}

/** Whoever reads the CAR may recycle a piece of it, and the walk holds links that are views of their block. */
async function* recyclable(walked: AsyncIterable<WalkedBlock>): AsyncGenerator<Block, void> {
  // A function of its own, or the generator would hold one block's links while those of the next are read.
  const isShared = (block: WalkedBlock): boolean => block.bytes.length >= CHUNK && block.links.length > 0
  for await (const block of walked) {
    yield { cid: block.cid, bytes: isShared(block) ? block.bytes.slice() : block.bytes }
  }
}
