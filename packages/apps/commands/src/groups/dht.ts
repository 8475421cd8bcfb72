import { HashloomError } from '@hashloom/interface'
import { formatPeerId } from '@hashloom/keys'
import { command, type Group } from '../definition.ts'
import { commands as routing } from './routing.ts'
import { EVENT, type QueryEvent, stamped, verbose } from './routing-events.ts'
import { libp2pOf } from './swarm-access.ts'

/** Kubo had these under `dht` before it moved them to `routing`. */
const MOVED = ['findprovs', 'findpeer', 'provide', 'get', 'put']

export const commands: Group = {
  'dht query': command({
    summary: 'Find the peers of the DHT that are closest to an id',
    args: { peerID: { help: 'A peer id', variadic: true } },
    options: { verbose },
    network: 'required',
    async *run(request): AsyncGenerator<QueryEvent> {
      const { inspect } = await libp2pOf(request)
      if (inspect.dhtTables().length === 0) throw new HashloomError('ERR_UNSUPPORTED', 'routing service is not a DHT')
      for (const id of request.args.peerID.map((each) => formatPeerId(each))) {
        for await (const peer of inspect.closestPeers(id, { signal: request.signal })) {
          yield { Extra: '', ID: peer.id, Responses: null, Type: EVENT.finalPeer }
        }
      }
    },
    text: ({ Type, ID }, { options }) => (Type === EVENT.finalPeer ? stamped([ID], options.verbose) : ''),
  }),
  ...Object.fromEntries(MOVED.map((name) => [`dht ${name}`, { ...routing[`routing ${name}`]!, hidden: true }])),
}
