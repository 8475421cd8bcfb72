import type { Cipher, Denial, Identity, Operation, Verdict } from '@hashloom/interface'
import type { LogHooks } from '../api.ts'
import type { LogEntry } from '../history/entries.ts'
import type { Node } from '../history/reach.ts'
import type { Rows } from '../storage/rows.ts'
import { extendLog } from './extend.ts'
import { readStaged, release, unstage } from './staging.ts'
import type { Transaction } from './transaction.ts'

/** What a log whose history can be cut adds to any other. It is handed in, so that those others do not carry it. */
export interface Cutter {
  /** Does one commit's worth of the replay of a log that is cut, and resolves to whether that was the last. */
  replay(tx: Transaction): Promise<boolean>
  /** Finds the cut again in a log whose state row has lost it. */
  recover(tx: Transaction): Promise<void>
  /** Hears of each commit of this process. */
  committed(tx: Transaction): void
  /** The committed rows, never seen in the middle of a cut. */
  readonly rows: Rows
}

/** What it takes to apply entries. */
export interface Applier {
  readonly cutter: Cutter | undefined
  readonly hooks: LogHooks
  /** For payloads. */
  readonly payloadCipher: Cipher | undefined
  /** Long work calls it at each step, so that timers and sockets are not held up. */
  pace(): Promise<void> | undefined
}

/** An entry that may join the log. */
export interface Admitted {
  readonly entry: LogEntry
  readonly identity: Identity
  readonly parents: readonly Node[]
  /** The operation, if the entry is a local write. */
  readonly written?: Operation
}

/** Undefined if the verdict on an entry by `author` lets it into the log `id`. */
export function denialOf(verdict: Verdict, author: string, id: string): Denial | undefined {
  if (verdict === true) return undefined
  if (typeof verdict === 'string') return { reason: verdict }
  return typeof verdict === 'object' && verdict !== null ? verdict : { reason: `${author} may not write to ${id}` }
}

/** The one way into the log, for an entry that is written, received or replayed. */
export async function applyEntry(
  { hooks, payloadCipher, pace }: Applier,
  tx: Transaction,
  admitted: Admitted,
): Promise<void> {
  const { entry, identity, parents, written } = admitted
  const pause = pace()
  if (pause) await pause
  await extendLog(tx, entry, identity, parents)
  const operation = entry.operation ?? written ?? (await entry.open(payloadCipher))
  // Also for an entry that an index leaves out: that can change, and earlier heads can be read.
  if (operation !== undefined) tx.keepLinks(tx.state.length, operation)
  await hooks.applied?.(entry, tx, operation)
  if (tx.state.staged === 0) return
  // Another device with the same key may have made, and sent, the very entry that was just written here.
  const staged = written && (await readStaged(tx.rows, entry.hash))
  if (staged) await unstage(tx, entry.hash, staged)
  await release(tx, entry.hash)
}
