// POSIX ustar headers, with a pax header before them for what they cannot hold. Written here because the tar libraries
// keep times as a Date, which loses UnixFS's nanoseconds.
import { decodeName, encodeName } from '@hashloom/filenames'
import { HashloomError } from '@hashloom/interface'
import type { Metadata, Mtime } from '@hashloom/unixfs'

export const RECORD = 512

export interface TarHeader extends Metadata {
  readonly path: string
  /** `0` is a file, `2` a symlink, `5` a directory, `x` the pax records of the next entry. */
  readonly flag: string
  readonly size: number
  readonly target?: string | undefined
}

/** Offsets and lengths. */
const NAME = [0, 100] as const
const MODE = [100, 8] as const
const OWNER = [108, 8] as const
const GROUP = [116, 8] as const
const SIZE = [124, 12] as const
const MTIME = [136, 12] as const
const CHECKSUM = [148, 8] as const
const FLAG = 156
const TARGET = [157, 100] as const
const MAGIC = 257
const PREFIX = [345, 155] as const
type Field = readonly [number, number]

const MAX_OCTAL = 8 ** 11 - 1
const PLAIN = /^[ -~]{0,100}$/

export function paddingAfter(size: number): number {
  return (RECORD - (size % RECORD)) % RECORD
}

function checksumOf(record: Uint8Array): number {
  let sum = 0
  for (let i = 0; i < RECORD; i++) sum += i >= CHECKSUM[0] && i < FLAG ? 0x20 : record[i]!
  return sum
}

function ustar({ path, flag, size, target = '', mode = 0, mtime }: TarHeader): Uint8Array {
  const record = new Uint8Array(RECORD)
  const text = (value: string, [offset, length]: Field): void =>
    record.set(encodeName(value.slice(0, length).replace(/[^ -~]/g, '_')), offset)
  const octal = (value: number, field: Field): void =>
    text((value >= 0 && value <= MAX_OCTAL ? value : 0).toString(8).padStart(field[1] - 1, '0'), field)
  text(path, NAME)
  octal(mode, MODE)
  octal(0, OWNER)
  octal(0, GROUP)
  octal(size, SIZE)
  octal(mtime?.secs ?? 0, MTIME)
  record[FLAG] = flag.charCodeAt(0)
  text(target, TARGET)
  record.set(encodeName('ustar\x0000'), MAGIC)
  text(checksumOf(record).toString(8).padStart(6, '0'), CHECKSUM)
  record[FLAG - 1] = 0x20
  return record
}

/** A pax record starts with its own length, the digits of that length included. */
function paxRecord(key: string, value: string): string {
  const rest = encodeName(` ${key}=${value}\n`).length
  return `${rest + String(rest + String(rest).length).length} ${key}=${value}\n`
}

/** Before the epoch, a pax fraction counts backwards, where that of UnixFS counts forwards. */
function formatTime({ secs, nsecs = 0 }: Mtime): string {
  if (nsecs === 0) return `${secs}`
  const [whole, fraction] = secs < 0 ? [`-${-secs - 1}`, 1e9 - nsecs] : [`${secs}`, nsecs]
  return `${whole}.${String(fraction).padStart(9, '0')}`
}

function parseTime(text: string): Mtime {
  const [, sign, whole, fraction = ''] = /^(-?)(\d{1,16})(?:\.(\d*))?$/.exec(text) ?? badArchive('a time is no number')
  const nsecs = Number(fraction.slice(0, 9).padEnd(9, '0'))
  const secs = Number(`${sign}${whole}`)
  return sign && nsecs > 0 ? { secs: secs - 1, nsecs: 1e9 - nsecs } : { secs, nsecs }
}

/** All that comes before an entry's content. */
export function encodeHeader(header: TarHeader): Uint8Array[] {
  const { path, size, target = '', mtime } = header
  if (target.includes('\0')) throw new HashloomError('ERR_CORRUPT', `the symlink ${JSON.stringify(path)} holds a NUL`)
  let pax = ''
  if (!PLAIN.test(path)) pax += paxRecord('path', path)
  if (!PLAIN.test(target)) pax += paxRecord('linkpath', target)
  if (size > MAX_OCTAL) pax += paxRecord('size', `${size}`)
  if (mtime && (mtime.nsecs || mtime.secs < 0 || mtime.secs > MAX_OCTAL)) pax += paxRecord('mtime', formatTime(mtime))
  if (pax === '') return [ustar(header)]
  const records = encodeName(pax)
  const before = ustar({ path: 'PaxHeader', flag: 'x', size: records.length })
  return [before, records, new Uint8Array(paddingAfter(records.length)), ustar(header)]
}

export function badArchive(reason: string): never {
  throw new HashloomError('ERR_CORRUPT', `the tar archive is damaged: ${reason}`)
}

/** `pax` is the content of the `x` entry before this record, if there was one. */
export function decodeHeader(record: Uint8Array, pax: Uint8Array = new Uint8Array(0)): TarHeader {
  const text = ([offset, length]: Field): string => decodeName(record.subarray(offset, offset + length)).split('\0')[0]!
  const octal = (field: Field): number => Number(`0o${text(field).trim() || 0}`)
  if (octal(CHECKSUM) !== checksumOf(record)) badArchive('a header fails its checksum')
  const extra = new Map<string, string>()
  for (let rest = pax; rest.length > 0; ) {
    const length = Number.parseInt(decodeName(rest.subarray(0, 12)), 10)
    const match =
      length > 0 && length <= rest.length && /^\d+ ([^=]+)=(.*)\n$/s.exec(decodeName(rest.subarray(0, length)))
    if (!match) badArchive('a pax record is malformed')
    extra.set(match[1]!, match[2]!)
    rest = rest.subarray(length)
  }
  const size = extra.has('size') ? Number(extra.get('size')) : octal(SIZE)
  if (!Number.isSafeInteger(size) || size < 0) badArchive('a size is no number')
  return {
    path: extra.get('path') ?? (text(PREFIX) === '' ? text(NAME) : `${text(PREFIX)}/${text(NAME)}`),
    flag: record[FLAG] === 0 ? '0' : String.fromCharCode(record[FLAG]!),
    size,
    target: extra.get('linkpath') ?? text(TARGET),
    mode: octal(MODE) & 0o7777,
    mtime: parseTime(extra.get('mtime') ?? `${octal(MTIME)}`),
  }
}
