import { HashloomError } from '@hashloom/interface'
import { checkProtection } from '@hashloom/protection'
import { checkFinished } from '@hashloom/repository'
import type { HashloomNode } from './api/node.ts'
import type { AnyNetwork, NodeOptions } from './api/options.ts'
import type { Base } from './context.ts'
import { addPart, profilePart } from './parts/add.ts'
import { dagPart, pathResolver } from './parts/dag.ts'
import { databasesPart } from './parts/databases.ts'
import type { Host } from './parts/databases-hosting.ts'
import { drivePart } from './parts/drive.ts'
import { joiningPart } from './parts/joining.ts'
import { keepingPart } from './parts/keeping.ts'
import { keysPart } from './parts/keys.ts'
import { mfsPart } from './parts/mfs.ts'
import { namesPart } from './parts/names.ts'
import { networkPart } from './parts/network.ts'
import { announcePart } from './parts/network-announce.ts'
import { pinLoader, pinsPart } from './parts/pins.ts'
import { readPart } from './parts/read.ts'
import { syncPart } from './parts/sync.ts'
import { openStorage } from './storage.ts'

/** Opens a node. With no options it lives in memory and has no network. */
export async function createNode<N extends AnyNetwork = undefined>(
  options: NodeOptions<N> = {},
): Promise<HashloomNode<N>> {
  checkProtection('createNode', options, ['passphrase'])
  const { repository, close: closeStorage } = await openStorage(options)
  const steps: (() => void | Promise<void>)[] = [closeStorage]
  const closing = new AbortController()
  let closed: Promise<void> | undefined

  function close(): Promise<void> {
    closing.abort(new HashloomError('ERR_CLOSED', 'the node is closed'))
    closed ??= runAll(steps.toReversed())
    return closed
  }

  try {
    await checkFinished(repository.datastore)
    const parts = await startParts({
      options,
      repository,
      closing: closing.signal,
      onClose: (step) => void steps.push(step),
    })
    // `N` is the type of what `options.network` starts, or undefined without one.
    return { ...parts, network: parts.network as N, repository, close }
  } catch (error) {
    // The caller needs the reason why the node did not start, not a later one.
    await Promise.allSettled([close()])
    throw error
  }
}

/** Each part is handed only what earlier ones made, so the compiler checks the order. */
async function startParts(base: Base): Promise<Omit<HashloomNode, 'repository' | 'close'>> {
  const keys = await keysPart(base)
  const network = await networkPart({ ...base, ...keys.api })
  const announcing = await announcePart({ ...base, ...network.api })
  const online = { ...base, ...network.api, ...network.shared, ...announcing.shared }
  const names = namesPart({ ...online, ...keys.api })
  const context = {
    ...online,
    resolvePath: pathResolver(names, base.options.denylist),
    loadPins: pinLoader(online),
    profile: await profilePart(base),
  }

  const files = mfsPart(context)
  const keeping = keepingPart(
    context,
    await syncPart(context),
    () => node,
    (): Host | undefined => databases.shared.databases.host(),
  )
  const signing = { ...context, ...keys.api, ...keys.shared, ...keeping.shared }
  const joining = await joiningPart(signing, () => node)
  const databases = databasesPart({ ...signing, ...joining.shared })
  const dag = dagPart(context)
  const node: Omit<HashloomNode, 'repository' | 'close'> = {
    ...keys.api,
    ...network.api,
    ...announcing.api,
    names,
    denylist: base.options.denylist,
    dag,
    ...pinsPart({ ...context, ...databases.shared, dag }),
    files,
    ...addPart({ ...context, files }),
    ...readPart(context),
    ...databases.api,
    ...joining.api,
    ...drivePart({ ...context, ...databases.shared }),
    ...keeping.api,
  }
  await joining.resume()
  await keeping.start()
  return node
}

/** A step that fails does not keep the rest from running. The first failure is thrown at the end. */
async function runAll(steps: readonly (() => void | Promise<void>)[]): Promise<void> {
  const failures: unknown[] = []
  for (const step of steps) {
    try {
      await step()
    } catch (error) {
      failures.push(error)
    }
  }
  if (failures.length > 0) throw failures[0]
}
