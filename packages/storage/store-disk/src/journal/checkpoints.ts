import { setTimeout } from 'node:timers/promises'
import type { AbortOptions } from '@hashloom/interface'
import { diskFull } from '../errors.ts'
import type { Flusher } from '../flusher.ts'
import { freeSpace } from '../space/free-space.ts'
import type { Backlog, State } from '../state.ts'
import type { Tables } from '../tables/tables.ts'

export type Due = (backlog: Backlog) => boolean

const GENTLE_KEYS = 512
const TIGHT_KEYS = 64
/** LMDB writes a changed page anew, and a row may change a leaf and its parent. */
const ROOM_PER_KEY = 2 * 4096

/** Bounds the memory that the journal takes, the time to open, and the blocks to check after a restart. */
export function isLarge({ dataKeys, blocks, journalBytes, packBytes }: Backlog): boolean {
  return dataKeys + blocks > 32_768 || journalBytes > 16 << 20 || packBytes > 8 * 2 ** 30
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
}

/**
 * Moves the journal into the tables, if `due` still says so under the lock. Nobody can write between the end of a
 * journal and the end of its fold. So on a disk that may be too full the rows go first, while the journal stays open.
 */
export async function checkpoint(parts: Parts, due: Due, options?: AbortOptions): Promise<void> {
  const { directory, state, tables, flusher } = parts
  const { fold, backlog } = state
  const pages = Math.min((backlog.dataKeys + backlog.blocks) * ROOM_PER_KEY, 2 * tables.fileBytes)
  const tight = freeSpace(directory) < pages + 2 * backlog.journalBytes + (1 << 20)
  const steps = tight ? [...fold.blockSteps(TIGHT_KEYS), ...fold.dataSteps(TIGHT_KEYS)] : []
  const checkRoom = (bytes: number): void => {
    if (tight && freeSpace(directory) < TIGHT_KEYS * ROOM_PER_KEY + 2 * bytes) throw diskFull(directory)
  }
  // The slow part, off the lock and off this thread.
  await flusher.upTo(state.last)
  for (const step of steps) {
    checkRoom(step.bytes)
    await state.foldAhead(fold, step, options)
    await setTimeout(0)
  }
  checkRoom(0)
  await state.checkpoint(() => due(state.backlog), options)
}

/** As `checkpoint`, with pauses in which others can write. */
export async function checkpointGently(parts: Parts, due: Due, options?: AbortOptions): Promise<void> {
  const { directory, state, flusher } = parts
  const { fold } = state
  const steps = fold.blockSteps(GENTLE_KEYS)
  await flusher.upTo(state.last)
  for (const step of steps) {
    if (freeSpace(directory) < GENTLE_KEYS * ROOM_PER_KEY + 2 * step.bytes) break
    await state.foldAhead(fold, step, options)
    await setTimeout(1)
  }
  await checkpoint(parts, due, options)
}
