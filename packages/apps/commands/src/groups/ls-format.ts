import type { FileEntry } from '@hashloom/exporter'
import { escapeName } from '../text.ts'

/** An entry as Kubo's RPC gives it. */
export interface LsLink {
  readonly Name: string
  readonly Hash: string
  readonly Size: number
  /** 1 is a directory, 2 a file, 4 a symlink, and 0 not known. */
  readonly Type: number
  readonly Target: string
  /** Go's `os.FileMode`. */
  readonly Mode: number
  readonly ModTime: string
}

export interface Layout {
  readonly headers?: boolean | undefined
  readonly stream?: boolean | undefined
  readonly long?: boolean | undefined
  readonly size: boolean
}

const TYPES = { unknown: 0, directory: 1, file: 2, symlink: 4 } as const
const NO_TIME = '0001-01-01T00:00:00Z'
const MONTHS = ['Jan', 'Feb', 'Mar', 'Apr', 'May', 'Jun', 'Jul', 'Aug', 'Sep', 'Oct', 'Nov', 'Dec']
const DAY = 86_400_000

// Go keeps the type and the three special bits far above the permissions.
const GO_DIRECTORY = 2 ** 31
const GO_SYMLINK = 2 ** 27
const GO_SETUID = 2 ** 23
const GO_SETGID = 2 ** 22
const GO_STICKY = 2 ** 20

function goMode({ mode, type }: FileEntry): number {
  if (!mode) return 0
  const special = (mode & 0o4000 && GO_SETUID) + (mode & 0o2000 && GO_SETGID) + (mode & 0o1000 && GO_STICKY)
  return (mode & 0o777) + special + (type === 'directory' ? GO_DIRECTORY : type === 'symlink' ? GO_SYMLINK : 0)
}

function goTime({ mtime }: FileEntry): string {
  const date = mtime && new Date(mtime.secs * 1000)
  // RFC 3339 has four digits for the year.
  if (date === undefined || !(date.getUTCFullYear() >= 0 && date.getUTCFullYear() <= 9999)) return NO_TIME
  const fraction = `.${String(mtime?.nsecs ?? 0).padStart(9, '0')}`.replace(/\.?0*$/, '')
  return `${date.toISOString().slice(0, 19)}${fraction}Z`
}

export function lsLink(entry: FileEntry, hash: string): LsLink {
  const { name, size, type, target = '' } = entry
  return {
    Name: name,
    Hash: hash,
    Size: size,
    Type: TYPES[type],
    Target: target,
    Mode: goMode(entry),
    ModTime: goTime(entry),
  }
}

function formatMode(mode: number): string {
  if (mode === 0) return '-'
  const triple = (shift: number, special: number, letters: string): string => {
    const bits = mode >> shift
    return `${bits & 4 ? 'r' : '-'}${bits & 2 ? 'w' : '-'}${(mode & special ? letters : '-x')[bits & 1]}`
  }
  const type = mode & GO_DIRECTORY ? 'd' : mode & GO_SYMLINK ? 'l' : '-'
  return type + triple(6, GO_SETUID, 'Ss') + triple(3, GO_SETGID, 'Ss') + triple(0, GO_STICKY, 'Tt')
}

/** As `ls -l` does: the time of day for the last six months, and otherwise the year. */
function formatTime(text: string): string {
  if (text === NO_TIME) return '-'
  const time = new Date(text)
  const since = new Date()
  const recent = time.getTime() < since.getTime() + DAY && time.getTime() > since.setUTCMonth(since.getUTCMonth() - 6)
  const iso = time.toISOString()
  return `${MONTHS[time.getUTCMonth()]} ${iso.slice(8, 10)} ${recent ? iso.slice(11, 16) : ` ${iso.slice(0, 4)}`}`
}

type Column = readonly [heading: string, cell: (link: LsLink) => string]

const LINES_AT_ONCE = 1000

/** Aligned lines, some at a time. It goes over the links twice so as to hold no cell, where `table` would hold all. */
export function* linkTable(links: readonly LsLink[], { long, size, headers, stream }: Layout): Generator<string> {
  const columns: Column[] = [['Hash', ({ Hash }) => Hash]]
  if (size) columns.push(['Size', ({ Type, Size }) => (Type === TYPES.directory ? '-' : `${Size}`)])
  if (long) columns.push(['ModTime', ({ ModTime }) => formatTime(ModTime)])
  if (long) columns.unshift(['Mode', ({ Mode }) => formatMode(Mode)])
  const widths = columns.map(([heading, cell]) =>
    links.reduce(
      (width, link) => Math.max(width, cell(link).length + 1),
      Math.max(stream ? 10 : 0, headers ? heading.length + 1 : 0),
    ),
  )
  if (headers) yield `${columns.map(([heading], i) => heading.padEnd(widths[i]!)).join('')}Name\n`
  for (let first = 0; first < links.length; first += LINES_AT_ONCE) {
    let text = ''
    for (const link of links.slice(first, first + LINES_AT_ONCE)) {
      for (let i = 0; i < columns.length; i++) text += columns[i]![1](link).padEnd(widths[i]!)
      text += `${escapeName(link.Name)}${link.Type === TYPES.directory ? '/' : ''}\n`
    }
    yield text
  }
}
