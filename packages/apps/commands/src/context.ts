import type { HashloomNode } from '@hashloom/node'
import type { CID } from 'multiformats/cid'
import type { Activity } from './activity.ts'
import type { Config } from './config/config.ts'
import type { InputEntry } from './input.ts'
import type { Log } from './log.ts'

/** What commands run against: one for a run of the command line, one for the life of a daemon. */
export interface Environment {
  /** Opened on the first call. With `offline`, a node on the same repository that has no network. */
  node(options?: { readonly offline?: boolean }): Promise<HashloomNode>
  readonly config: Config
  /** The repository's folder. Undefined for a node that a program handed over. */
  readonly directory: string | undefined
  /** Whether the node has a network. */
  readonly online: boolean
  readonly log: Log
  readonly activity: Activity
  /** Asks the daemon to stop. Undefined where there is none. */
  readonly shutdown?: (() => void) | undefined
}

export interface CommandContext extends Omit<Environment, 'node'> {
  /** Opens the node on the first call. Never close it. */
  node(): Promise<HashloomNode>
  /** Aborted on an interrupt, a dropped client or `--timeout`, and when the command has ended. */
  readonly signal: AbortSignal
  /** The file arguments, folders before what they hold. Read a file's content before asking for the next entry. */
  readonly files: AsyncIterable<InputEntry>
  /** The content of the first file argument. */
  file(): AsyncIterable<Uint8Array>
  /**
   * A CID as text, under `--cid-base` and `--upgrade-cidv0-in-output`. With `exact`, as in `block` and `dag`, the base
   * alone does not turn version 0 into version 1.
   */
  formatCid(cid: CID, options?: { readonly exact?: boolean }): string
  /**
   * Call it before the first value, to give the size or the media type of the bytes to come. With `{}`, it says that a
   * stream of values has begun, though the first may be long in coming: RPC then sends its headers.
   */
  describe(output: OutputDescription): void
  /** What `describe` was given. In a `cli` hook it is known once the first value has come. */
  readonly output: OutputDescription
  /** True if the caller is a client of RPC, who may not be the repository's owner. */
  readonly overRpc: boolean
}

export interface OutputDescription {
  readonly length?: number | undefined
  readonly type?: string | undefined
}

/** A bar on standard error. It draws nothing unless that is a terminal. */
export interface Progress {
  update(done: number, total?: number): void
  /** Removes the bar. The end of the command does so too. */
  end(): void
}

export interface Terminal {
  /** Whether `--json` was given. */
  readonly json: boolean
  /** Whether standard error is a terminal, so whether a progress bar is seen. */
  readonly interactive: boolean
  /** Whether standard output is a terminal. */
  readonly outputIsTerminal: boolean
  /** Writes to standard output. On a terminal, control characters in text are shown, not obeyed. */
  write(data: string | Uint8Array): Promise<void>
  /** Writes to standard error. Give the newline. */
  warn(text: string): void
  /** Counts bytes, unless `unit` names something else, such as `'entries'`. */
  progress(options?: { readonly total?: number | undefined; readonly unit?: string }): Progress
}
