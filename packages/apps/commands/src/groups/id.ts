import { formatPeerId } from '@hashloom/keys'
import type { PeerDetails } from '@hashloom/libp2p'
import type { CommandContext } from '../context.ts'
import { command, type Group } from '../definition.ts'
import { escapeControls } from '../text.ts'
import { VERSION } from '../version.ts'
import { type IdValue, idValue, isLibp2p, libp2pOf } from './swarm-access.ts'

export const commands: Group = {
  id: command({
    summary: 'Show who this node is, or a peer',
    description: `A format may hold <id>, <aver>, <pubkey>, <addrs>, <protocols>, \\n and \\t.

  hashloom id -f '<addrs>\\n'`,
    args: { peerid: { help: 'The peer to ask about', optional: true } },
    options: {
      format: { type: 'string', alias: 'f', help: 'What to print' },
      'peerid-base': { type: 'string', default: 'b58mh', help: 'How the id is written: b58mh, or a multibase' },
    },
    network: 'optional',
    async run(request): Promise<IdValue> {
      const details = await describe(request, request.args.peerid)
      return { ...idValue(details), ID: formatPeerId(details.id, request.options['peerid-base']) }
    },
    text(value, { options: { format } }) {
      if (format === undefined) return `${JSON.stringify(value, null, '\t')}\n`
      const list = (items: readonly string[] | null): string => (items ?? []).map(escapeControls).join('\n')
      const fields: Record<string, string> = {
        '<id>': value.ID,
        '<aver>': escapeControls(value.AgentVersion),
        '<pubkey>': value.PublicKey,
        '<addrs>': list(value.Addresses),
        '<protocols>': list(value.Protocols),
        '\\n': '\n',
        '\\t': '\t',
      }
      return format.replace(/<\w+>|\\[nt]/g, (name) => fields[name] ?? name)
    },
  }),
}

async function describe(request: CommandContext, wanted: string | undefined): Promise<PeerDetails> {
  const { signal } = request
  const { keys, network } = await request.node()
  const self = await keys.info('self')
  const own = isLibp2p(network) ? network.id : self.id
  const id = wanted === undefined ? own : formatPeerId(wanted)
  if (id !== own) {
    const online = await libp2pOf(request)
    await online.connect(`/p2p/${id}`, { signal })
    return online.inspect.peer(id, { signal, wait: true })
  }
  const agent = `hashloom/${VERSION}`
  if (isLibp2p(network)) return { ...(await network.inspect.peer(id, { signal })), agent }
  return { id, agent, publicKey: self.publicKey.toProtobuf(), addresses: [], protocols: [] }
}
