import { HashloomError } from '@hashloom/interface'
import type { Config } from '../config/config.ts'
import { setValueAt, valueAt } from '../config/config.ts'
import { command, type Group } from '../definition.ts'
import { lines } from '../text.ts'

interface Peers {
  readonly Peers: readonly string[]
}

const peer = { help: 'Addresses, each ending in /p2p/<id>', variadic: true, optional: true } as const
const each =
  (verb: string) =>
  ({ Peers }: Peers): string =>
    lines(Peers.toSorted().map((address) => `${verb}${address}`))

async function check(addresses: readonly string[]): Promise<void> {
  const { namedPeer } = await import('@hashloom/libp2p/peers')
  for (const address of addresses) {
    try {
      if (address !== 'auto') namedPeer(address)
    } catch (cause) {
      throw new HashloomError('ERR_INVALID', `invalid bootstrap address: ${address}`, { cause })
    }
  }
}

/** Resolves to the list as it was. */
async function change(config: Config, next: (present: string[]) => string[]): Promise<string[]> {
  let present: string[] = []
  await config.update((tree) => {
    present = (valueAt(tree, 'Bootstrap') ?? []) as string[]
    setValueAt(tree, 'Bootstrap', next(present))
    return undefined
  })
  return present
}

async function add(config: Config, given: readonly string[]): Promise<Peers> {
  // "auto" stands for the public bootstrap peers, which are dialled only under --network=public.
  const added = [...new Set(given.map((address) => (address === 'default' ? 'auto' : address)))]
  if (added.length === 0) throw new HashloomError('ERR_INVALID', 'no bootstrap peers to add')
  await check(added)
  await change(config, (present) => [...new Set([...added, ...present])])
  return { Peers: added }
}

const removeAll = async (config: Config): Promise<Peers> => ({ Peers: await change(config, () => []) })

const list = command({
  summary: 'List the peers that a daemon dials while it has few others',
  description: '"auto", or an empty list, stands for the public bootstrap peers. Only --network=public dials those.',
  options: { 'expand-auto': { type: 'boolean', help: 'Print the public peers in place of "auto"' } },
  async run({ config, options }): Promise<Peers> {
    const listed = config.get<string[]>('Bootstrap') ?? []
    if (!options['expand-auto']) return { Peers: listed }
    const { PUBLIC_NETWORK } = await import('@hashloom/libp2p/peers')
    return { Peers: listed.flatMap((address) => (address === 'auto' ? PUBLIC_NETWORK.bootstrap : address)) }
  },
  text: each(''),
})

export const commands: Group = {
  bootstrap: list,
  'bootstrap list': list,

  'bootstrap add': command({
    summary: 'Add peers to the list',
    args: { peer },
    options: { default: { type: 'boolean', help: 'Add "auto"' } },
    run: ({ config, args, options }) => add(config, options.default ? ['auto'] : args.peer),
    text: each('added '),
  }),

  'bootstrap add default': command({
    summary: 'Add "auto", which stands for the public bootstrap peers',
    run: ({ config }) => add(config, ['auto']),
    text: each('added '),
  }),

  'bootstrap rm': command({
    summary: 'Remove peers from the list',
    description: '/p2p/<id> removes every address of that peer.',
    args: { peer },
    options: { all: { type: 'boolean', help: 'Remove all' } },
    async run({ config, args, options }): Promise<Peers> {
      if (options.all) return removeAll(config)
      await check(args.peer)
      const named = (address: string): boolean =>
        args.peer.some((given) => given === address || (given.startsWith('/p2p/') && address.endsWith(given)))
      return { Peers: (await change(config, (present) => present.filter((address) => !named(address)))).filter(named) }
    },
    text: each('removed '),
  }),

  'bootstrap rm all': command({
    summary: 'Empty the list',
    run: ({ config }) => removeAll(config),
    text: each('removed '),
  }),
}
