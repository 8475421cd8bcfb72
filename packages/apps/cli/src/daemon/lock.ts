import { linkSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { makeFolder } from '@hashloom/commands/internal'
import { HashloomError, hasCode } from '@hashloom/interface'

const LOCK = 'daemon.lock'
/** Named and written as Kubo's are, so that tools which look for a daemon there find this one. */
const ADDRESS_FILES = ['api', 'gateway'] as const
const HANDOVER_MS = 10_000

export interface DaemonLock {
  announce(file: (typeof ADDRESS_FILES)[number], address: string): void
  /** Commands stop coming here, while the lock is still held. */
  withdraw(): void
  release(): void
}

/** The address of the repository's daemon, unless there is none or it has died. */
export function runningApi(directory: string): string | undefined {
  const api = readIfPresent(join(directory, 'api'))
  return api && holderOf(directory) !== undefined ? api.trim() : undefined
}

/** Resolves once the present daemon has closed the repository. */
export async function daemonStopped(directory: string, signal: AbortSignal): Promise<void> {
  const holder = holderOf(directory)
  while (holder !== undefined && holderOf(directory) === holder) await pause(signal)
}

async function pause(signal: AbortSignal): Promise<void> {
  await new Promise((resolve) => setTimeout(resolve, 20))
  signal.throwIfAborted()
}

/** One daemon to a repository. It waits a little for one that is stopping, and takes over from one that was killed. */
export async function lockDaemon(directory: string, signal: AbortSignal): Promise<DaemonLock> {
  const path = join(directory, LOCK)
  makeFolder(directory)
  for (const deadline = Date.now() + HANDOVER_MS; !create(path, identityOf(process.pid)!); ) {
    const holder = holderOf(directory)
    if (holder === undefined) {
      rmSync(path, { force: true })
    } else if (runningApi(directory) !== undefined || Date.now() > deadline) {
      const message = `a daemon is already running on ${directory}, as process ${holder}; 'hashloom shutdown' stops it`
      throw new HashloomError('ERR_EXISTS', message)
    } else {
      await pause(signal)
    }
  }
  const withdraw = (): void => {
    for (const file of ADDRESS_FILES) rmSync(join(directory, file), { force: true })
  }
  withdraw()
  return {
    withdraw,
    announce(file, address) {
      writeFileSync(join(directory, `${file}.new`), address)
      renameSync(join(directory, `${file}.new`), join(directory, file))
    },
    release() {
      withdraw()
      rmSync(path, { force: true })
    },
  }
}

/** False if the file exists. It is linked into place, so that nobody sees it empty. */
function create(path: string, text: string): boolean {
  const draft = `${path}.${process.pid}`
  writeFileSync(draft, text)
  try {
    linkSync(draft, path)
    return true
  } catch (error) {
    if (hasCode(error, 'EEXIST')) return false
    throw error
  } finally {
    rmSync(draft)
  }
}

function holderOf(directory: string): number | undefined {
  const identity = readIfPresent(join(directory, LOCK)) ?? ''
  const pid = Number.parseInt(identity, 10)
  return pid > 0 && pid !== process.pid && identityOf(pid) === identity ? pid : undefined
}

/** Undefined if there is no such process. Linux also tells when it started, which a reused id does not share. */
function identityOf(pid: number): string | undefined {
  try {
    process.kill(pid, 0)
  } catch (error) {
    if (!hasCode(error, 'EPERM')) return undefined
  }
  const fields = readIfPresent(`/proc/${pid}/stat`)
    ?.replace(/^.*\) /s, '')
    .split(' ')
  return fields?.[0] === 'Z' ? undefined : `${pid} ${fields?.[19] ?? ''}`
}

function readIfPresent(path: string): string | undefined {
  try {
    return readFileSync(path, 'utf8')
  } catch (error) {
    if (['ENOENT', 'ENOTDIR', 'ESRCH'].some((code) => hasCode(error, code))) return undefined
    throw error
  }
}
