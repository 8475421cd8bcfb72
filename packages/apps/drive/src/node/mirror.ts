import * as fs from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { HashloomError, hasCode } from '@hashloom/interface'
import { onAbort } from '@hashloom/tasks'
import { pull } from './pull.ts'
import { pushFolder } from './push.ts'
import { Downloads } from './supply.ts'
import { isTemporary } from './temporary.ts'
import type { FolderDrive, FolderEvent, FolderOptions } from './types.ts'

/** What `mirrorFolder` takes. `reset` and `allowEmpty` hold for its first round only. */
export interface MirrorOptions extends FolderOptions {
  /** The folder is also looked at this often, for changes that the system does not report. The default is 10,000 ms. */
  readonly interval?: number | undefined
  /** Called after each round of a push and a pull. */
  readonly onRound?: (() => void) | undefined
}

/** A round waits until the folder has been left alone for this long, so that it does not catch half of a bulk change. */
const QUIET_MS = 200
const MAX_WAIT_MS = 10_000
/** How long a pull may wait for content while the next round is due. A folder that is slow to scan gets longer. */
const PULL_MS = 1000
/** Each watch uses up some of a small allowance that all of a user's programs share. */
const MAX_WATCHERS = 2048

/** Watches the directories of a folder. Node's own recursive watch on Linux watches each file, and fails as they go. */
class Watchers {
  readonly #root: string
  readonly #onChange: () => void
  readonly #open = new Map<string, fs.FSWatcher>()

  constructor(root: string, onChange: () => void) {
    this.#root = root
    this.#onChange = onChange
  }

  /** Whether any is new, so that it may have missed something. */
  follow(directories: readonly string[]): boolean {
    const wanted = new Set(directories.slice(0, MAX_WATCHERS))
    for (const [path, watcher] of this.#open) {
      if (!wanted.has(path)) watcher.close()
      if (!wanted.delete(path)) this.#open.delete(path)
    }
    const before = this.#open.size
    for (const path of wanted) {
      try {
        const watcher = fs.watch(join(this.#root, path), (_, name) => isTemporary(name ?? '') || this.#onChange())
        this.#open.set(path, watcher.on('error', this.#onChange))
      } catch {
        // It is gone, or the allowance is used up. The interval covers both.
      }
    }
    return this.#open.size > before
  }
}

/** Keeps a folder and a drive in step both ways, until the signal ends it or the drive is closed. */
export async function mirrorFolder(drive: FolderDrive, path: string, options: MirrorOptions): Promise<void> {
  const { interval = 10_000, onRound, onEvent } = options
  const ended = new AbortController()
  const { signal } = ended
  const stopListening = onAbort(options.signal, () => ended.abort(options.signal!.reason))
  let due = true
  let touched = 0
  let wake = (): void => {}
  const request = (): void => {
    due = true
    wake()
  }
  const watchers = new Watchers(path, () => {
    touched = Date.now()
    request()
  })
  const timer = setInterval(request, interval)
  signal.addEventListener('abort', request)
  const following = (async () => {
    for await (const _ of drive.watch('/', { signal })) request()
  })().then(
    () => ended.abort(new HashloomError('ERR_CLOSED', 'the drive is closed')),
    (error) => ended.abort(error),
  )

  /** A failure that lasts is reported once, and not in each round. */
  let failures = new Set<string>()
  let again = new Set<string>()
  const downloads = new Downloads(drive, signal, request)
  let postponed = false
  const report = (event: FolderEvent): void => {
    postponed ||= event.error === downloads.postponed
    if (event.error === downloads.postponed) return
    if (event.error) again.add(event.error.message)
    if (!event.error || !failures.has(event.error.message)) onEvent?.(event)
  }

  /** Downloads go on meanwhile, so a slow or absent peer holds up no push. */
  async function pullBriefly(round: FolderOptions, patience: number): ReturnType<typeof pull> {
    postponed = false
    downloads.begin()
    const looking = setInterval(() => due && downloads.hurry(), Math.max(PULL_MS, patience))
    return pull(drive, path, round, downloads).finally(() => clearInterval(looking))
  }

  try {
    let round: FolderOptions = { ...options, signal, onEvent: report }
    // A pull makes a folder that is new.
    if (!fs.existsSync(path)) await pullBriefly(round, 0)
    for (;;) {
      if (!due) await new Promise<void>((resolve) => (wake = resolve))
      for (const end = Date.now() + MAX_WAIT_MS; Date.now() < Math.min(touched + QUIET_MS, end); )
        await sleep(QUIET_MS / 4)
      signal.throwIfAborted()
      due = false
      const began = performance.now()
      // A replica that may not write still follows the drive.
      await pushFolder(drive, path, round).catch((error) => {
        if (!(error instanceof HashloomError) || error.code !== 'ERR_DENIED') throw error
        report({ direction: 'push', kind: 'failed', path: '.', error })
      })
      round = { ...round, reset: false, allowEmpty: false, onBehind: undefined }
      const { local } = await pullBriefly(round, Math.min(8 * (performance.now() - began), MAX_WAIT_MS))
      const directories = [...local].flatMap(([inner, { content }]) => (content === 'directory' ? [inner] : []))
      if (watchers.follow(['', ...directories])) due = true
      if (postponed) {
        failures = new Set([...failures, ...again])
        continue
      }
      failures = again
      again = new Set()
      onRound?.()
    }
  } catch (error) {
    options.signal?.throwIfAborted()
    if (!hasCode(signal.reason ?? error, 'ERR_CLOSED')) throw signal.reason ?? error
  } finally {
    stopListening()
    clearInterval(timer)
    watchers.follow([])
    ended.abort()
    await following
  }
}
