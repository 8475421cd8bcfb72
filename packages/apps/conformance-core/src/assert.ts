import { HashloomError, hasCode, messageOf } from '@hashloom/interface'
import { equals, toHex } from 'multiformats/bytes'
import { CID } from 'multiformats/cid'

// The suites run under any test runner and in a page, so they cannot use a runner's assertions or node:assert.

export function fail(message: string): never {
  throw new HashloomError('ERR_CONFORMANCE', message)
}

export function ok(condition: unknown, message: string): asserts condition {
  if (!condition) fail(message)
}

/** Deep equality. A Buffer equals a Uint8Array with the same bytes. */
export function same(actual: unknown, expected: unknown, what: string): void {
  if (!isSame(actual, expected)) fail(`${what}: expected ${show(expected)}, got ${show(actual)}`)
}

export function isSame(a: unknown, b: unknown): boolean {
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return Object.is(a, b)
  if (a instanceof Uint8Array || b instanceof Uint8Array) {
    return a instanceof Uint8Array && b instanceof Uint8Array && equals(a, b)
  }
  if (CID.asCID(b)) return CID.asCID(a)?.equals(b) ?? false
  if (Array.isArray(a) !== Array.isArray(b) || Object.keys(a).length !== Object.keys(b).length) return false
  return Object.entries(a).every(([key, value]) => key in b && isSame(value, (b as Record<string, unknown>)[key]))
}

function show(value: unknown): string {
  const text = describe(value)
  return text.length > 300 ? `${text.slice(0, 300)}…` : text
}

function describe(value: unknown): string {
  if (typeof value === 'string')
    return JSON.stringify(value.length > 40 ? `${value.slice(0, 20)}…${value.slice(-20)}` : value)
  if (typeof value !== 'object' || value === null || CID.asCID(value)) return String(value)
  if (value instanceof Uint8Array) return `<${value.length} bytes ${toHex(value.subarray(0, 16))}>`
  if (Array.isArray(value)) return `[${value.slice(0, 50).map(describe).join(', ')}]`
  return `{ ${Object.entries(value)
    .map(([key, item]) => `${key}: ${describe(item)}`)
    .join(', ')} }`
}

/** What `call` throws or rejects with. */
async function errorOf(call: () => unknown, what: string): Promise<unknown> {
  try {
    await call()
  } catch (error) {
    return error
  }
  return fail(`${what}: expected an error, but it succeeded`)
}

export async function rejects(call: () => unknown, code: string, what: string): Promise<void> {
  const error = await errorOf(call, what)
  ok(hasCode(error, code), `${what}: expected an error with the code ${code}, got "${messageOf(error)}"`)
}

/** A call that is given an aborted signal rejects with the signal's reason. */
export async function aborts(call: (options: { signal: AbortSignal }) => unknown, what: string): Promise<void> {
  const reason = new Error('aborted by the suite')
  const error = await errorOf(() => call({ signal: AbortSignal.abort(reason) }), `${what} with an aborted signal`)
  ok(error === reason, `${what}: expected the signal's reason, got "${messageOf(error)}"`)
}

export async function collect<T>(source: AsyncIterable<T> | Iterable<T>): Promise<T[]> {
  const items: T[] = []
  for await (const item of source) items.push(item)
  return items
}

/** Waits for `condition`. Only an implementation that fails the check waits out `timeout`, in milliseconds. */
export async function eventually(condition: () => unknown, what: string, timeout = 30_000): Promise<void> {
  for (const end = Date.now() + timeout; !(await condition()); await new Promise((resume) => setTimeout(resume, 5))) {
    ok(Date.now() < end, `${what}: it did not happen within ${timeout} ms`)
  }
}
