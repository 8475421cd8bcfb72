import { sha256, verifyBlock } from '@hashloom/hashes'
import {
  type AbortOptions,
  type Block,
  type BlockWriter,
  type Hasher,
  HashloomError,
  LIMITS,
  messageOf,
} from '@hashloom/interface'
import { hasSpareCore } from '@hashloom/runtime'
import { createPacer } from '@hashloom/tasks'
import { CID } from 'multiformats/cid'
import { readHeader } from './header.ts'
import { badCar, type CarSource, Input } from './input.ts'

/** Room in a section for the CID. */
const CID_ROOM = 8192
const LARGE = 64 * 1024
const BATCHES_AHEAD = 2
const BATCH_BYTES = 2 * 1024 * 1024
const BATCH_BLOCKS = 1024

/** For reading or importing a CAR. */
export interface ReadCarOptions extends AbortOptions {
  /** Hash functions beyond the built-in ones. */
  readonly hashers?: readonly Hasher[] | undefined
}

/** A block, and its place in the CAR. */
export interface CarBlock extends Block {
  /** Where its section starts in the file. */
  readonly offset: number
}

/** A CAR whose header has been read. Its blocks can be iterated once. */
export interface Car {
  /** Version 2 wraps a CAR of version 1 and adds an index, which is skipped. */
  readonly version: 1 | 2
  /** The CIDs that the header names. Nothing says that their blocks are in the file. */
  readonly roots: CID[]
  /** Each block has been hashed. Its bytes may be a view of a chunk of the source. */
  readonly blocks: AsyncIterable<CarBlock>
  /** Ends the source. Needed only if `blocks` is never iterated. */
  close(): Promise<void>
}

/** Reads the header of a CAR of version 1 or 2, and streams the rest. Errors name the offset. */
export async function readCar(source: CarSource, options: ReadCarOptions = {}): Promise<Car> {
  const { version, roots, sections, close } = await open(source, options)
  async function* blocks(): AsyncGenerator<CarBlock, void> {
    for await (const block of sections) {
      await verify(block, options)
      yield block
    }
  }
  return { version, roots, blocks: blocks(), close }
}

/** What an import has read. */
export interface ImportedCar {
  /** The CIDs that the header names. They are not pinned, nor known to be whole. */
  readonly roots: CID[]
  /** How many blocks were read, repeats included. */
  readonly blocks: number
  /** The sum of their lengths, in bytes. */
  readonly size: number
}

/** Stores every block of a CAR, each after it has been hashed. What came before a fault may have been stored. */
export async function importCar(
  writer: BlockWriter,
  source: CarSource,
  options: ReadCarOptions & {
    /** Hears the roots before the first block is stored. */
    readonly onRoots?: ((roots: readonly CID[]) => void) | undefined
  } = {},
): Promise<ImportedCar> {
  // The sections of a batch share a slab, which is used again once they are stored.
  const spare: Uint8Array[] = []
  let slab: Uint8Array | undefined
  let used = 0
  function allocate(length: number): Uint8Array {
    slab ??= spare.pop() ?? new Uint8Array(BATCH_BYTES + LIMITS.blockSize + CID_ROOM)
    used += length
    return slab.subarray(used - length, used)
  }
  const { roots, sections } = await open(source, options, writer.borrows ? allocate : undefined)
  const totals = { roots, blocks: 0, size: 0 }
  let batch: CarBlock[] = []
  let sent = 0
  /** The batches under way, oldest first. Each is written after the one before, and fails if that did. */
  const writing: Promise<void>[] = []
  // Another thread hashes large blocks while this one reads on. A hasher of the caller's own comes first.
  const digest = (hasSpareCore() && sha256.digestInBackground) || sha256.digest
  const inBackground = [...(options.hashers ?? []), { ...sha256, digest }]

  async function store(blocks: CarBlock[], before: Promise<void> | undefined): Promise<void> {
    const checks = blocks.map((block) =>
      verify(block, block.bytes.length < LARGE ? options : { hashers: inBackground }),
    )
    for (const result of await Promise.allSettled([before, ...checks]))
      if (result.status === 'rejected') throw result.reason
    await writer.putMany(blocks, { signal: options.signal })
  }

  async function send(): Promise<void> {
    const stored = store(batch, writing.at(-1))
    const filled = slab
    // It is awaited later, and must not count as unhandled until then.
    stored.then(
      () => filled && spare.push(filled),
      () => {},
    )
    slab = undefined
    used = 0
    batch = []
    sent = totals.size
    if (writing.push(stored) > BATCHES_AHEAD) await writing.shift()
  }

  try {
    options.onRoots?.(roots)
    for await (const block of sections) {
      batch.push(block)
      totals.blocks++
      totals.size += block.bytes.length
      if (batch.length >= BATCH_BLOCKS || Math.max(used, totals.size - sent) >= BATCH_BYTES) await send()
    }
    if (batch.length > 0) await send()
  } finally {
    // No write outlives the call, and a fault earlier in the file is the one to report.
    await writing.at(-1)
  }
  return totals
}

type Allocate = (length: number) => Uint8Array

async function open(source: CarSource, options: AbortOptions, allocate?: Allocate) {
  const input = new Input(source, options)
  try {
    const { version, roots, end } = await readHeader(input)
    return { version, roots, sections: readSections(input, end, options, allocate), close: () => input.close() }
  } catch (error) {
    await input.close()
    throw error
  }
}

async function* readSections(
  input: Input,
  end: number | undefined,
  { signal }: AbortOptions,
  allocate: Allocate | undefined,
): AsyncGenerator<CarBlock, void> {
  const pace = createPacer()
  try {
    while (end === undefined ? await input.more() : input.offset < end) {
      await pace()
      signal?.throwIfAborted()
      const offset = input.offset
      const length = await input.varint('a section')
      if (length > LIMITS.blockSize + CID_ROOM) throw tooLarge(offset, 'a section', length)
      if (end !== undefined && input.offset + length > end) {
        throw badCar(offset, `a section runs past the end of the data, at ${end}`)
      }
      yield splitSection(await input.exactly(length, 'a block', offset, allocate?.(length)), offset)
    }
    // The index of version 2 is of no use in a stream, but whoever is writing it should get to finish.
    await input.skipTo(Number.POSITIVE_INFINITY)
  } finally {
    await input.close()
  }
}

function splitSection(section: Uint8Array, offset: number): CarBlock {
  let cid: CID
  try {
    // From a copy, so that keeping the CID does not keep the block.
    cid = CID.decode(section.slice(0, CID.inspectBytes(section).size))
  } catch (error) {
    throw badCar(offset, section.length === 0 ? 'a section is empty' : `a section has no CID (${messageOf(error)})`)
  }
  const bytes = section.subarray(cid.bytes.length)
  if (bytes.length > LIMITS.blockSize) throw tooLarge(offset, `block ${cid}`, bytes.length)
  return { cid, bytes, offset }
}

function tooLarge(offset: number, what: string, length: number): HashloomError {
  return badCar(offset, `${what} has ${length} bytes; the limit of a block is ${LIMITS.blockSize}`, 'ERR_LIMIT')
}

async function verify(block: CarBlock, { hashers }: ReadCarOptions): Promise<void> {
  try {
    await verifyBlock(block, hashers)
  } catch (error) {
    throw error instanceof HashloomError ? badCar(block.offset, error.message, error.code) : error
  }
}
