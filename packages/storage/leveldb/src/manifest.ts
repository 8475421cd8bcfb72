import { Cursor, versionOf } from './format.ts'
import { logRecords } from './log.ts'

export interface TableInfo {
  readonly number: number
  readonly level: number
  /** The least and the greatest of its keys. */
  readonly first: string
  readonly last: string
}

export interface Manifest {
  readonly tables: readonly TableInfo[]
  /** Logs with a lower number have been written to tables. */
  readonly firstLog: number
}

const TAG = { comparator: 1, log: 2, nextFile: 3, sequence: 4, pointer: 5, removed: 6, added: 7, previousLog: 9 }

/**
 * The files that count. After a crash the folder holds others too: a table that is half written, or an old one whose
 * keys have since been deleted.
 */
export function readManifest(file: Buffer): Manifest {
  const tables = new Map<string, TableInfo>()
  let firstLog: number | undefined
  for (const record of logRecords(file)) {
    for (const edit = new Cursor(record); !edit.done; ) {
      const tag = edit.varint()
      if (tag === TAG.comparator) {
        if (String(edit.take()) !== 'leveldb.BytewiseComparator') throw new RangeError('its keys are not in byte order')
      } else if (tag === TAG.log) {
        firstLog = edit.varint()
      } else if (tag === TAG.removed) {
        tables.delete(`${edit.varint()}/${edit.varint()}`)
      } else if (tag === TAG.added) {
        const [level, number, _size] = [edit.varint(), edit.varint(), edit.varint()]
        const [first, last] = [versionOf(edit.take()).key, versionOf(edit.take()).key]
        tables.set(`${level}/${number}`, { number, level, first, last })
      } else if (tag === TAG.pointer) {
        edit.varint()
        edit.take()
      } else if (tag === TAG.nextFile || tag === TAG.sequence || tag === TAG.previousLog) {
        edit.varint()
      } else {
        throw new RangeError(`it has a field of the unknown kind ${tag}`)
      }
    }
  }
  if (firstLog === undefined) throw new RangeError('it names no log')
  return { tables: [...tables.values()], firstLog }
}
