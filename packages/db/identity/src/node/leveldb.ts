import { readdir, readFile } from 'node:fs/promises'
import { join } from 'node:path'
import { HashloomError } from '@hashloom/interface'
import { varint } from 'multiformats'

// Reads a small LevelDB whole, without opening it: no native module, no lock, and no change to the files.

const LOG_BLOCK = 32_768
const TABLE_MAGIC = 0xdb4775248b80fb57n
const MAX_BLOCK = 1 << 24

/** `value` is undefined for a deletion. */
type Visit = (key: Buffer, sequence: bigint, value: Buffer | undefined) => void

class Cursor {
  readonly bytes: Buffer
  position = 0

  constructor(bytes: Buffer) {
    this.bytes = bytes
  }

  get done(): boolean {
    return this.position >= this.bytes.length
  }

  take(count: number): Buffer {
    if (!(count <= this.bytes.length - this.position)) throw new RangeError('a record is cut short')
    this.position += count
    return this.bytes.subarray(this.position - count, this.position)
  }

  integer(size: number): number {
    return this.take(size).readUIntLE(0, size)
  }

  varint(): number {
    const [value, length] = varint.decode(this.bytes, this.position)
    this.position += length
    return value
  }
}

/** The newest value of each key. Sequence numbers decide, so the manifest is not needed. */
export async function readLevelDb(directory: string): Promise<Map<string, Uint8Array>> {
  const newest = new Map<string, { sequence: bigint; value: Buffer | undefined }>()
  const visit: Visit = (key, sequence, value) => {
    if (sequence >= (newest.get(String(key))?.sequence ?? 0n)) newest.set(String(key), { sequence, value })
  }
  for (const name of await readdir(directory)) {
    const kind = /^\d+\.(log|ldb|sst)$/.exec(name)?.[1]
    if (!kind) continue
    const bytes = await readFile(join(directory, name))
    try {
      if (kind === 'log') readLog(bytes, visit)
      else readTable(bytes, visit)
    } catch (cause) {
      throw new HashloomError('ERR_CORRUPT', `${join(directory, name)} is not a sound LevelDB file`, { cause })
    }
  }
  return new Map([...newest].flatMap(([key, { value }]) => (value ? [[key, new Uint8Array(value)] as const] : [])))
}

function readLog(file: Buffer, visit: Visit): void {
  let fragments: Buffer[] = []
  for (let start = 0; start < file.length; start += LOG_BLOCK) {
    const block = file.subarray(start, start + LOG_BLOCK)
    for (let at = 0; at + 7 <= block.length; ) {
      const [end, type] = [at + 7 + block.readUInt16LE(at + 4), block[at + 6]]
      // A crash leaves zeros, or half of the last record.
      if (type === 0 || end > block.length) break
      if (type === 1 || type === 2) fragments = []
      fragments.push(block.subarray(at + 7, end))
      if (type === 1 || type === 4) readBatch(new Cursor(Buffer.concat(fragments)), visit)
      at = end
    }
  }
}

function readBatch(batch: Cursor, visit: Visit): void {
  for (let sequence = batch.take(12).readBigUInt64LE(); !batch.done; sequence++) {
    const isPut = batch.integer(1) === 1
    visit(batch.take(batch.varint()), sequence, isPut ? batch.take(batch.varint()) : undefined)
  }
}

function readTable(file: Buffer, visit: Visit): void {
  if (file.readBigUInt64LE(file.length - 8) !== TABLE_MAGIC) throw new RangeError('the footer is missing')
  const footer = new Cursor(file.subarray(-48))
  footer.varint()
  footer.varint()
  for (const [, handle] of readBlock(file, footer)) {
    for (const [key, value] of readBlock(file, new Cursor(handle))) {
      const tag = key.readBigUInt64LE(key.length - 8)
      visit(key.subarray(0, -8), tag >> 8n, (tag & 0xffn) === 1n ? value : undefined)
    }
  }
}

function* readBlock(file: Buffer, handle: Cursor): Generator<[key: Buffer, value: Buffer]> {
  const [offset, size] = [handle.varint(), handle.varint()]
  const stored = file.subarray(offset, offset + size)
  const block = file[offset + size] === 1 ? unsnappy(new Cursor(stored)) : stored
  const entries = new Cursor(block.subarray(0, block.length - 4 - 4 * block.readUInt32LE(block.length - 4)))
  for (let key = Buffer.alloc(0); !entries.done; ) {
    const [shared, own, valueSize] = [entries.varint(), entries.varint(), entries.varint()]
    key = Buffer.concat([key.subarray(0, shared), entries.take(own)])
    yield [key, entries.take(valueSize)]
  }
}

function unsnappy(input: Cursor): Buffer {
  const size = input.varint()
  if (!(size <= MAX_BLOCK)) throw new RangeError('a block is too large')
  const out = Buffer.alloc(size)
  for (let at = 0; !input.done; ) {
    const tag = input.integer(1)
    const [kind, rest] = [tag & 3, tag >> 2]
    if (kind === 0) {
      at += input.take((rest < 60 ? rest : input.integer(rest - 59)) + 1).copy(out, at)
      continue
    }
    const length = kind === 1 ? (rest & 7) + 4 : rest + 1
    const distance = kind === 1 ? ((rest >> 3) << 8) + input.integer(1) : input.integer(kind === 2 ? 2 : 4)
    for (const end = at + length; at < end; at++) out.writeUInt8(out.readUInt8(at - distance), at)
  }
  return out
}
