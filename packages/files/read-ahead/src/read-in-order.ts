import { type AbortOptions, type BlockReader, HashloomError } from '@hashloom/interface'
import type { CID } from 'multiformats/cid'

/** A block that has to be read, and what takes its place then. */
export interface Read<T> {
  /** The block to read. */
  readonly cid: CID
  /** A guess at the block's length, which keeps large blocks from being read far ahead. */
  readonly size?: number | undefined
  /** What the block stands for, in order. It may be called early, before the items ahead of it have been taken. */
  expand(bytes: Uint8Array): readonly Step<T>[]
  /** The error to report if the block cannot be read or expanded. */
  explain?(error: unknown): unknown
}

/** One place in the order: an item that is at hand, or a block that has to be read first. */
export type Step<T> = Read<T> | { readonly item: T }

/** How a read of many blocks is paced and stopped. */
export interface ReadOptions extends AbortOptions {
  /** The most blocks that are asked for at once. The default is 64. */
  readonly concurrency?: number | undefined
}

const MIB = 1024 * 1024
/** How far ahead of the consumer reads may start, in bytes and in places. */
const WINDOW_BYTES = 8 * MIB
const WINDOW_PLACES = 256
/** Expansion pushes what was read out of the window, so what is held has a bound of its own. */
const HELD_BYTES = 16 * MIB
/** A larger block may stand for so many steps that it is expanded only once it is next. */
const EARLY_BYTES = 64 * 1024
const STEP_BYTES = 256
/** A wait that is longer than a disk's. */
const SLOW_MS = 5

/** A place in the order: a read that is not expanded yet, or a run of items. */
interface Place<T> {
  read: Read<T> | undefined
  started: boolean
  bytes: Uint8Array | undefined
  failure: { error: unknown } | undefined
  items: T[]
  weight: number
  next: Place<T> | undefined
}

function place<T>(read: Read<T> | undefined, next: Place<T> | undefined): Place<T> {
  return { read, started: false, bytes: undefined, failure: undefined, items: [], weight: read?.size ?? 0, next }
}

/** Turns `first` into the leading run of items, followed by a place for each read and each later run. */
function spread<T>(first: Place<T>, steps: readonly Step<T>[]): void {
  let last = first
  first.read = first.bytes = undefined
  for (const step of steps) {
    if ('cid' in step) last = last.next = place(step, last.next)
    else {
      if (last.read !== undefined) last = last.next = place(undefined, last.next)
      last.items.push(step.item)
    }
  }
}

/**
 * Replaces each read in `steps` by what it expands to, and yields the items in that depth-first order, in batches.
 * Blocks are read ahead, across levels, in bounded memory and without recursion. An error comes in its place, after every
 * item before it. A block that is linked twice is read twice: files and trees repeat parts, and mean it.
 */
export async function* readInOrder<T>(
  blocks: BlockReader,
  steps: readonly Step<T>[],
  { concurrency = 64, signal }: ReadOptions = {},
): AsyncGenerator<T[], void> {
  if (!Number.isInteger(concurrency) || concurrency < 1) {
    throw new HashloomError('ERR_INVALID', `concurrency must be a whole number above 0, not ${concurrency}`)
  }
  let head: Place<T> | undefined = place(undefined, undefined)
  let held = 0
  // It widens only for a slow source. Blocks that are held for long outlive the young generation, and pile up.
  let window = 2 * MIB
  let wake = (): void => {}
  // One signal for each read in flight, since Node warns of a signal that has more than ten listeners.
  const idle: AbortController[] = []
  const busy = new Set<AbortController>()

  function weigh(at: Place<T>, weight: number): void {
    held += weight - at.weight
    at.weight = weight
  }

  function expand(at: Place<T>, read: Read<T>, bytes: Uint8Array): void {
    try {
      const found = read.expand(bytes)
      weigh(at, bytes.length + found.length * STEP_BYTES)
      spread(at, found)
    } catch (error) {
      at.failure = { error }
    }
  }

  async function start(at: Place<T>, read: Read<T>): Promise<void> {
    const controller = idle.pop() ?? new AbortController()
    busy.add(controller)
    at.started = true
    held += at.weight
    try {
      at.bytes = await blocks.get(read.cid, { signal: controller.signal })
      weigh(at, at.bytes.length)
      if (at.bytes.length <= EARLY_BYTES) expand(at, read, at.bytes)
    } catch (error) {
      at.failure = { error }
    }
    busy.delete(controller)
    idle.push(controller)
    wake()
  }

  function readAhead(): void {
    let ahead = 0
    for (let at = head, n = 0; at !== undefined && n < WINDOW_PLACES; at = at.next, n++) {
      if (busy.size >= concurrency || (n > 0 && (ahead >= window || held >= HELD_BYTES))) return
      if (at.failure !== undefined) return
      if (at.read !== undefined && !at.started) void start(at, at.read)
      ahead += at.weight
    }
  }

  /** The items that are ready at the head, up to about a megabyte of them. */
  function take(): T[] {
    const batch: T[] = []
    for (let weight = 0; head !== undefined && head.failure === undefined && weight < MIB; ) {
      if (head.read === undefined) {
        for (const item of head.items) batch.push(item)
        weight += head.weight
        held -= head.weight
        const done: Place<T> = head
        head = done.next
        // A place that has grown old would keep every later one, and its block, alive until a full collection.
        done.next = undefined
        done.items = []
      } else if (head.bytes !== undefined) expand(head, head.read, head.bytes)
      else break
    }
    return batch
  }

  const interrupt = (): void => {
    for (const controller of busy) controller.abort(signal?.reason)
    wake()
  }
  spread(head, steps)
  signal?.addEventListener('abort', interrupt)
  try {
    while (head !== undefined) {
      signal?.throwIfAborted()
      const before: Place<T> = head
      const batch = take()
      readAhead()
      if (batch.length > 0) yield batch
      else if (head?.failure !== undefined) throw head.read?.explain?.(head.failure.error) ?? head.failure.error
      else if (head === before && !signal?.aborted) {
        const since = performance.now()
        await new Promise<void>((resolve) => {
          wake = resolve
        })
        if (performance.now() - since > SLOW_MS) window = Math.min(2 * window, WINDOW_BYTES)
      }
    }
  } finally {
    signal?.removeEventListener('abort', interrupt)
    interrupt()
  }
}
