import type { Fetched } from '@hashloom/node'
import type { Terminal } from '../context.ts'
import { type Command, command, type Group } from '../definition.ts'
import { escapeName, lines, table } from '../text.ts'
import { daemonPlaces, handOn, PEER_OPTION, pick, warnIfUnsent, withMembers } from './db/sharing.ts'

async function showFetched(request: {
  readonly terminal: Terminal
  run(): AsyncIterable<Fetched>
  show(value: Fetched): Promise<void>
}): Promise<void> {
  for await (const fetched of request.run()) {
    await request.show(fetched)
    if (fetched.problem === undefined) continue
    request.terminal.warn(
      `hashloom: ${fetched.problem}; a daemon goes on asking, and so does 'hashloom device fetch'\n`,
    )
  }
}

/** The texts hold private keys, so RPC carries none of them. */
function becomeCommand(verb: 'accept' | 'recover', summary: string, source: string): Command {
  return command({
    summary,
    description: `It prints the addresses of the databases that it has fetched. The present identity is kept, and 'hashloom key identity
restore' brings it back. A daemon that is running takes the new one when it is started again.`,
    args: {
      text: {
        help: `What '${source}' printed. Prefer standard input: other users can see an argument`,
        stdin: true,
        variadic: true,
      },
    },
    options: {
      force: { type: 'boolean', help: 'Also if this repository is a member of databases under its present identity' },
      ...PEER_OPTION,
    },
    network: 'own',
    cliOnly: true,
    run: async ({ args, options, node, signal }) =>
      (await node()).devices[verb](args.text.join('\n'), { peers: options.peer, force: options.force, signal }),
    text: ({ databases }) => lines(databases),
    cli: showFetched,
  })
}

export const commands: Group = {
  'device link': command({
    summary: 'Print the text that makes another machine a device of yours',
    description: `The device is added to all your databases with members, and to those that you make or join later. The text holds its
private key, so carry it over privately and use it once.

  hashloom device link --name=phone`,
    options: { name: { type: 'string', help: "What 'device list' is to call it" }, ...PEER_OPTION },
    cliOnly: true,
    async run(request) {
      const peers = [...(request.options.peer ?? []), ...(await daemonPlaces(request))]
      return {
        text: await (await request.node()).devices.link({ name: request.options.name, peers, signal: request.signal }),
      }
    },
    text: ({ text }) => `${text}\n`,
  }),

  'device accept': becomeCommand('accept', 'Become a device of the person who made a link', 'device link'),

  'device recovery': command({
    summary: 'Print the text that restores you if you lose every device',
    description: `It holds your root key and the addresses of your keepers. Whoever has it is you, for good: keep it offline.`,
    options: PEER_OPTION,
    cliOnly: true,
    run: async ({ options, node }) => ({ text: await (await node()).devices.recoveryText({ peers: options.peer }) }),
    text: ({ text }) => `${text}\n`,
  }),

  'device recover': becomeCommand(
    'recover',
    'Restore a person, and their databases, from a recovery text',
    'device recovery',
  ),

  'device fetch': command({
    summary: 'Fetch those of your databases that are not here yet',
    description: 'It asks your other devices and your keepers. A daemon does so by itself.',
    options: PEER_OPTION,
    network: 'own',
    run: async ({ options, node, signal }) => (await node()).devices.fetch({ peers: options.peer, signal }),
    text: ({ databases }) => lines(databases),
    cli: showFetched,
  }),

  'device list': command({
    summary: 'List your devices, each with its kind, its state and its number of databases',
    network: 'optional',
    run: async ({ node, signal }) => ({ devices: await (await node()).devices.list({ signal }) }),
    text: ({ devices }) =>
      table(
        devices.map(({ publicKey, state, databases, name, own, holdsRoot }) =>
          [
            publicKey,
            holdsRoot ? 'root' : 'linked',
            state,
            String(databases.length),
            own ? '(this one)' : escapeName(name ?? ''),
          ].filter(Boolean),
        ),
      ),
  }),

  'device remove': command({
    summary: 'Remove a linked device from all your databases',
    description: 'From then on it can neither write nor read what is new. Run it on the device that has the root key.',
    args: { device: { help: 'Its key, the start of it, or its name' } },
    network: 'own',
    async run(request) {
      const { devices } = await request.node()
      const all = await devices.list({ signal: request.signal })
      const given = request.args.device
      const named = all.filter(({ name }) => name === given).map(({ publicKey }) => publicKey)
      const removed = pick(
        'device',
        given,
        all.map(({ publicKey }) => publicKey),
        named,
      )
      await devices.remove(removed, { signal: request.signal })
      const changed = all.find(({ publicKey }) => publicKey === removed)!.databases
      const sent = await Promise.all(
        changed.map((database) => withMembers({ ...request, args: { database } }, (db) => handOn(db, request))),
      )
      return { removed, sent: !sent.includes(false) }
    },
    text: ({ removed }) => `removed ${removed}\n`,
    cli: warnIfUnsent,
  }),
}
