import { parseCid } from '@hashloom/dag/paths'
import { HashloomError, messageOf } from '@hashloom/interface'
import type { PinningService, RemotePin, RemoteQuery, RemoteStatus } from '@hashloom/pins'
import { withSignal } from '@hashloom/tasks'
import { type Config, type ConfigTree, isTree, setValueAt, valueAt } from '../config/config.ts'
import { command, type Group, heading, type OptionsOf } from '../definition.ts'
import { escapeName, table } from '../text.ts'
import { blockAt } from './dag-paths.ts'

const SECTION = 'Pinning.RemoteServices'

type Services = Record<string, { API?: { Endpoint?: string; Key?: string } }>

interface ServiceOutput {
  Service: string
  ApiEndpoint: string
  Stat?: { Status: 'valid' | 'invalid'; PinCount?: Record<'Queued' | 'Pinning' | 'Pinned' | 'Failed', number> }
}

const SERVICE = { type: 'string', help: 'The name of the service (required)' } as const
const QUERY = {
  service: SERVICE,
  name: { type: 'string', help: 'Only pins with exactly this name' },
  cid: { type: 'strings', delimiter: ',', help: 'Only pins of these CIDs' },
  status: { type: 'strings', delimiter: ',', default: ['pinned'], help: 'Any of queued, pinning, pinned and failed' },
} as const

function servicesIn(tree: ConfigTree): Map<string, Services[string]> {
  const services = valueAt(tree, SECTION)
  return new Map(isTree(services) ? Object.entries(services as Services) : [])
}

async function openService(config: Config, name: string | undefined): Promise<PinningService> {
  if (!name) throw new HashloomError('ERR_INVALID', 'a service name must be passed')
  const api = servicesIn(config.read()).get(name)?.API
  if (api === undefined) throw new HashloomError('ERR_NOT_FOUND', `service not known: ${JSON.stringify(name)}`)
  const { pinningService } = await import('@hashloom/pins')
  return pinningService({ endpoint: api.Endpoint ?? '', key: api.Key ?? '' })
}

function queryOf({ name, cid = [], status }: OptionsOf<typeof QUERY>, signal: AbortSignal): RemoteQuery {
  const split = (values: readonly string[]): string[] => values.flatMap((value) => value.split(','))
  return { name, cids: split(cid).map((text) => parseCid(text)), statuses: split(status) as RemoteStatus[], signal }
}

const outputOf = ({ status, cid, name }: RemotePin) => ({ Status: status, Cid: cid, Name: name })

export const remoteCommands: Group = {
  'pin remote': heading('Pin content on services that speak the IPFS Pinning Service API'),
  'pin remote service': heading('Edit the list of pinning services'),

  'pin remote add': command({
    summary: 'Ask a service to pin content',
    description: `The service fetches the content from peers, so run a daemon if only this node has it.
If it already has a request for the same CID and name, that one is waited for.`,
    args: { 'ipfs-path': { help: 'A CID or a path' } },
    options: {
      service: SERVICE,
      name: { type: 'string', help: 'A name for the pin' },
      background: { type: 'boolean', default: false, help: 'Return once the request is queued' },
    },
    network: 'optional',
    async run({ args, options, node, config, signal, log }) {
      const service = await openService(config, options.service)
      const local = await node()
      const cid = await blockAt(local, args['ipfs-path'], { signal })
      const { network } = local
      const origins = (await local.repository.blocks.has(cid, { signal })) ? network?.addresses : undefined
      const pin = await service.add(cid, { name: options.name, origins, reuse: true, signal })
      // Dialling the service only speeds it up, and helps a node that cannot be dialled.
      const dial = (address: string): Promise<unknown> | undefined =>
        network &&
        withSignal({ signal, timeout: 10_000 }, (signal) => network.connect(address, { signal })).catch((error) =>
          log.write('network', 'info', `cannot reach the delegate ${address}: ${messageOf(error)}`),
        )
      await Promise.all(pin.delegates.slice(0, 20).map(dial))
      return outputOf(options.background ? pin : await service.wait(pin, { signal }))
    },
    text: ({ Cid, Name, Status }) =>
      table([
        ['CID:', escapeName(Cid)],
        ['Name:', escapeName(Name)],
        ['Status:', Status],
      ]),
  }),

  'pin remote ls': command({
    summary: 'List the pins on a service',
    options: QUERY,
    async *run({ options, config, signal }) {
      for await (const pin of (await openService(config, options.service)).ls(queryOf(options, signal)))
        yield outputOf(pin)
    },
    text: ({ Cid, Status, Name }) => `${escapeName(Cid)}\t${Status}\t${escapeName(Name)}\n`,
  }),

  'pin remote rm': command({
    summary: 'Remove the matching pins from a service',
    options: { ...QUERY, force: { type: 'boolean', default: false, help: 'Allow more than one pin to match' } },
    async run({ options, config, signal }) {
      const service = await openService(config, options.service)
      const ids: string[] = []
      for await (const { id } of service.ls(queryOf(options, signal))) ids.push(id)
      if (ids.length > 1 && !options.force) {
        throw new HashloomError('ERR_INVALID', 'multiple remote pins are matching this query, add --force to confirm')
      }
      for (const id of ids) await service.rm(id, { signal })
    },
  }),

  'pin remote service add': command({
    summary: 'Add a pinning service',
    args: {
      service: { help: 'A name for it' },
      endpoint: { help: 'Its URL, without /pins' },
      key: { help: 'Its access token, which is kept in the configuration' },
    },
    async run({ args, config }) {
      const { pinningEndpoint } = await import('@hashloom/pins')
      const API = { Endpoint: pinningEndpoint(args.endpoint), Key: args.key }
      await config.update((tree) => {
        const services = servicesIn(tree)
        if (services.has(args.service)) throw new HashloomError('ERR_EXISTS', 'service already present')
        setValueAt(tree, SECTION, Object.fromEntries(services.set(args.service, { API })))
        return tree
      })
    },
  }),

  'pin remote service rm': command({
    summary: 'Forget a pinning service; its pins stay there',
    args: { service: { help: 'Its name' } },
    run: ({ args, config }) =>
      config.update((tree) => {
        setValueAt(tree, SECTION, Object.fromEntries([...servicesIn(tree)].filter(([name]) => name !== args.service)))
        return tree
      }),
  }),

  'pin remote service ls': command({
    summary: 'List the pinning services',
    options: {
      stat: { type: 'boolean', default: false, help: 'Ask each for its queued/pinning/pinned/failed counts' },
    },
    async run({ options, config, signal, log }) {
      async function statOf(name: string): Promise<ServiceOutput['Stat']> {
        try {
          const service = await openService(config, name)
          const count = (status: RemoteStatus): Promise<number> => service.count(status, { signal })
          const [Queued, Pinning, Pinned, Failed] = await Promise.all([
            count('queued'),
            count('pinning'),
            count('pinned'),
            count('failed'),
          ])
          return { Status: 'valid', PinCount: { Queued, Pinning, Pinned, Failed } }
        } catch (error) {
          signal.throwIfAborted()
          log.write('network', 'warn', messageOf(error))
          return { Status: 'invalid' }
        }
      }
      const services = [...servicesIn(config.read())].sort(([a], [b]) => (a < b ? -1 : 1))
      const describe = async ([Service, { API }]: (typeof services)[number]): Promise<ServiceOutput> => ({
        Service,
        ApiEndpoint: API?.Endpoint ?? '',
        ...(options.stat && { Stat: await statOf(Service) }),
      })
      return { RemoteServices: await Promise.all(services.map(describe)) }
    },
    text: ({ RemoteServices }) =>
      table(
        RemoteServices.map(({ Service, ApiEndpoint, Stat }) => [
          escapeName(Service),
          ApiEndpoint,
          ...(Stat ? [Stat.PinCount ? Object.values(Stat.PinCount).join('/') : 'invalid'] : []),
        ]),
      ),
  }),
}
