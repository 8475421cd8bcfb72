import { HashloomError, messageOf } from '@hashloom/interface'
import { untilAborted } from '@hashloom/tasks'
import { createTunnels, type Listener, type Tunnels } from '@hashloom/tunnels'
import type { CommandContext } from '../context.ts'
import { command, type Group, heading } from '../definition.ts'
import { escapeControls, table } from '../text.ts'
import { libp2pOf, orNull } from './swarm-access.ts'

const PROTOCOL = { help: 'The name of the service, such as /x/ssh' } as const
const HEADERS = { headers: { type: 'boolean', alias: 'v', help: 'Print a heading' } } as const
const OPENING = {
  'allow-custom-protocol': { type: 'boolean', help: 'Allow a name that does not start with /x/' },
  foreground: { type: 'boolean', alias: 'f', help: 'Wait, and close the listener when this command ends' },
} as const

interface Waiting {
  readonly Status: 'active' | 'closing'
  readonly Protocol: string
  readonly Address: string
}

async function tunnelsOf(context: CommandContext): Promise<Tunnels> {
  const { config, log, activity } = context
  if (config.get('Experimental.Libp2pStreamMounting') !== true) {
    const advice = "run 'hashloom config --json Experimental.Libp2pStreamMounting true'"
    throw new HashloomError('ERR_UNSUPPORTED', `libp2p stream mounting not enabled; ${advice}`)
  }
  const network = await libp2pOf(context)
  if (activity.tunnels === undefined) {
    const tunnels = createTunnels(network, {
      onError: (error, { from, to }) =>
        log.write('network', 'warn', `tunnel from ${from} to ${to}: ${messageOf(error)}`),
    })
    // The network is gone by then, so a failure to stop serving a protocol no longer matters.
    network.libp2p.addEventListener('stop', () => void Promise.allSettled([tunnels.close()]), { once: true })
    activity.tunnels = tunnels
  }
  return activity.tunnels
}

function checkProtocol(protocol: string, allowCustom: boolean | undefined): void {
  if (!allowCustom && !protocol.startsWith('/x/')) {
    throw new HashloomError('ERR_INVALID', "protocol name must be within '/x/' namespace")
  }
  if (!/^[^\p{Cc}]{1,255}$/u.test(protocol)) {
    throw new HashloomError('ERR_INVALID', 'a protocol name has 1 to 255 characters, and no control character')
  }
}

async function* whileOpen(listener: Listener, Address: string, signal: AbortSignal): AsyncGenerator<Waiting> {
  try {
    yield { Status: 'active', Protocol: listener.protocol, Address }
    await untilAborted(listener.closed, signal)
    yield { Status: 'closing', Protocol: listener.protocol, Address }
  } finally {
    await listener.close()
  }
}

function rowsText(rows: readonly string[][], heading: string[] | undefined | false): string {
  return table([...(heading && rows.length > 0 ? [heading] : []), ...rows.map((row) => row.map(escapeControls))])
}

export const commands: Group = {
  'p2p forward': command({
    summary: 'Carry the connections to a local port to a service on a peer',
    description: '  hashloom p2p forward /x/ssh /ip4/127.0.0.1/tcp/2222 /p2p/PEER',
    args: {
      protocol: PROTOCOL,
      'listen-address': { help: 'Such as /ip4/127.0.0.1/tcp/2222' },
      'target-address': { help: "The peer's address, or /p2p/ and its id" },
    },
    options: OPENING,
    network: 'required',
    async *run(request) {
      const { args, options, signal } = request
      const tunnels = await tunnelsOf(request)
      checkProtocol(args.protocol, options['allow-custom-protocol'])
      const listener = await tunnels.forward(args.protocol, args['listen-address'], args['target-address'])
      if (options.foreground) yield* whileOpen(listener, listener.from, signal)
    },
    text: ({ Status, Protocol, Address }) =>
      Status === 'active'
        ? `Forwarding ${Protocol} to ${Address}, waiting for interrupt...\n`
        : `Received interrupt, removing forwarder for ${Protocol}\n`,
  }),

  'p2p listen': command({
    summary: 'Let peers reach a TCP service through this node',
    description: `Any peer that can connect to this node can use the service, which sees the connection come from this machine.

  hashloom p2p listen /x/ssh /ip4/127.0.0.1/tcp/22`,
    args: { protocol: PROTOCOL, 'target-address': { help: 'Such as /ip4/127.0.0.1/tcp/22' } },
    options: {
      ...OPENING,
      'report-peer-id': { type: 'boolean', alias: 'r', help: "Send the peer's id and a newline to the service first" },
    },
    network: 'required',
    async *run(request) {
      const { args, options, signal } = request
      const tunnels = await tunnelsOf(request)
      checkProtocol(args.protocol, options['allow-custom-protocol'])
      const reportPeer = options['report-peer-id']
      const listener = await tunnels.listen(args.protocol, args['target-address'], { reportPeer })
      if (options.foreground) yield* whileOpen(listener, listener.to, signal)
    },
    text: ({ Status, Protocol, Address }) =>
      Status === 'active'
        ? `Listening on ${Protocol}, forwarding to ${Address}, waiting for interrupt...\n`
        : `Received interrupt, removing listener for ${Protocol}\n`,
  }),

  'p2p ls': command({
    summary: 'List the listeners',
    options: HEADERS,
    network: 'required',
    async run(request) {
      const listeners = (await tunnelsOf(request)).listeners()
      const rows = listeners.map(({ protocol, from, to }) => ({
        Protocol: protocol,
        ListenAddress: from,
        TargetAddress: to,
      }))
      return { Listeners: orNull(rows) }
    },
    text: ({ Listeners }, { options }) =>
      rowsText(
        (Listeners ?? []).map(Object.values),
        options.headers && ['Protocol', 'Listen Address', 'Target Address'],
      ),
  }),

  'p2p close': command({
    summary: 'Close listeners; their open connections go on',
    options: {
      all: { type: 'boolean', alias: 'a', help: 'All of them' },
      protocol: { type: 'string', alias: 'p', help: 'Those with this name' },
      'listen-address': { type: 'string', alias: 'l', help: 'Those that listen here' },
      'target-address': { type: 'string', alias: 't', help: 'Those with this target' },
    },
    network: 'required',
    async run(request) {
      const { all, protocol, 'listen-address': from, 'target-address': to } = request.options
      const matching = (await tunnelsOf(request)).listeners({ protocol, from, to })
      const selects = (protocol ?? from ?? to) !== undefined
      if (!all && !selects) throw new HashloomError('ERR_INVALID', 'no matching options given')
      if (all && selects) throw new HashloomError('ERR_INVALID', "can't combine --all with other matching options")
      await Promise.all(matching.map((listener) => listener.close()))
      return matching.length
    },
    text: (count) => `Closed ${count} stream(s)\n`,
  }),

  'p2p stream': heading('List and break off the connections that are being carried'),

  'p2p stream ls': command({
    summary: 'List the connections',
    options: HEADERS,
    network: 'required',
    async run(request) {
      const rows = (await tunnelsOf(request)).connections().map(({ id, protocol, from, to }) => ({
        HandlerID: String(id),
        Protocol: protocol,
        OriginAddress: from,
        TargetAddress: to,
      }))
      return { Streams: orNull(rows) }
    },
    text: ({ Streams }, { options }) =>
      rowsText((Streams ?? []).map(Object.values), options.headers && ['ID', 'Protocol', 'Origin', 'Target']),
  }),

  'p2p stream close': command({
    summary: 'Break off a connection',
    args: { id: { help: "As 'p2p stream ls' gives it", optional: true } },
    options: { all: { type: 'boolean', alias: 'a', help: 'All of them' } },
    network: 'required',
    async run(request) {
      const { args, options } = request
      const tunnels = await tunnelsOf(request)
      if (!options.all && !/^\d+$/.test(args.id ?? '')) {
        const problem =
          args.id === undefined ? 'no id specified' : `${JSON.stringify(args.id)} is not the id of a stream`
        throw new HashloomError('ERR_INVALID', problem)
      }
      for (const each of tunnels.connections()) if (options.all || each.id === Number(args.id)) each.abort()
    },
  }),
}
