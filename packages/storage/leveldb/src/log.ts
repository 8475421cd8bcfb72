// LevelDB's log, which holds the latest writes. The manifest is framed in the same way.
import { Cursor, matchesChecksum, type Version } from './format.ts'

const BLOCK = 32_768
const HEADER = 7
const [FULL, FIRST, LAST] = [1, 2, 4]

/** The whole records. A crash leaves half of the last one, or zeros, and that write never counted. */
export function* logRecords(file: Buffer): Generator<Buffer> {
  let fragments: Buffer[] = []
  for (let at = 0; at + HEADER <= file.length; ) {
    const blockEnd = at - (at % BLOCK) + BLOCK
    if (blockEnd - at < HEADER) {
      at = blockEnd
      continue
    }
    const [end, type] = [at + HEADER + file.readUInt16LE(at + 4), file[at + 6]]
    if (end > file.length && end <= blockEnd) return
    if (!matchesChecksum(file.subarray(at + 6, end), file.readUInt32LE(at))) {
      if (file.subarray(at).every((byte) => byte === 0)) return
      throw new RangeError(`the record at byte ${at} fails its checksum`)
    }
    if (type === FULL || type === FIRST) fragments = []
    fragments.push(file.subarray(at + HEADER, end))
    if (type === FULL || type === LAST) yield Buffer.concat(fragments)
    at = end
  }
}

/** The writes in a log, oldest first. */
export function* logVersions(file: Buffer): Generator<Version> {
  for (const record of logRecords(file)) {
    const batch = new Cursor(record)
    for (let sequence = batch.take(12).readBigUInt64LE(); !batch.done; sequence++) {
      const isPut = batch.take(1)[0] === 1
      yield { key: batch.take().toString('latin1'), sequence, value: isPut ? batch.take() : undefined }
    }
  }
}
