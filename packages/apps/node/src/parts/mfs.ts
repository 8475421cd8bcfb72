import type { Mfs } from '@hashloom/mfs'
import type { HashloomNode } from '../api/node.ts'
import type { Context } from '../context.ts'

type Files = HashloomNode['files']
type Method = (...args: unknown[]) => unknown

const CALLS = [
  ...['mkdir', 'write', 'truncate', 'cp', 'mv', 'rm', 'stat', 'chmod', 'touch', 'chcid', 'open', 'flush'],
  ...['root', 'transaction', 'snapshot', 'removeSnapshot', 'restore', 'republish'],
] as const satisfies (keyof Files)[]
const STREAMS = ['read', 'ls', 'diff', 'snapshots'] as const satisfies (keyof Files)[]

export function mfsPart(context: Context<'blocks' | 'reader'>): Files {
  let loading: Promise<Mfs> | undefined

  async function open(): Promise<Mfs> {
    const { createMfs } = await import('@hashloom/mfs')
    const { repository, blocks, options, reader } = context
    return createMfs(repository, {
      profile: options.profile,
      hashers: options.hashers,
      blocks,
      session: (root) => reader(root, { cache: true }),
    })
  }

  /** Every call passes through one promise, so they reach the file system in the order in which they were made. */
  function call(name: keyof Files, args: unknown[]): Promise<unknown> {
    if (context.closing.aborted) return Promise.reject(context.closing.reason)
    loading ??= open()
    return loading.then((mfs) => (mfs[name] as Method)(...args))
  }

  function watch(...args: unknown[]): AsyncIterableIterator<unknown> {
    // Started now, so that it misses no change made before the first `next`, which reports a failure.
    const started = call('watch', args) as Promise<AsyncGenerator<unknown>>
    started.catch(() => {})
    return {
      next: async () => (await started).next(),
      return: async (value) => (await started).return(value),
      throw: async (error) => (await started).throw(error),
      [Symbol.asyncIterator]() {
        return this
      },
    }
  }

  const files = {} as Record<(typeof CALLS | typeof STREAMS)[number], Method>
  for (const name of CALLS) files[name] = (...args) => call(name, args)
  for (const name of STREAMS) {
    files[name] = async function* (...args) {
      yield* (await call(name, args)) as AsyncIterable<unknown>
    }
  }
  context.onClose(async () => (await loading)?.close())
  return { ...files, watch } satisfies Record<keyof Files, Method> as Files
}
