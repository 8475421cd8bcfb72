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
  let main: Promise<HashloomNode> | undefined
  let offlineTwin: Promise<HashloomNode> | undefined
  /** Set if the repository was opened here, and not by the node. */
  let withFilestore: Repository | undefined

  async function open(): Promise<HashloomNode> {
    const { createNode } = await import('@hashloom/node')
    const { nodeOptions } = await import('./setup/node.ts')
    const networking = network && (await (await import('./setup/network.ts')).networkOptions(config, network, log))
    const factory = options.anonymous && networking?.network ? withFreshKey(networking.network) : networking?.network
    // Only a daemon can be shut down, and a command with a network of its own serves nobody.
    const keeping = shutdown && (await import('./setup/databases.ts')).keeperOptions(config)
    const settings = { ...nodeOptions(config, log), ...networking, ...keeping, network: factory }
    withFilestore = await (await import('./setup/filestore.ts')).openWithFilestore(config, directory, durability)
    return createNode({ ...settings, ...(withFilestore ? { repository: withFilestore } : { directory, durability }) })
  }

  async function openTwin({ repository }: HashloomNode): Promise<HashloomNode> {
    const { createNode } = await import('@hashloom/node')
    const { nodeOptions } = await import('./setup/node.ts')
    return createNode({ ...nodeOptions(config, log), repository })
  }

  return {
    directory,
    config,
    log,
    activity: new Activity(),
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
      try {
        await twin?.close()
      } finally {
        await Promise.resolve(node?.close()).finally(() => withFilestore?.close())
      }
    },
  }
}

function withFreshKey(factory: NetworkFactory): NetworkFactory {
  async function privateKey(): Promise<Uint8Array> {
    const { exportKey, generateKey } = await import('@hashloom/keys')
    return exportKey(await generateKey())
  }
  return { start: (context, options) => factory.start({ ...context, privateKey }, options) }
}
