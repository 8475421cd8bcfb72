import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { HashloomError, hasCode, messageOf } from '@hashloom/interface'
import { precedes, type Version } from './format.ts'
import { logVersions } from './log.ts'
import { readManifest, type TableInfo } from './manifest.ts'
import { tableVersions } from './table.ts'

/** A LevelDB as it was when `readLevelDb` was called. Keys are UTF-8. It holds no file open, so there is no `close`. */
export interface LevelDb {
  /** The value of a key. It reads a table's index each time, so use `entries` for many. */
  get(key: string): Uint8Array | undefined
  /** The keys that start with `prefix`, in order, with their values. It holds a few blocks in memory at a time. */
  entries(prefix?: string): Generator<[key: string, value: Uint8Array], void>
  /** Whether a program has written to the folder since, so that what was read may be out of date. */
  hasChanged(): boolean
}

/** Whether a folder holds a LevelDB. */
export function isLevelDb(directory: string): boolean {
  return existsSync(join(directory, 'CURRENT'))
}

/**
 * Reads what LevelDB would find in a folder, also after a crash. This and the reads that follow throw ERR_CORRUPT at
 * a file that fails its checksum, and ERR_IO at one that cannot be read.
 */
export function readLevelDb(directory: string): LevelDb {
  const before = fingerprint(directory)
  const parse = <T>(name: string, read: (file: Buffer) => T): T => {
    const path = join(directory, name)
    try {
      return read(readFileSync(path))
    } catch (error) {
      throw failure(path, error)
    }
  }
  const manifestName = parse('CURRENT', (file) => {
    if (!/^MANIFEST-\d+\n$/.test(String(file))) throw new RangeError('it names no manifest')
    return String(file).trim()
  })
  const { tables, firstLog } = parse(manifestName, readManifest)
  const names = readdirSync(directory)
  const latest = names
    .filter((name) => /^\d+\.log$/.test(name) && Number.parseInt(name, 10) >= firstLog)
    .flatMap((name) => parse(name, (file) => [...logVersions(file)]))
    .sort((a, b) => (precedes(a, b) ? -1 : 1))

  // Tables of level 0 may overlap. Those of any other level do not, and so read as one sorted run.
  const runs = new Map<number, TableInfo[]>()
  for (const table of tables.toSorted((a, b) => (a.first < b.first ? -1 : 1))) {
    const id = table.level || -table.number
    if (!runs.has(id)) runs.set(id, [])
    runs.get(id)!.push(table)
  }

  function* runVersions(run: readonly TableInfo[], from: string): Generator<Version> {
    for (const { number } of run.filter(({ last }) => last >= from)) {
      const stem = String(number).padStart(6, '0')
      const path = join(directory, names.includes(`${stem}.sst`) ? `${stem}.sst` : `${stem}.ldb`)
      try {
        yield* tableVersions(path, from)
      } catch (error) {
        throw failure(path, error)
      }
    }
  }

  function* entries(prefix = ''): Generator<[string, Uint8Array], void> {
    const from = Buffer.from(prefix).toString('latin1')
    const sources = [
      latest.filter(({ key }) => key >= from).values(),
      ...Array.from(runs.values(), (run) => runVersions(run, from)),
    ]
    for (const { key, value } of newest(sources)) {
      if (!key.startsWith(from)) return
      if (value) yield [Buffer.from(key, 'latin1').toString(), new Uint8Array(value)]
    }
  }

  return {
    entries,
    get(key) {
      const [first] = entries(key)
      return first?.[0] === key ? first[1] : undefined
    },
    hasChanged: () => fingerprint(directory) !== before,
  }
}

/** Merges sorted sources, and gives only the newest version of each key. */
function* newest(sources: readonly Iterator<Version>[]): Generator<Version> {
  const next: (Version | undefined)[] = sources.map((source) => source.next().value)
  for (let previous: string | undefined; ; ) {
    let least = 0
    for (const [index, version] of next.entries()) {
      if (version && (!next[least] || precedes(version, next[least]!))) least = index
    }
    const version = next[least]
    if (!version) return
    if (version.key !== previous) yield version
    previous = version.key
    next[least] = sources[least]!.next().value
  }
}

/** Every write makes a log longer, or starts a new one. */
function fingerprint(directory: string): string {
  try {
    return readdirSync(directory)
      .filter((name) => /^\d+\.log$/.test(name))
      .map((name) => `${name} ${statSync(join(directory, name), { throwIfNoEntry: false })?.size}`)
      .join()
  } catch (error) {
    throw failure(directory, error)
  }
}

function failure(path: string, cause: unknown): HashloomError {
  if (hasCode(cause, 'ENOENT')) {
    return new HashloomError('ERR_IO', `${path} is missing; if a program is using its folder, stop it first`, { cause })
  }
  return 'syscall' in Object(cause)
    ? new HashloomError('ERR_IO', `cannot read ${path}: ${messageOf(cause)}`, { cause })
    : new HashloomError('ERR_CORRUPT', `${path} is not a sound LevelDB file: ${messageOf(cause)}`, { cause })
}
