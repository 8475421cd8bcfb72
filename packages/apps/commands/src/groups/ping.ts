import { setTimeout as sleep } from 'node:timers/promises'
import { HashloomError, messageOf } from '@hashloom/interface'
import { command, type Group } from '../definition.ts'
import { libp2pOf, reach } from './swarm-access.ts'

export const commands: Group = {
  ping: command({
    summary: 'Measure the round trip to a peer',
    args: { peer: { help: 'Its id or address', stdin: true } },
    options: { count: { type: 'integer', alias: 'n', default: 10, help: 'How many pings to send, a second apart' } },
    network: 'required',
    async *run(request) {
      const { args, options, signal } = request
      const network = await libp2pOf(request)
      if (options.count <= 0) {
        throw new HashloomError('ERR_INVALID', `ping count must be greater than 0, was ${options.count}`)
      }
      if (args.peer.split('/').at(-1) === network.id) throw new HashloomError('ERR_INVALID', "error: can't ping self")
      const peer = await reach(network, args.peer, signal)
      yield { Success: true, Time: 0, Text: `PING ${peer}.` }

      const times: number[] = []
      for (let sent = 0; sent < options.count; sent++) {
        if (sent > 0) await sleep(1000, undefined, { signal })
        try {
          times.push(await network.inspect.ping(await reach(network, args.peer, signal), { signal }))
        } catch (error) {
          signal.throwIfAborted()
          yield { Success: false, Time: 0, Text: `Ping error: ${messageOf(error)}` }
          continue
        }
        yield { Success: true, Time: Math.round(times.at(-1)! * 1e6), Text: '' }
      }
      if (times.length === 0) throw new HashloomError('ERR_UNREACHABLE', 'ping failed')
      const average = times.reduce((sum, time) => sum + time) / times.length
      yield { Success: true, Time: 0, Text: `Average latency: ${average.toFixed(2)}ms` }
    },
    text: ({ Time, Text }) => `${Text || `Pong received: time=${(Time / 1e6).toFixed(2)} ms`}\n`,
  }),
}
