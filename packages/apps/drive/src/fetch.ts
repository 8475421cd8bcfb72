import { walk } from '@hashloom/dag'
import { type AbortOptions, HashloomError, hasCode, messageOf, type StoreContext } from '@hashloom/interface'
import { inParallel, onAbort } from '@hashloom/tasks'
import { descendants, leavesOf, storedNodes } from './nodes.ts'
import { changesOf, type Leaf } from './operation.ts'
import { quote } from './paths.ts'
import type { Storage } from './storage.ts'
import type { FetchOptions } from './types.ts'

const RETRY_MS = 10_000

interface Wanted {
  readonly path: string
  readonly leaf: Leaf
}

async function* current(context: StoreContext, options: AbortOptions): AsyncGenerator<Wanted> {
  for await (const [path, node] of descendants(storedNodes(context), '', options)) {
    for (const { leaf } of leavesOf(node)) yield { path, leaf }
  }
}

async function* written(entries: ReturnType<StoreContext['entries']>): AsyncGenerator<Wanted> {
  for await (const { operation } of entries) {
    for (const { path, put } of changesOf(operation)) if (typeof put === 'object') yield { path, leaf: put }
  }
}

/** Goes on past a file that cannot be had, and tells `failed`. */
function fetchAll(
  files: AsyncIterable<Wanted> | Wanted[],
  storage: () => Promise<Storage>,
  failed: (file: Wanted, error: HashloomError) => void,
  options: AbortOptions,
): Promise<void> {
  async function fetchOne(file: Wanted, { signal }: AbortOptions): Promise<void> {
    const { openReader, files } = await storage()
    // All that there is of a private symlink is in its entry.
    if (files && file.leaf.target !== undefined) return
    const { cid } = file.leaf.encrypted ?? file.leaf
    const blocks = openReader(cid)
    try {
      for await (const _ of walk(blocks, [cid], { signal }));
    } catch (cause) {
      signal?.throwIfAborted()
      const code = cause instanceof HashloomError ? cause.code : 'ERR_IO'
      failed(file, new HashloomError(code, `cannot fetch ${quote(file.path)}: ${messageOf(cause)}`, { cause }))
    } finally {
      blocks.close()
    }
  }
  return inParallel(files, fetchOne, options)
}

/** The entries keep their content from collection, so fetching is only reading. */
export async function fetchContent(
  context: StoreContext,
  storage: () => Promise<Storage>,
  options: FetchOptions = {},
): Promise<void> {
  const { history, follow, onError, signal } = options
  const stored = (): AsyncGenerator<Wanted> =>
    history ? written(context.entries({}, { signal })) : current(context, { signal })
  if (!follow) {
    const errors: HashloomError[] = []
    await fetchAll(stored(), storage, (_, error) => errors.length === 0 && errors.push(error), { signal })
    if (errors.length > 0) throw errors[0]
    return
  }

  const ended = new AbortController()
  const until = { signal: ended.signal }
  const changes = context.changes(until)
  const stopListening = onAbort(signal, () => ended.abort(signal!.reason))
  const missing: Wanted[] = []
  const failed = (file: Wanted, error: HashloomError): void => {
    missing.push(file)
    onError?.(error)
  }
  const retry = setInterval(() => fetchAll(missing.splice(0), storage, failed, until).catch(() => {}), RETRY_MS)
  try {
    await fetchAll(stored(), storage, failed, until)
    await fetchAll(written(changes), storage, failed, until)
  } catch (error) {
    if (!hasCode(error, 'ERR_CLOSED')) throw error
  } finally {
    stopListening()
    clearInterval(retry)
    ended.abort()
  }
}
