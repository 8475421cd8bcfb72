// The row of each key is a list of an order and, most often, a PUT that repeats the key. Such a value is stored with the
// order shortened, and without the start of the PUT. Any other is stored as it is.
import { Writer } from '@hashloom/cbor/writer'
import { isHash } from '@hashloom/entry'
import { equals } from 'multiformats/bytes'
import { hashOfOrder } from '../../rules.ts'
import { ROW } from '../storage/layout.ts'
import type { Codes } from './codes.ts'
import { shortClock, timeOf } from './orders.ts'
import { digestOf, hashOf } from './runs.ts'

/** Starts a value that is not stored as it is. No CBOR starts with it, but ciphertext may. */
const MARK = 0xff
/** The second byte has the length of the list, or 0 for a value that merely starts with the mark, and this flag. */
const PUT = 4
const [LIST, TEXT, DOT, DIGEST] = [0x80, 0x78, 0x2e, 32]
const KEYS = `${ROW.index}1:k`
const CLOCK = /^[a-k][0-9a-z]{1,11}0[23][0-9a-f]{64}$/

/** Each character of a text is one byte. */
function join(...parts: (string | ArrayLike<number>)[]): Uint8Array {
  let at = 0
  for (const { length } of parts) at += length
  const bytes = new Uint8Array(at)
  at = 0
  for (const part of parts) {
    if (typeof part === 'string') for (let n = 0; n < part.length; n++) bytes[at + n] = part.charCodeAt(n)
    else bytes.set(part, at)
    at += part.length
  }
  return bytes
}

const textOf = (bytes: Uint8Array): string => String.fromCharCode.apply(null, bytes as unknown as number[])

/** Writes a PUT, up to its value, to the key that has this row. */
function writePutStart(out: Writer, row: string): Writer {
  out.map(3)
  for (const text of ['op', 'PUT', 'key', row.slice(KEYS.length), 'value']) out.text(text)
  return out
}

function writerOf(capacity: number): Writer {
  return new Writer('a row', capacity, Number.POSITIVE_INFINITY)
}

function isOrder(text: string): boolean {
  const clock = text.slice(0, -49)
  return CLOCK.test(clock) && timeOf(clock).length + 66 === clock.length && isHash(hashOfOrder(text))
}

/** `shortValue` for the rows of one commit. An entry with many keys gives them all one value, which is shortened once. */
export function shortener(
  codes: Codes,
  fresh: Map<string, string>,
): (row: string, value: Uint8Array) => Promise<Uint8Array> {
  let last: { value: Uint8Array; short: Promise<Uint8Array> } | undefined
  return (row, value) => {
    if (value[0] !== LIST + 1 || !row.startsWith(KEYS)) return shortValue(row, value, codes, fresh)
    if (last === undefined || !equals(last.value, value)) last = { value, short: shortValue(row, value, codes, fresh) }
    return last.short
  }
}

async function shortValue(
  row: string,
  value: Uint8Array,
  codes: Codes,
  fresh: Map<string, string>,
): Promise<Uint8Array> {
  const [head = 0, kind, length = 0] = value
  if (head === MARK) return join([MARK, 0], value)
  const items = head - LIST
  const order =
    row.startsWith(KEYS) && items > 0 && items < PUT && kind === TEXT && textOf(value.subarray(3, 3 + length))
  if (!order || !isOrder(order)) return value
  const [rest, start] = [value.subarray(3 + length), writePutStart(writerOf(64), row).view()]
  const isPut = equals(rest.subarray(0, start.length), start)
  const clock = await shortClock(order, codes, fresh)
  return join(
    [MARK, isPut ? items | PUT : items],
    clock,
    digestOf(hashOfOrder(order)),
    rest.subarray(isPut ? start.length : 0),
  )
}

export function isShort(value: Uint8Array): boolean {
  return value[0] === MARK
}

/** The reverse of `shortValue`, for a value that `isShort`. */
export async function wholeValue(row: string, value: Uint8Array, codes: Codes): Promise<Uint8Array> {
  const form = value[1]!
  if (form === 0) return value.subarray(2)
  const digest = value.indexOf(DOT, 2) + 1
  const clock = textOf(value.subarray(2, digest - 1))
  const time = timeOf(clock)
  const order = time + (await codes.text(clock.slice(time.length))) + hashOf(value.subarray(digest, digest + DIGEST))
  // Every read of a key comes this way, so it allocates once.
  const out = writerOf(value.length + order.length + row.length)
  out.array(form & ~PUT)
  out.text(order)
  if (form & PUT) writePutStart(out, row)
  out.raw(value.subarray(digest + DIGEST))
  return out.view()
}
