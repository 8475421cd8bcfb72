import { resolve } from 'node:path'
import { command, fullDisk, type Group } from '@hashloom/commands/internal'
import { HashloomError } from '@hashloom/interface'
import { repositorySettings } from '../settings.ts'

export const commands: Group = {
  daemon: command({
    summary: 'Run the node with its network, RPC server and gateway',
    description: `While it runs, commands that need the network use it. The others work on the repository beside it.
SIGINT, SIGTERM and 'hashloom shutdown' stop it.

It listens on loopback and dials nobody, unless the options or the configuration say otherwise. Whoever can call RPC
controls the node, so any other address needs API.Authorizations.`,
    options: {
      api: { type: 'string', help: 'Where RPC listens, as HOST:PORT or a multiaddr, in place of Addresses.API' },
      gateway: { type: 'string', help: 'Where the gateway listens, in place of Addresses.Gateway; "" for none' },
      pinning: { type: 'string', help: 'Where the Pinning Service API listens, in place of Addresses.Pinning' },
      'log-format': {
        type: 'string',
        help: '"json" logs lines of JSON, with gateway requests and collections; or "text"',
      },
      listen: { type: 'strings', help: 'A multiaddr for peers, in place of Addresses.Swarm; may be repeated' },
      network: { type: 'string', help: '"public" joins the public IPFS network; "local", the default, does not' },
      routing: { type: 'string', help: 'In place of Routing.Type' },
      relay: {
        type: 'boolean',
        help: 'Relay for others and answer STUN; without --listen, also listen for WebSockets on port 4002',
      },
      keep: { type: 'strings', help: 'The address of a database or drive to keep, with its files; may be repeated' },
      'allow-unauthorized-api': { type: 'boolean', help: 'Let RPC listen beyond loopback with no authorisations' },
      'enable-gc': { type: 'boolean', help: 'Collect garbage every Datastore.GCPeriod, by default 1h' },
      init: { type: 'boolean', help: 'Create the repository if there is none, as is done anyway' },
      'init-profile': { type: 'strings', delimiter: ',', help: "Profiles for a new repository, as in 'hashloom init'" },
      'init-config': { type: 'string', help: 'A file with the configuration that a new repository starts from' },
      migrate: { type: 'boolean', help: 'There is one repository format, so nothing needs migrating' },
      'enable-pubsub-experiment': { type: 'boolean', help: "With false, the 'pubsub' commands are refused" },
      'enable-namesys-pubsub': { type: 'boolean', help: '', refused: 'set Ipns.UsePubsub in the configuration' },
      'disable-transport-encryption': {
        type: 'boolean',
        help: '',
        refused: 'connections to peers are always encrypted',
      },
      'unrestricted-api': {
        type: 'boolean',
        help: '',
        refused: "a page served from RPC's origin could control the node; use the gateway",
      },
      mount: { type: 'boolean', help: 'Mount through FUSE: on the paths below, or with none on /ipfs, /ipns and /mfs' },
      'mount-ipfs': { type: 'string', help: 'Where to mount /ipfs' },
      'mount-ipns': { type: 'string', help: 'Where to mount /ipns' },
      'mount-mfs': { type: 'string', help: 'Where to mount MFS' },
    },
    cliOnly: true,
    run() {},
    async cli({ options, terminal, signal, registry }) {
      const { network = 'local', listen, routing, relay } = options
      const { offline, debug } = options as { offline?: boolean; debug?: boolean }
      if (network !== 'local' && network !== 'public') {
        throw new HashloomError('ERR_INVALID', `option "network" takes local or public, not ${JSON.stringify(network)}`)
      }
      if (offline && (network === 'public' || routing !== undefined || relay)) {
        throw new HashloomError('ERR_INVALID', '--offline cannot be used with --network=public, --routing or --relay')
      }
      const format = options['log-format'] ?? 'text'
      if (format !== 'text' && format !== 'json') {
        throw new HashloomError('ERR_INVALID', `option "log-format" takes text or json, not ${JSON.stringify(format)}`)
      }
      const misnamed = options.keep?.find((address) => !/^\/orbitdb\/\w+$/.test(address))
      if (misnamed !== undefined) {
        throw new HashloomError('ERR_INVALID', `option "keep" takes /orbitdb/<hash>, not ${JSON.stringify(misnamed)}`)
      }
      const [IPFS, IPNS, MFS] = [options['mount-ipfs'], options['mount-ipns'], options['mount-mfs']].map(
        (path) => path && resolve(path),
      )
      const { runDaemon } = await import('./run.ts')
      const repository = repositorySettings(options)
      await runDaemon({
        repository,
        init: { profiles: options['init-profile'], configFile: options['init-config'] },
        pubsubCommands: options['enable-pubsub-experiment'] !== false,
        network: offline ? undefined : { listen, routing, relay, public: network === 'public' },
        keep: options.keep,
        mount: options.mount || IPFS || IPNS || MFS ? { IPFS, IPNS, MFS } : undefined,
        api: options.api,
        gateway: options.gateway,
        pinning: options.pinning,
        jsonLog: format === 'json',
        allowUnauthorized: options['allow-unauthorized-api'] === true,
        collect: options['enable-gc'] === true,
        debug: debug === true,
        registry,
        terminal,
        signal,
      }).catch((error: unknown) => {
        throw fullDisk(repository.directory, error) ?? error
      })
    },
  }),
}
