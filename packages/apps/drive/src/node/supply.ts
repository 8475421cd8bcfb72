import { type AbortOptions, HashloomError, hasCode } from '@hashloom/interface'
import { onAbort, withSignal } from '@hashloom/tasks'
import { type Leaf, leafOf } from '../operation.ts'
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

  /** Whether a pull that lacks this content has to `fetch` it, and may not simply read it. */
  decides(content: Leaf): boolean {
    return this.#hurried || (this.#running.size > 0 && this.#running.has(String(content.cid)))
  }

  /** Runs `write`, which fetches as it reads. If the pull is hurried before all `isHere`, the rest becomes a download. */
  async during<Result>(
    content: Leaf,
    write: (options: AbortOptions) => Promise<Result>,
    isHere: () => Promise<boolean>,
    { signal }: AbortOptions,
  ): Promise<Result> {
    const own = new AbortController()
    const stopListening = onAbort(signal, () => own.abort(signal!.reason))
    const giveWay = (): void => {
      this.#waiting.delete(giveWay)
      void Promise.allSettled([isHere()]).then(([here]) => {
        if (here.status === 'rejected' || !here.value) own.abort(this.postponed)
      })
    }
    this.#waiting.add(giveWay)
    try {
      return await write({ signal: own.signal })
    } catch (error) {
      if (own.signal.reason !== this.postponed) throw error
      this.#leave(content, this.#start(content))
      throw this.postponed
    } finally {
      this.#waiting.delete(giveWay)
      stopListening()
    }
  }

  async fetch(content: Leaf): Promise<void> {
    if (this.#hurried) throw this.postponed
    const running = this.#start(content)
    await new Promise<void>((resolve, reject) => {
      const stop = (): void => {
        this.#waiting.delete(stop)
        this.#leave(content, running)
        reject(this.postponed)
      }
      this.#waiting.add(stop)
      running.then(resolve, reject).then(() => this.#waiting.delete(stop) && this.#forget(content, running))
    })
  }

  #start(content: Leaf): Promise<void> {
    const key = String(content.cid)
    const running = this.#running.get(key) ?? this.#download(content)
    this.#running.set(key, running)
    return running
  }

  /** No round waits for this download any more. */
  #leave(content: Leaf, running: Promise<void>): void {
    running
      .then(
        () => this.#forget(content, running),
        () => {},
      )
      .then(this.#ended)
  }

  #forget(content: Leaf, running: Promise<void>): void {
    const key = String(content.cid)
    if (this.#running.get(key) === running) this.#running.delete(key)
  }

  async #download(content: Leaf): Promise<void> {
    // A signal each, since Node warns of a leak when one signal has many listeners.
    await withSignal({ signal: this.#signal }, async (signal) => {
      for await (const _ of this.#drive.read(leafOf(content), { signal }));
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
  async with<Result>(
    content: Leaf,
    write: (options: AbortOptions) => Promise<Result>,
    options: AbortOptions,
  ): Promise<Result> {
    if (content.target !== undefined) return write(options)
    const downloads = this.#downloads
    const isHere = async (): Promise<boolean> => (await this.#folder.contents()).holds(content, true, options)
    const doubtful = this.#starved !== undefined || downloads?.decides(content) === true
    const missing = doubtful && !(await isHere())
    if (missing && this.#starved) throw this.#starved
    const began = performance.now()
    try {
      if (missing) await downloads!.fetch(content)
      return await (doubtful || !downloads ? write(options) : downloads.during(content, write, isHere, options))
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
