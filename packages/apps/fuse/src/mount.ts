import { execFile, spawn } from 'node:child_process'
import { randomBytes } from 'node:crypto'
import { readdir, readFile, realpath } from 'node:fs/promises'
import { createRequire } from 'node:module'
import { constants, tmpdir } from 'node:os'
import { promisify } from 'node:util'
import { HashloomError, hasCode, messageOf } from '@hashloom/interface'
import { withSignal } from '@hashloom/tasks'
import type { Vfs } from '@hashloom/vfs'
import { Errno, errnoOf } from './errno.ts'
import { PATIENCE } from './open-file.ts'
import { OpenFiles } from './open-files.ts'
import { operationsOf } from './operations.ts'
import { type FromRelay, type RelaySettings, relay, type ToRelay } from './relay.ts'

const BINDING = '@cocalc/fuse-native'
/** The binding does not say when another program has unmounted. */
const POLL_MS = 2000
/** Programs meet these in their ordinary work. */
const USUAL = ['EEXIST', 'ENOENT', 'ENOTEMPTY', 'EROFS', 'EXDEV']

/** What `mount` takes. */
export interface MountOptions {
  /** The directory of the view to mount, such as `/drives/work`. The default is all of it. */
  readonly from?: string | undefined
  /** The folder of `@cocalc/fuse-native`, if it is not installed beside this package. */
  readonly binding?: string | undefined
  /** A path on the disk whose free space the mount reports. The default is the temporary folder. */
  readonly disk?: string | undefined
  /** Hears of each failure, of which the program that met it gets only a number. */
  readonly onError?: ((error: unknown) => void) | undefined
}

/** A mounted view. Its own process must make no synchronous call on it, since that process has to answer. */
export interface Mount {
  /** Resolves when it has ended, also if another program has unmounted it. */
  readonly closed: Promise<void>
  /** Whether the system still lists it. */
  isMounted(): Promise<boolean>
  /** Rejects with ERR_BUSY if it is in use. With `force` its users get errors, and lose what they have not closed. */
  unmount(options?: { readonly force?: boolean | undefined }): Promise<void>
}

function unusable(problem: string): HashloomError {
  const advice = `install libfuse-dev, fuse3, pkg-config and a compiler, then 'npm install ${BINDING}@2.4.3' beside Hashloom`
  return new HashloomError(
    'ERR_UNSUPPORTED',
    `mounting needs ${BINDING}, which ${problem}; ${advice}. WebDAV needs neither`,
  )
}

function findBinding(given: string = BINDING): string {
  if (process.platform !== 'linux') throw new HashloomError('ERR_UNSUPPORTED', 'mounting needs Linux; use WebDAV here')
  try {
    return createRequire(import.meta.url).resolve(given)
  } catch {
    throw unusable('is not installed')
  }
}

async function emptyDirectory(path: string): Promise<string> {
  const name = JSON.stringify(path)
  const names = await readdir(path).catch((cause) => {
    if (hasCode(cause, 'ENOENT')) {
      throw new HashloomError('ERR_NOT_FOUND', `there is no directory ${name} to mount on; make it first`)
    }
    const reason = hasCode(cause, 'ENOTCONN')
      ? "a dead mount is there, which 'fusermount -u' removes"
      : messageOf(cause)
    throw new HashloomError('ERR_INVALID', `cannot mount on ${name}: ${reason}`, { cause })
  })
  if (names.length > 0)
    throw new HashloomError('ERR_NOT_EMPTY', `${name} is not empty, and a mount would hide its files`)
  return realpath(path)
}

/** Mounts `vfs` on an empty directory, for this user alone. The kernel talks to a process of its own, which asks this one. */
export async function mount(vfs: Vfs, path: string, options: MountOptions = {}): Promise<Mount> {
  const { from = '/', disk = tmpdir(), onError } = options
  const directory = await emptyDirectory(path)
  const binding = findBinding(options.binding)
  if ((await withSignal(PATIENCE, (signal) => vfs.stat(from, { signal })))?.type !== 'directory') {
    const places = 'such as /mfs, /drives/NAME or /ipfs/CID'
    throw new HashloomError('ERR_NOT_FOUND', `there is no directory ${JSON.stringify(from)} to mount, ${places}`)
  }
  const files = new OpenFiles(vfs)
  const operations = operationsOf(vfs, files, { from, disk })
  const source = `hashloom-${randomBytes(6).toString('hex')}`
  const settings: RelaySettings = { binding, directory, source, operations: Object.keys(operations) }
  // Some compilers wrap functions in `__name`.
  const program = `const __name = (each) => each; (${relay})(require, JSON.parse(process.argv[1]))`
  const child = spawn(process.execPath, ['--input-type=commonjs', '-e', program, JSON.stringify(settings)], {
    cwd: '/',
    stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
    serialization: 'advanced',
  })
  let complaints = ''
  child.stderr!.on('data', (text) => {
    complaints = (complaints + text).slice(-1000)
  })

  async function answer(id: number, name: string, args: readonly unknown[]): Promise<ToRelay> {
    try {
      return [id, 0, await operations[name]!(...(args as never[]))]
    } catch (error) {
      const errno = errnoOf(error)
      if (!(error instanceof Errno || USUAL.includes(errno))) onError?.(error)
      return [id, constants.errno[errno]]
    }
  }

  const isMounted = async (): Promise<boolean> =>
    (await readFile('/proc/self/mountinfo', 'latin1')).includes(` ${source} `)
  const fusermount = (flags: string): Promise<unknown> => promisify(execFile)('fusermount', [flags, directory])
  const running = new Set<Promise<unknown>>()
  const poll = setInterval(() => {
    if (files.count === 0) isMounted().then((mounted) => mounted || child.kill('SIGKILL'), onError ?? (() => {}))
  }, POLL_MS)
  let stopping = false

  const closed = new Promise((resolve) => child.once('close', resolve))
    .then(async () => {
      clearInterval(poll)
      if (await isMounted()) {
        if (!stopping) onError?.(new HashloomError('ERR_CLOSED', `the process of the mount has ended. ${complaints}`))
        await fusermount('-uz').catch(onError ?? (() => {}))
      }
      await Promise.all(running)
      await files.close()
    })
    .catch((error) => onError?.(error))

  const outcome = await new Promise<{ failure: string | undefined; message?: string }>((resolve) => {
    child.on('error', ({ message }) => resolve({ failure: 'mount', message }))
    child.once('close', () => resolve({ failure: 'mount', message: 'its process has ended' }))
    child.on('message', (message: FromRelay) => {
      if (message.id === undefined) return resolve(message)
      const call: Promise<unknown> = answer(message.id, message.name, message.args)
        // If the process has gone, nobody waits for the answer.
        .then((reply) => child.send(reply, () => {}))
        .finally(() => running.delete(call))
      running.add(call)
    })
  })

  async function unmount({ force = false }: { force?: boolean | undefined } = {}): Promise<void> {
    if (!force && (await isMounted())) {
      await fusermount('-u').catch((cause) => {
        throw new HashloomError('ERR_BUSY', String(cause.stderr || messageOf(cause)).trim(), { cause })
      })
    }
    stopping = true
    child.kill('SIGKILL')
    await closed
  }

  if (outcome.failure === undefined) return { closed, isMounted, unmount }
  await unmount({ force: true })
  if (outcome.failure === 'load') throw unusable(`does not load (${outcome.message!.split('\n')[0]})`)
  throw new HashloomError('ERR_IO', `cannot mount on ${JSON.stringify(path)}: ${complaints.trim() || outcome.message}`)
}
