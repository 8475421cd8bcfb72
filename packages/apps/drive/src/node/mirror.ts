import * as fs from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import { HashloomError, hasCode } from '@hashloom/interface'
import { onAbort } from '@hashloom/tasks'
import { readBinding } from './bindings.ts'
import type { Folder } from './folder.ts'
import { pull } from './pull.ts'
import { push } from './push.ts'
import { areFiles, isSettled, MOST_QUICK } from './quick.ts'
import { realPath } from './root.ts'
import { isRuleFile } from './rules.ts'
import { Downloads } from './supply.ts'
import type { FolderDrive, FolderEvent, FolderOptions } from './types.ts'
import { Watchers } from './watchers.ts'

/** What `mirrorFolder` takes. `reset` and `allowEmpty` hold for its first round only. */
export interface MirrorOptions extends FolderOptions {
  /** With `'send-only'` it never changes the folder, and with `'receive-only'` never the drive. */
  readonly mode?: 'two-way' | 'send-only' | 'receive-only' | undefined
  /**
   * The whole folder is also looked at this often, for changes that the system does not report. The default is 10,000 ms,
   * or more for a folder that is slow to scan.
   */
  readonly interval?: number | undefined
  /** Called before each round. */
  readonly onStart?: (() => void) | undefined
  /** Called after each round of a push and a pull, with the failures that last. */
  readonly onRound?: ((failures: readonly FolderEvent[]) => void) | undefined
}

/** A round waits until the folder has been left alone for this long, so that it does not catch half of a bulk change. */
const QUIET_MS = 200
const MAX_WAIT_MS = 10_000
/** How long a pull may wait for content while the next round is due. A folder that is slow to scan gets longer. */
const PULL_MS = 1000
/** And how long, if files keep arriving or nothing has changed. */
const BUSY_PULL_MS = 20_000
/** A quick round waits less, since it meets only whole files. */
const QUICK_QUIET_MS = 50
/** The pause between whole rounds that nothing has asked for, as a multiple of the time that one takes. */
const REST = { watched: 200, unwatched: 20 }

/** Keeps a folder and a drive in step, until the signal ends it or the drive is closed. */
export async function mirrorFolder(drive: FolderDrive, path: string, options: MirrorOptions): Promise<void> {
  const { interval, mode = 'two-way', onStart, onRound, onEvent } = options
  if (!['two-way', 'send-only', 'receive-only'].includes(mode)) {
    throw new HashloomError(
      'ERR_INVALID',
      `a mirror is two-way, send-only or receive-only, not ${JSON.stringify(mode)}`,
    )
  }
  const ways = { pushes: mode !== 'receive-only', pulls: mode !== 'send-only' }
  const ended = new AbortController()
  const { signal } = ended
  const stopListening = onAbort(options.signal, () => ended.abort(options.signal!.reason))
  let due = true
  /** Whether a change has made the next round due, and not only the clock. */
  let heard = false
  let touched = 0
  let wake = (): void => {}
  /** The files that have changed on either side, or undefined if all have to be looked at. */
  let dirty: Set<string> | undefined
  const request = (changed?: string): void => {
    if (changed === undefined || dirty?.add(changed).size === MOST_QUICK) dirty = undefined
    due = true
    wake()
  }
  const watchers = new Watchers(path, (changed) => {
    touched = Date.now()
    heard = true
    request(changed)
  })
  let timer: NodeJS.Timeout | undefined
  signal.addEventListener('abort', () => request())
  const following = (async () => {
    for await (const { path, cid, counts } of drive.watch('/', { signal })) {
      if (!ways.pulls) continue
      heard = true
      request(cid && counts ? path.slice(1) : undefined)
    }
  })().then(
    () => ended.abort(new HashloomError('ERR_CLOSED', 'the drive is closed')),
    (error) => ended.abort(error),
  )

  /** A failure that lasts is reported once, and not in each round. */
  let failures = new Map<string, FolderEvent>()
  let again = new Map<string, FolderEvent>()
  const downloads = new Downloads(drive, signal, () => request())
  let postponed = false
  const report = (event: FolderEvent): void => {
    postponed ||= event.error === downloads.postponed
    if (event.error === downloads.postponed) return
    if (event.error) again.set(event.error.message, event)
    if (!event.error || !failures.has(event.error.message)) onEvent?.(event)
  }

  /** Downloads go on meanwhile, so a slow or absent peer holds up no push. */
  async function pullBriefly(round: FolderOptions, patience: number, scope?: Set<string>): Promise<Folder> {
    postponed = false
    downloads.begin()
    // Its own writes make the next round due, and that round would look at every file again.
    const busyUntil = performance.now() + BUSY_PULL_MS + 4 * patience
    let isMoving = false
    const onProgress: FolderOptions['onProgress'] = (progress) => {
      isMoving = true
      round.onProgress?.(progress)
    }
    function look(): void {
      const mayGoOn = performance.now() < busyUntil && (isMoving || !heard)
      if (due && !mayGoOn) downloads.hurry()
      isMoving = false
    }
    const looking = setInterval(look, Math.max(PULL_MS, patience))
    return pull(drive, path, { ...round, onProgress }, downloads, scope).finally(() => clearInterval(looking))
  }

  /** A folder that joins must have the drive's rules before it pushes, or it would publish what they leave out. */
  async function pullRules(round: FolderOptions): Promise<void> {
    const binding = await readBinding(options.repository.datastore, realPath(path), { signal })
    let lacks = false
    for await (const { path: inner, versions } of drive.versions({ signal })) {
      if (versions[0]?.type !== 'file' || !isRuleFile(inner, options)) continue
      lacks ||= binding?.address !== drive.address || !fs.existsSync(path + inner)
    }
    while (lacks) {
      await pull(drive, path, round)
      failures = again
      again = new Map()
      lacks = [...failures.values()].some(
        (each) => isRuleFile(each.path, options) && hasCode(each.error, 'ERR_NOT_FOUND'),
      )
      if (lacks) onRound?.([...failures.values()])
      if (lacks) await sleep(PULL_MS, undefined, { signal })
    }
  }

  function watch(folder: Folder | undefined): void {
    if (folder === undefined) return
    const directories = [...folder.local].flatMap(([inner, { content }]) => (content === 'directory' ? [inner] : []))
    if (watchers.follow(['', ...directories])) request()
  }

  try {
    let round: FolderOptions = { ...options, signal, onEvent: report }
    // A pull makes a folder that is new.
    if (ways.pulls && !fs.existsSync(path)) await pullBriefly(round, 0)
    else if (mode === 'two-way') await pullRules(round)
    for (;;) {
      if (!due) await new Promise<void>((resolve) => (wake = resolve))
      // The changes of one entry, or the two ends of a rename, are heard one by one.
      await sleep(5)
      const quiet = (): number => (dirty === undefined ? QUIET_MS : QUICK_QUIET_MS)
      for (const end = Date.now() + MAX_WAIT_MS; Date.now() < Math.min(touched + quiet(), end); )
        await sleep(QUICK_QUIET_MS / 2)
      signal.throwIfAborted()
      const scope = dirty && areFiles(path, dirty, watchers) ? dirty : undefined
      due = false
      heard = false
      dirty = new Set()
      onStart?.()
      const began = performance.now()
      let folder: Folder | undefined
      // A replica that may not write still follows the drive.
      if (ways.pushes)
        folder = await push(drive, path, round, scope).catch((error) => {
          if (!(error instanceof HashloomError) || !['ERR_DENIED', 'ERR_BUSY'].includes(error.code)) throw error
          return void report({ direction: 'push', kind: 'failed', path: '.', error })
        })
      const pushed = performance.now() - began
      if (ways.pushes) round = { ...round, reset: false, allowEmpty: false, onBehind: undefined }
      if (ways.pulls) {
        // The pull may wait long for content, and has to give way to a change.
        if (scope === undefined && !watchers.has('')) watch(folder)
        // The push's view of a large folder can be collected meanwhile.
        folder = undefined
        folder = await pullBriefly(round, Math.min(8 * pushed, MAX_WAIT_MS), scope)
      }
      round = { ...round, reset: false, allowEmpty: false, onBehind: undefined }
      if (scope !== undefined) {
        if (folder === undefined || postponed || again.size > 0 || !(await isSettled(folder, ways))) request()
        else onRound?.([...failures.values()])
        continue
      }
      watch(folder)
      const rest =
        (watchers.complete ? REST.watched : REST.unwatched) *
        Math.min(performance.now() - began, 4 * (folder?.scanTime ?? 0))
      // What has failed is tried again soon, whatever the size of the folder.
      const pause = interval ?? Math.max(10_000, again.size > 0 ? Math.min(rest, 60_000) : rest)
      clearTimeout(timer)
      timer = setTimeout(() => request(), pause)
      if (postponed) {
        failures = new Map([...failures, ...again])
        continue
      }
      failures = again
      again = new Map()
      onRound?.([...failures.values()])
    }
  } catch (error) {
    options.signal?.throwIfAborted()
    if (!hasCode(signal.reason ?? error, 'ERR_CLOSED')) throw signal.reason ?? error
  } finally {
    stopListening()
    clearTimeout(timer)
    watchers.follow([])
    ended.abort()
    await following
  }
}
