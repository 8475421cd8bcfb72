import { type AbortOptions, HashloomError, hasCode } from '@hashloom/interface'
import { withSignal } from '@hashloom/tasks'
import type { Leaf } from '../operation.ts'
import type { Folder } from './folder.ts'
import type { FolderDrive } from './types.ts'

/** A failure that took less than this was no timeout, and trying the other files costs nothing. */
const LEAST_WAIT_MS = 50

/** A mirror's downloads, which go on between its rounds. */
export class Downloads {
  /** Stands for a file that a round has stopped waiting for. It is no failure. */
  readonly postponed: HashloomError = new HashloomError('ERR_BUSY', 'its content is still on its way')
  readonly #drive: FolderDrive
  readonly #signal: AbortSignal
  readonly #ended: () => void
  /** One that fails while no round waits stays here, for the next round to report. */
  readonly #running = new Map<string, Promise<void>>()
  readonly #waiting = new Set<() => void>()
  #hurried = false

  /** `ended` is called when a download ends that no round waits for. */
  constructor(drive: FolderDrive, signal: AbortSignal, ended: () => void) {
    this.#drive = drive
    this.#signal = signal
    this.#ended = ended
  }

  /** Call it before each pull. */
  begin(): void {
    this.#hurried = false
  }

  /** Has the pull leave out what is not here yet. */
  hurry(): void {
    this.#hurried = true
    for (const stop of this.#waiting) stop()
  }

  async fetch(content: Leaf): Promise<void> {
    if (this.#hurried) throw this.postponed
    const key = String(content.cid)
    const running = this.#running.get(key) ?? this.#download(content)
    this.#running.set(key, running)
    const forget = (): boolean => this.#running.get(key) === running && this.#running.delete(key)
    await new Promise<void>((resolve, reject) => {
      const stop = (): void => {
        this.#waiting.delete(stop)
        running.then(forget, () => {}).then(this.#ended)
        reject(this.postponed)
      }
      this.#waiting.add(stop)
      running.then(resolve, reject).then(() => this.#waiting.delete(stop) && forget())
    })
  }

  async #download(content: Leaf): Promise<void> {
    // A signal each, since Node warns of a leak when one signal has many listeners.
    await withSignal({ signal: this.#signal }, async (signal) => {
      for await (const _ of this.#drive.read(content, { signal }));
    })
  }
}

/** Gets one pull the content of its files. With no peer, it waits out one timeout, and not one for each. */
export class Supply {
  readonly #folder: Folder
  readonly #downloads: Downloads | undefined
  #starved: HashloomError | undefined

  constructor(folder: Folder, downloads: Downloads | undefined) {
    this.#folder = folder
    this.#downloads = downloads
  }

  /** Runs `write`, which reads `content`, unless that is known to be out of reach. */
  async with<Result>(content: Leaf, write: () => Promise<Result>, options: AbortOptions): Promise<Result> {
    const doubtful = content.target === undefined && (this.#starved ?? this.#downloads) !== undefined
    const missing = doubtful && !(await (await this.#folder.contents()).holds(content, true, options))
    if (missing && this.#starved) throw this.#starved
    const began = performance.now()
    try {
      if (missing) await this.#downloads!.fetch(content)
      return await write()
    } catch (error) {
      // A mirror's download may have spent its timeout before this round.
      const waited = missing || performance.now() - began >= LEAST_WAIT_MS
      if (waited && hasCode(error, 'ERR_NOT_FOUND') && !this.#starved) await this.#checkPeers()
      throw error
    }
  }

  async #checkPeers(): Promise<void> {
    const status = await this.#folder.drive.status?.().catch(() => undefined)
    if (status?.peers.length !== 0) return
    this.#starved ??= new HashloomError('ERR_NOT_FOUND', 'its content is not here, and no peer has the drive')
  }
}
