import { realpathSync } from 'node:fs'
import { join } from 'node:path'
import { type FolderEvent, mirrorFolder } from '@hashloom/drive/node'
import { messageOf } from '@hashloom/interface'
import { pause } from '@hashloom/tasks'
import type { MirrorState } from '../activity.ts'
import { deviceName, type MirrorSetting, mirrorsOf } from '../config/mirrors.ts'
import type { Environment } from '../context.ts'
import { encryptionOf, passwords } from '../groups/db/open.ts'
import { type Drive, hasPassword } from '../groups/drive/open.ts'
import { stayConnected } from '../groups/drive/reach.ts'

const RETRY_MS = 10_000
const RECHECK_MS = 500
const MOST_ERRORS = 100

/** Runs one mirror until the signal aborts, and again after each failure. It never rejects. */
export async function runMirror(environment: Environment, setting: MirrorSetting, signal: AbortSignal): Promise<void> {
  const { config, log, activity, directory } = environment
  const { Folder: folder } = setting
  const node = await environment.node()
  let own: Omit<MirrorState, 'peers'> = { state: 'starting', errors: [] }
  let drive: Drive | undefined

  const replaced = new Error('the settings of the mirror have changed')
  const isCurrent = (): boolean => mirrorsOf(config).some((each) => JSON.stringify(each) === JSON.stringify(setting))

  /** The daemon replaces a changed mirror only at its next look. One that has become receive-only must not push till then. */
  function onStart(): void {
    if (!isCurrent()) throw replaced
    own = { ...own, state: 'syncing', reason: undefined }
  }

  async function state(): Promise<MirrorState> {
    if (!isCurrent()) return { state: 'starting', peers: [], errors: [] }
    const { peers = [], reason, pending = 0, unsent = 0 } = (await drive?.status().catch(() => undefined)) ?? {}
    if (own.state !== 'up to date') return { ...own, peers }
    if (peers.length === 0) return { ...own, peers, state: 'waiting', reason: reason ?? 'no peer has the drive' }
    return { ...own, peers, state: pending + unsent > 0 ? 'syncing' : own.state }
  }

  function onEvent({ direction, kind, path, error }: FolderEvent): void {
    const message = `${folder}: ${direction} ${kind} ${path}${error ? `: ${error.message}` : ''}`
    log.write('drive', error || kind === 'conflict' ? 'warn' : 'debug', message)
  }

  async function mirror(): Promise<void> {
    const keys = passwords({})
    const [root, repository] = [realpathSync.native(folder), realpathSync.native(directory!)]
    if (root === repository) throw new Error('the folder is the repository, which holds private keys')
    drive = await node.drive(setting.Drive, {
      encryption: await encryptionOf(keys),
      device: deviceName(config),
      signal,
    })
    await mirrorFolder(drive, folder, {
      repository: node.repository,
      exclude: (path) => join(root, path) === repository,
      hasKey: hasPassword(keys),
      mode: setting.Mode,
      metadata: setting.Metadata,
      gitignore: setting.GitIgnore,
      only: setting.Only,
      signal,
      onEvent,
      onStart,
      onProgress: (progress) => (own = { ...own, progress }),
      onRound(failures) {
        const errors = failures.slice(0, MOST_ERRORS).map(({ path, error }) => ({ path, message: error!.message }))
        own = { state: 'up to date', errors }
      },
    }).finally(() => drive!.close())
  }

  activity.mirrors.set(folder, state)
  stayConnected(node.network, setting.Peers ?? [], signal)
  for (let wait = RETRY_MS; !signal.aborted; await pause(wait, signal)) {
    wait = RETRY_MS
    try {
      // Opening it by its address would fetch it again.
      const held = (await node.databases.list({ signal })).some(({ address }) => address === setting.Drive)
      if (held) await mirror()
      own = { state: 'stopped', reason: 'the drive is not in this repository; the folder keeps its files', errors: [] }
    } catch (error) {
      if (signal.aborted) break
      if (error === replaced) {
        wait = RECHECK_MS
        continue
      }
      if (own.reason !== messageOf(error)) log.write('drive', 'error', `${folder}: ${messageOf(error)}`)
      own = { state: 'failed', reason: messageOf(error), errors: [] }
    }
  }
  activity.mirrors.delete(folder)
}
