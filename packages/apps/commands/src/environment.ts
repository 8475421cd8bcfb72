import type { DenylistFolders } from '@hashloom/denylist/node'
import type { Durability, NetworkFactory, Repository } from '@hashloom/interface'
import type { HashloomNode } from '@hashloom/node'
import { Activity } from './activity.ts'
import { fileConfig } from './config/file.ts'
import type { Environment } from './context.ts'
import { Log } from './log.ts'
import type { NetworkFlags } from './setup/network.ts'

export interface EnvironmentOptions {
  readonly directory: string
  /** In place of the file `config` in the directory. */
  readonly configFile?: string | undefined
  readonly durability?: Durability | undefined
  /** Omit it for a node with no network. */
  readonly network?: NetworkFlags | undefined
  /** The network gets a key of its own, since peers cannot tell apart two processes that have the same one. */
  readonly anonymous?: boolean | undefined
  /** Called when the node has been opened. */
  readonly onOpen?: (() => void) | undefined
  readonly shutdown?: (() => void) | undefined
}

export interface OpenEnvironment extends Environment {
  /** Closes the node, if it was opened. */
  close(): Promise<void>
}

/** The environment of a repository on disk. Nothing is read or made until a command asks for it. */
export function openEnvironment(options: EnvironmentOptions): OpenEnvironment {
  const { directory, configFile = `${directory}/config`, durability, network, shutdown } = options
  const config = fileConfig(configFile)
  const log = new Log()
  const activity = new Activity()
  let main: Promise<HashloomNode> | undefined
  let offlineTwin: Promise<HashloomNode> | undefined
  let repository: Repository | undefined
  let denylist: DenylistFolders | undefined

  async function open(): Promise<HashloomNode> {
    const { createNode } = await import('@hashloom/node')
    const { nodeOptions } = await import('./setup/node.ts')
    const networking = network && (await (await import('./setup/network.ts')).networkOptions(config, network, log))
    const { isShared, openRepository } = await import('./setup/repository.ts')
    const ownKey = async (): Promise<Uint8Array> =>
      (await import('./setup/postgres.ts')).ownPeerKey(directory, freshKey)
    const factory = withKey(networking?.network, options.anonymous ? freshKey : isShared(config) ? ownKey : undefined)
    // Only a daemon can be shut down, and a command with a network of its own serves nobody.
    const keeping = shutdown && (await import('./setup/databases.ts')).keeperOptions(config)
    const settings = { ...nodeOptions(config, log), ...networking, ...keeping, network: factory }
    denylist = await (await import('./setup/denylists.ts')).openFolders(directory, log, shutdown !== undefined)
    repository = await openRepository({ config, log, activity }, { directory, durability })
    const node: HashloomNode = await createNode({ ...settings, repository, denylist })
    options.onOpen?.()
    return node
  }

  async function openTwin(): Promise<HashloomNode> {
    const { createNode } = await import('@hashloom/node')
    const { nodeOptions } = await import('./setup/node.ts')
    return createNode({ ...nodeOptions(config, log), repository, denylist })
  }

  return {
    directory,
    config,
    log,
    activity,
    shutdown,
    online: network !== undefined,
    node({ offline = false } = {}) {
      main ??= open()
      if (!offline || network === undefined) return main
      offlineTwin ??= main.then(openTwin)
      return offlineTwin
    },
    async close() {
      // A node that failed to open has told the command that asked for it.
      const [twin, node] = await Promise.all([offlineTwin, main].map((each) => each?.catch(() => undefined)))
      denylist?.close()
      try {
        await twin?.close()
      } finally {
        await Promise.resolve(node?.close()).finally(() => repository?.close())
      }
    },
  }
}

async function freshKey(): Promise<Uint8Array> {
  const { exportKey, generateKey } = await import('@hashloom/keys')
  return exportKey(await generateKey())
}

function withKey(
  factory: NetworkFactory | undefined,
  privateKey: typeof freshKey | undefined,
): NetworkFactory | undefined {
  if (factory === undefined || privateKey === undefined) return factory
  return { start: (context, options) => factory.start({ ...context, privateKey }, options) }
}
