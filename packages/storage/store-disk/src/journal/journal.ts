import { dirname } from 'node:path'
import { HashloomError } from '@hashloom/interface'
import { flushDirectory, OpenFile } from '../file.ts'
import { claimedNumber, decodeRecord, encodeRecord, type JournalRecord, RECORD_HEADER, type Update } from './record.ts'

const NOTHING: readonly JournalRecord[] = Object.freeze([])

/** One journal file, as far as this process has read it. Anyone may read; only the holder of the lock changes it. */
export class Journal {
  readonly path: string
  /** The number of the last record that was read or written. */
  last: number
  /** Where that record ends. */
  size = 0
  /** Whether its last record says that no more will come. */
  ended = false
  readonly #file: OpenFile
  readonly #probe = new Uint8Array(1)
  /** What follows the last sound record: half of one that is being written, or that never will be. */
  #tail: Buffer | undefined
  #named = false

  /** `base` is the last record that the tables hold. */
  constructor(path: string, base: number) {
    this.path = path
    this.last = base
    this.#file = new OpenFile(path, 'create')
  }

  get hasTail(): boolean {
    return this.#tail !== undefined
  }

  /** The records that others have added since the last call. */
  read(): readonly JournalRecord[] {
    this.#tail = undefined
    if (this.ended || this.#file.readNow(this.#probe, this.size) === 0) return NOTHING
    const buffer = Buffer.allocUnsafeSlow(Math.max(0, this.#file.size() - this.size))
    const bytes = buffer.subarray(0, this.#file.readNow(buffer, this.size))
    const records: JournalRecord[] = []
    let at = 0
    for (let next = decodeRecord(bytes, at); next?.record.number === this.last + 1; next = decodeRecord(bytes, at)) {
      records.push(next.record)
      this.#passed(next.record, next.end - at)
      at = next.end
    }
    if (at < bytes.length) this.#tail = bytes.subarray(at)
    return records
  }

  /**
   * Under the lock, after `read`: drops what a crash left half written. If a later record says that this part had
   * been flushed, it is damage instead, and dropping it would silently undo acknowledged writes.
   */
  dropTail(): void {
    const tail = this.#tail
    if (tail === undefined) return
    for (let at = 1; at + RECORD_HEADER <= tail.length; at++) {
      const ahead = claimedNumber(tail, at) - this.last
      if (ahead > 1 && ahead <= at && (decodeRecord(tail, at)?.record.flushed ?? 0) > this.last) {
        throw new HashloomError(
          'ERR_CORRUPT',
          `${this.path} is damaged at byte ${this.size}. Restore the repository from a backup, ` +
            'or cut the file off at that byte to give up the writes made after it',
        )
      }
    }
    this.cut()
  }

  /** Ends the file after the last record that was read. */
  cut(): void {
    this.#file.truncate(this.size)
    // Or, after another power cut, what was cut off might follow on from newer records.
    this.#file.flushNow()
    this.#tail = undefined
  }

  /** A write that fails leaves a tail, which the next holder of the lock drops. */
  append(update: Update, flushed: number): void {
    const record = encodeRecord(update, this.last + 1, flushed)
    this.#file.writeNow(record, this.size)
    this.#passed(update, record.length)
  }

  /** Goes back to before the last few records that were read. */
  unread(records: readonly JournalRecord[]): void {
    for (const record of records) this.size -= encodeRecord(record, record.number, record.flushed).length
    this.last -= records.length
    this.ended = false
    this.#tail = undefined
  }

  flush(): Promise<void> {
    this.#flushName()
    return this.#file.flush()
  }

  flushNow(): void {
    this.#flushName()
    this.#file.flushNow()
  }

  close(): void {
    this.#file.close()
  }

  #passed(update: Update, size: number): void {
    this.last++
    this.size += size
    this.ended = update.end === true
  }

  #flushName(): void {
    if (!this.#named) flushDirectory(dirname(this.path))
    this.#named = true
  }
}
