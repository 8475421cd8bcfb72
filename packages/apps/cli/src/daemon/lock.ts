import { existsSync, readFileSync, readlinkSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { hostname } from 'node:os'
import { join } from 'node:path'
import { makeFolder } from '@hashloom/commands/internal'
import { HashloomError, hasCode } from '@hashloom/interface'
import { isOpenByProcess } from '@hashloom/store-disk'
import { pause } from '@hashloom/tasks'

/** Locked by the daemon for as long as it lives, and holds its `Description`. A copy of the file is not locked. */
const LOCK = 'daemon.json'
/** What version 0.1.0 goes by: a process id and, on Linux, when that process started. */
const OLD_LOCK = 'daemon.lock'
/** Named and written as Kubo's are, so that tools which look for a daemon there find this one. */
const ADDRESS_FILES = ['api', 'gateway'] as const
const HANDOVER_MS = 10_000
const LOOK_MS = 20

interface Description {
  /** For messages: `process 7 on host`. */
  readonly name: string
  /** Its network namespace, outside which its loopback addresses lead somewhere else. */
  readonly network?: string | undefined
  /** The device and inode of its repository, which a copy made of hard links does not share. */
  readonly folder?: string
  /** What it wrote into `OLD_LOCK`. */
  readonly identity?: string
}

export interface RunningDaemon {
  readonly name: string
  /** Undefined while it starts or stops, or if it serves no RPC. */
  readonly api: string | undefined
  /** Whether it is in a container with a network of its own, and listens on that. */
  readonly elsewhere: boolean
}

export interface DaemonLock {
  announce(file: (typeof ADDRESS_FILES)[number], address: string): void
  /** Commands stop coming here, while the lock is still held. */
  withdraw(): void
  release(): void
}

/** The daemon of this very repository, unless there is none or it has died. */
export async function runningDaemon(directory: string): Promise<RunningDaemon | undefined> {
  const holder = await holderOf(directory)
  if (holder === undefined) return undefined
  const api = readIfPresent(join(directory, 'api'))?.trim() || undefined
  const elsewhere = holder.network !== undefined && holder.network !== networkNamespace() && !api?.startsWith('/unix/')
  return { name: holder.name, api, elsewhere }
}

/** Resolves once the daemon of this name has closed the repository. */
export async function daemonStopped(directory: string, name: string, signal: AbortSignal): Promise<void> {
  while ((await holderOf(directory))?.name === name) await pause(LOOK_MS, signal)
}

/** One daemon to a repository. It waits a little for one that is stopping, and takes over from one that was killed. */
export async function lockDaemon(directory: string, signal: AbortSignal): Promise<DaemonLock> {
  const { FileLock } = await import('@hashloom/file-lock')
  const write = (file: string, text: string): void => writeFileSync(join(directory, file), text)
  const withdraw = (): void => {
    for (const file of ADDRESS_FILES) rmSync(join(directory, file), { force: true })
  }
  makeFolder(directory)
  const lock = new FileLock(join(directory, LOCK))
  try {
    for (const deadline = Date.now() + HANDOVER_MS; (await oldHolderOf(directory)) || !lock.tryLock(); ) {
      const other = await runningDaemon(directory)
      if (other?.api !== undefined || Date.now() > deadline) {
        const who = other?.name ?? 'another process'
        throw new HashloomError(
          'ERR_EXISTS',
          `a daemon is already running on ${directory}, as ${who}; 'hashloom shutdown' stops it`,
        )
      }
      await pause(LOOK_MS, signal)
    }
    withdraw()
    const description = describeSelf(directory)
    write(LOCK, JSON.stringify(description))
    write(OLD_LOCK, description.identity!)
  } catch (error) {
    lock.close()
    throw error
  }
  return {
    withdraw,
    announce(file, address) {
      write(`${file}.new`, address)
      renameSync(join(directory, `${file}.new`), join(directory, file))
    },
    release() {
      withdraw()
      rmSync(join(directory, OLD_LOCK), { force: true })
      lock.close()
    },
  }
}

function describeSelf(directory: string): Description {
  const fields = readIfPresent('/proc/self/stat')
    ?.replace(/^.*\) /s, '')
    .split(' ')
  return {
    name: `process ${process.pid} on ${hostname()}`,
    network: networkNamespace(),
    folder: folderId(directory),
    identity: `${process.pid} ${fields?.[19] ?? ''}`,
  }
}

async function holderOf(directory: string): Promise<Description | undefined> {
  if (!existsSync(join(directory, OLD_LOCK))) return undefined
  const { isLocked } = await import('@hashloom/file-lock')
  if (!isLocked(join(directory, LOCK))) return oldHolderOf(directory)
  const description = readDescription(directory)
  return description?.folder === folderId(directory) ? description : undefined
}

/** A daemon of version 0.1.0, which holds no lock of its own. */
async function oldHolderOf(directory: string): Promise<Description | undefined> {
  const identity = readIfPresent(join(directory, OLD_LOCK)) ?? ''
  const pid = Number.parseInt(identity, 10)
  if (!(pid > 0) || identity === readDescription(directory)?.identity) return undefined
  const alive = process.platform === 'linux' ? await isOpenByProcess(directory, pid) : exists(pid)
  return alive ? { name: `process ${pid}` } : undefined
}

function exists(pid: number): boolean {
  try {
    return process.kill(pid, 0)
  } catch (error) {
    return hasCode(error, 'EPERM')
  }
}

/** Undefined also while the file is being written. */
function readDescription(directory: string): Description | undefined {
  const text = readIfPresent(join(directory, LOCK))
  return text?.endsWith('}') ? JSON.parse(text) : undefined
}

function networkNamespace(): string | undefined {
  return existsSync('/proc/self/ns/net') ? readlinkSync('/proc/self/ns/net') : undefined
}

function folderId(directory: string): string {
  const { dev, ino } = statSync(directory, { bigint: true })
  return `${dev}:${ino}`
}

function readIfPresent(path: string): string | undefined {
  try {
    return readFileSync(path, 'utf8')
  } catch (error) {
    if (hasCode(error, 'ENOENT') || hasCode(error, 'ENOTDIR')) return undefined
    throw error
  }
}
