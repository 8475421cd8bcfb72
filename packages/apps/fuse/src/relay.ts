export interface RelaySettings {
  /** The path of the binding. */
  readonly binding: string
  readonly directory: string
  /** What the list of mounts calls this one, and no other. */
  readonly source: string
  readonly operations: readonly string[]
}

export type FromRelay =
  | { readonly id: number; readonly name: string; readonly args: readonly unknown[] }
  | { readonly id?: undefined; readonly failure: 'load' | 'mount' | undefined; readonly message?: string }

export type ToRelay = readonly [id: number, errno: number, value?: unknown]

type Callback = (result: number, value?: unknown) => void
type Handler = (state: Buffer, ...args: number[]) => void

interface Binding {
  mount(callback: (error?: Error) => void): void
  _fuseOptions(): string
  _handlers: Handler[]
}

/**
 * The program of the process that holds a mount. It passes each call of the kernel to its parent, so that a fault in native
 * code ends only the mount. It is run from its own text, so it may use nothing from outside this function.
 */
export function relay(load: NodeJS.Require, { binding, directory, source, operations }: RelaySettings): void {
  const EIO = -5
  const waiting = new Map<number, Callback>()
  let last = 0
  const tell = (message: FromRelay): unknown => process.send!(message, undefined, undefined, () => {})

  function ask(name: string, args: unknown[], callback: Callback): void {
    if (!process.connected) return void callback(EIO)
    waiting.set(++last, callback)
    tell({ id: last, name, args })
  }
  process.on('message', ([id, errno, value]: ToRelay) => {
    waiting.get(id)?.(-errno, value)
    waiting.delete(id)
  })

  // An ordinary exit would wait for the binding's threads.
  const end = (): unknown => process.kill(process.pid, 'SIGKILL')
  process.on('disconnect', () => {
    for (const callback of waiting.values()) callback(EIO)
    waiting.clear()
    if (!load('node:fs').readFileSync('/proc/self/mountinfo', 'latin1').includes(` ${source} `)) end()
    load('node:child_process').execFile('fusermount', ['-uz', directory], end)
  })
  // A signal to the whole group is the parent's to act on.
  for (const signal of ['SIGHUP', 'SIGINT', 'SIGTERM']) process.on(signal, () => {})

  const handlers: Record<string, (...args: never[]) => void> = {}
  for (const name of operations) handlers[name] = (...args: unknown[]) => ask(name, args, args.pop() as Callback)
  handlers.read = (_: string, file: number, into: Buffer, length: number, offset: number, callback: Callback) =>
    ask('read', [file, offset, length], (errno, bytes) => callback(errno || (bytes as Buffer).copy(into)))
  handlers.write = (_: string, file: number, bytes: Buffer, length: number, offset: number, callback: Callback) =>
    ask('write', [file, offset, bytes], (errno) => callback(errno || length))
  let mtime: number | undefined
  handlers.utimens = (path: string, _atime: number, _same: number, callback: Callback) =>
    mtime === undefined ? callback(EIO) : ask('utimens', [path, mtime], callback)

  let fuse: Binding
  try {
    fuse = new (load(binding))(directory, handlers, { timeout: false })
  } catch (error) {
    return void tell({ failure: 'load', message: String((error as Error).message) })
  }
  // The binding has no way to give these. A size that the kernel had cached would cut short a file that a peer has changed.
  fuse._fuseOptions = () => `-ofsname=${source},subtype=hashloom,big_writes,atomic_o_trunc,attr_timeout=0`

  // Version 2.4.3 passes the access time for both times. The true one follows it in the state of the calling thread.
  const [UTIMENS, ATIME_OFFSET] = [12, 104]
  const utimens = fuse._handlers[UTIMENS]!
  fuse._handlers[UTIMENS] = (state, ...args) => {
    const isAtime = state.readUInt32LE(ATIME_OFFSET) === args[2] && state.readUInt32LE(ATIME_OFFSET + 4) === args[3]
    mtime = isAtime ? Number(state.readBigInt64LE(ATIME_OFFSET + 8)) : undefined
    utimens(state, ...args)
  }
  fuse.mount((error) => tell({ failure: error ? 'mount' : undefined, message: error?.message }))
}
