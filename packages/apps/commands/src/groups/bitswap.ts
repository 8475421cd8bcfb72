import { formatPeerId } from '@hashloom/keys'
import { type Command, command, type Group } from '../definition.ts'
import { formatSize, lines } from '../text.ts'
import { reprovide } from './routing.ts'
import { libp2pOf } from './swarm-access.ts'

export const bitswapStat: Command = command({
  summary: 'Show what has been exchanged with peers',
  options: {
    verbose: { type: 'boolean', alias: 'v', help: 'List the partners' },
    human: { type: 'boolean', help: 'Print sizes such as 83 MB' },
  },
  network: 'required',
  async run(request) {
    const { bitswap } = await libp2pOf(request)
    const stats = bitswap.stats()
    return {
      Wantlist: bitswap.wantlist().map((cid) => ({ '/': request.formatCid(cid, { exact: true }) })),
      Peers: bitswap.partners().sort(),
      BlocksReceived: stats.blocksReceived,
      DataReceived: stats.bytesReceived,
      DupBlksReceived: stats.duplicateBlocks,
      DupDataReceived: stats.duplicateBytes,
      MessagesReceived: stats.messagesReceived,
      BlocksSent: stats.blocksSent,
      DataSent: stats.bytesSent,
    }
  },
  text(value, { options }) {
    const size = (bytes: number): string | number => (options.human ? formatSize(bytes) : bytes)
    const rows = [
      `blocks received: ${value.BlocksReceived}`,
      `blocks sent: ${value.BlocksSent}`,
      `data received: ${size(value.DataReceived)}`,
      `data sent: ${size(value.DataSent)}`,
      `dup blocks received: ${value.DupBlksReceived}`,
      `dup data received: ${size(value.DupDataReceived)}`,
      `wantlist [${value.Wantlist.length} keys]`,
      ...value.Wantlist.map((link) => `\t${link['/']}`),
      `partners [${value.Peers.length}]`,
      ...(options.verbose ? value.Peers.map((peer) => `\t${peer}`) : []),
    ]
    return `bitswap status\n${lines(rows.map((row) => `\t${row}`))}`
  },
})

export const commands: Group = {
  'bitswap stat': bitswapStat,
  'bitswap reprovide': reprovide,

  'bitswap wantlist': command({
    summary: 'List the blocks that this node is waiting for',
    options: { peer: { type: 'string', alias: 'p', help: 'List what this peer wants from this node' } },
    network: 'required',
    async run(request) {
      const { bitswap, id } = await libp2pOf(request)
      const peer = request.options.peer === undefined ? id : formatPeerId(request.options.peer)
      const wanted = bitswap.wantlist(peer === id ? undefined : peer)
      return { Keys: wanted.map((cid) => ({ '/': request.formatCid(cid, { exact: true }) })) }
    },
    text: ({ Keys }) => lines(Keys.map((link) => link['/']).sort()),
  }),

  'bitswap ledger': command({
    summary: 'Show what has been exchanged with one peer since it connected',
    args: { peer: { help: 'Its id' } },
    network: 'required',
    async run(request) {
      const Peer = formatPeerId(request.args.peer)
      const { bytesSent, bytesReceived, blocksExchanged } = (await libp2pOf(request)).bitswap.ledger(Peer)
      return {
        Peer,
        Value: bytesSent / (bytesReceived + 1),
        Sent: bytesSent,
        Recv: bytesReceived,
        Exchanged: blocksExchanged,
      }
    },
    text: ({ Peer, Value, Sent, Recv, Exchanged }) =>
      `Ledger for ${Peer}\nDebt ratio:\t${Value.toFixed(6)}\nExchanges:\t${Exchanged}\nBytes sent:\t${Sent}\nBytes received:\t${Recv}\n\n`,
  }),
}
