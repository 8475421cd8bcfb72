import { setImmediate, setTimeout } from 'node:timers/promises'
import type { AbortOptions } from '@hashloom/interface'
import { diskFull } from '../errors.ts'
import type { Flusher } from '../flusher.ts'
import { freeSpace } from '../space/free-space.ts'
import type { Reserve } from '../space/reserve.ts'
import { isRewriting } from '../space/rewriting.ts'
import type { Backlog, State } from '../state.ts'
import type { Tables } from '../tables/tables.ts'
import type { FoldStep } from './fold.ts'

export type Due = (backlog: Backlog) => boolean

/** A step holds the event loop for about ten milliseconds, and costs a flush. */
const STEP_KEYS = 1024
const GENTLE_KEYS = 512
const TIGHT_KEYS = 64
/** LMDB writes a changed page anew, and a row may change a leaf and its parent. */
const ROOM_PER_KEY = 2 * 4096
/** The pages that the last commits have freed cannot be used yet. */
const LAST_PAGES = 256 * 1024
/** What makes the tables larger does so for good, so it never gets all of the reserve. */
const KEPT_FROM_GROWTH = 0.5

/** Bounds the memory that the journal takes, the time to open, and the blocks to check after a restart. */
export function isLarge({ dataKeys, blocks, journalBytes, packBytes }: Backlog, times = 1): boolean {
  return Math.max((dataKeys + blocks) / 32_768, journalBytes / (16 << 20), packBytes / (8 * 2 ** 30)) > times
}

/** Worth a flush on closing, to spare every later opening the replay. The more there is to flush, the less so. */
export function isSlowToReplay({ records, dataKeys, packBytes }: Backlog): boolean {
  return records > 256 + packBytes / 2 ** 20 || dataKeys > 512
}

interface Parts {
  readonly directory: string
  readonly state: State
  readonly tables: Tables
  readonly flusher: Flusher
  readonly reserve: Reserve
}

export interface CheckpointOptions extends AbortOptions {
  /** It is on behalf of work that frees space, and may draw on the reserve. */
  readonly frees?: boolean
  /** It pauses, so that others can write. */
  readonly gently?: boolean
}

/**
 * Moves the journal into the tables, if `due` still says so under the lock. Nobody can write between the end of a
 * journal and the end of its fold. So the rows go first, while the journal stays open, if they are many or the disk
 * may be too full.
 */
export async function checkpoint(parts: Parts, due: Due, options: CheckpointOptions = {}): Promise<void> {
  const { directory, state, tables, flusher, reserve } = parts
  const { fold, backlog } = state
  // It would undo the work of whoever is copying the tables, so it waits for as long as the journal can grow.
  if (!isLarge(backlog, 4) && isRewriting(directory)) return
  const pages = Math.min((backlog.dataKeys + backlog.blocks) * ROOM_PER_KEY, 2 * tables.fileBytes)
  const tight = freeSpace(directory) < pages + 2 * backlog.journalBytes + (1 << 20)

  async function withRoom({ table, bytes }: Omit<FoldStep, 'run'>, work: () => void | Promise<void>): Promise<void> {
    const attempt = (): void | Promise<void> => {
      // LMDB would find out too, but it writes that to standard error.
      const needed = Math.max(TIGHT_KEYS * ROOM_PER_KEY + 2 * bytes - (tight ? tables.waste(table) : 0), LAST_PAGES)
      if (tight && freeSpace(directory) < needed) throw diskFull(directory)
      return work()
    }
    await (options.frees ? reserve.lend(attempt, bytes > 0 ? KEPT_FROM_GROWTH : 0) : attempt())
  }

  const size = tight ? TIGHT_KEYS : options.gently ? GENTLE_KEYS : STEP_KEYS
  const steps = [
    ...(tight || options.gently || backlog.blocks > 2 * size ? fold.blockSteps(size) : []),
    ...(tight || backlog.dataKeys > 2 * STEP_KEYS ? fold.dataSteps(tight ? size : STEP_KEYS) : []),
  ]
  // The slow part, off the lock and off this thread.
  await flusher.upTo(state.last)
  for (const step of steps.sort((a, b) => Math.sign(a.bytes) - Math.sign(b.bytes))) {
    await withRoom(step, () => state.foldAhead(fold, step, options))
    await (options.gently ? setTimeout(1) : setImmediate())
  }
  await flusher.upTo(state.last)
  await withRoom({ table: 'data', bytes: 0 }, () => state.checkpoint(() => due(state.backlog), options))
  if (isLarge(backlog)) tables.releasePages()
}
