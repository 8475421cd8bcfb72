import { HashloomError } from '@hashloom/interface'
import type { Role } from '@hashloom/members'
import type { JoinStatus } from '@hashloom/node'
import { withSignal } from '@hashloom/tasks'
import type { CommandContext } from '../../context.ts'
import { command, type Group, type OptionsOf, type Request } from '../../definition.ts'
import { parseDuration } from '../../duration.ts'
import { escapeName, table } from '../../text.ts'
import { DATABASE_ARG } from './open.ts'
import { daemonPlaces, handOn, type MembersDatabase, pick, warnIfUnsent, withMembers } from './sharing.ts'

export const INVITE_OPTIONS = {
  role: { type: 'string', default: 'writer', help: 'keeper, reader, writer, admin or owner' },
  prefix: { type: 'string', help: 'Limits a writer to the keys that start with this' },
  uses: { type: 'integer', default: 1, help: 'How many people may come in by it' },
  expires: { type: 'string', default: '7d', help: 'How long it is good for, such as 30m, 24h or 7d' },
  peer: { type: 'strings', help: 'A further multiaddr for the joiner to dial, ending in /p2p/<id>' },
} as const

/** An invitation, and what stands in the way of its use. */
export interface Issued {
  readonly invitation: string
  readonly warning?: string
}

export async function issue(
  db: MembersDatabase,
  request: CommandContext & { readonly options: OptionsOf<typeof INVITE_OPTIONS> },
): Promise<Issued> {
  const { role, prefix, uses, expires, peer = [] } = request.options
  const expiresIn = parseDuration(
    expires.replace(/^(\d+)d/, (_, days) => `${days * 24}h`),
    '--expires',
  )
  if (!(expiresIn > 0)) throw new HashloomError('ERR_INVALID', '--expires takes a duration above 0, such as 24h')
  const { network, keys } = await request.node()
  const peers = [...peer, ...(await daemonPlaces(request))]
  const invitation = await db.members.invite({
    role: role as Role,
    prefix,
    uses,
    expiresIn,
    peers,
    signal: request.signal,
  })
  const places = [...peers, ...(network?.addresses ?? []), ...(await db.members.peers())]
  if (places.length === 0) return { invitation, warning: 'it names no address to dial; give one with --peer' }
  if (network?.id !== (await keys.info('self')).id) {
    return {
      invitation,
      warning: "no daemon is running; whoever joins is admitted once one is, or from a keeper by 'hashloom db sync'",
    }
  }
  const local = places.every((place) => /^\/(ip4\/127\.|ip6\/::1\/)/.test(place))
  return local
    ? { invitation, warning: 'it works on this machine only; set Addresses.Swarm, or give --peer' }
    : { invitation }
}

/** A request that waits or is admitted, or at the end the database. */
export type Progress =
  JoinStatus | { state: 'joined'; address: string; name: string; type: string; role: string | undefined }

export const JOIN_OPTIONS = {
  name: { type: 'string', help: 'What the members are to call you' },
  wait: { type: 'string', help: 'Fail after this long, even if the request waits at a keeper' },
  peer: { type: 'strings', help: 'A further multiaddr to dial, ending in /p2p/<id>' },
} as const

export async function* joining({
  args,
  options,
  node,
  signal,
}: Request<{ readonly invitation: string }, OptionsOf<typeof JOIN_OPTIONS>>): AsyncGenerator<Progress> {
  const timeout = options.wait === undefined ? undefined : parseDuration(options.wait, '--wait')
  const opened = await node()
  const statuses: JoinStatus[] = []
  let wake = (): void => {}
  function onStatus(status: JoinStatus): void {
    statuses.push(status)
    wake()
  }
  const joining = withSignal({ signal, timeout }, (signal) =>
    opened.join(args.invitation, { name: options.name, peers: options.peer, anyType: true, onStatus, signal }),
  ).catch((error) => {
    if (signal.aborted || error?.name !== 'TimeoutError') throw error
    throw new HashloomError(
      'ERR_TIMEOUT',
      `not joined within ${options.wait}: ${statuses.at(-1)?.reason ?? 'no admin or keeper answered'}`,
    )
  })
  // Closed whatever becomes of this generator, and a daemon goes on serving it. Keeping lasts while the handle does.
  const joined = joining.then(async (db): Promise<Progress> => {
    const role = (await db.members.list()).find(({ id }) => id === opened.identity.id)?.role
    if (role !== 'keeper') await db.close()
    return { state: 'joined', address: db.address, name: db.name, type: db.type, role }
  })
  joined.catch(() => {})
  for (let told = 0; ; ) {
    const news = new Promise<void>((resolve) => {
      wake = resolve
    })
    const done = told < statuses.length ? undefined : await Promise.race([news, joined])
    while (told < statuses.length) yield statuses[told++]!
    if (done) return yield done
  }
}

export const invitationCommands: Group = {
  'db invite': command({
    summary: 'Print an invitation to a database with members',
    description: `Whoever has it can come in with 'hashloom db join', so pass it on privately.

  hashloom db invite team --role=reader --uses=5 --expires=24h`,
    args: { database: DATABASE_ARG },
    options: INVITE_OPTIONS,
    network: 'optional',
    run: (request) => withMembers(request, (db) => issue(db, request)),
    text: ({ invitation }) => `${invitation}\n`,
    async cli({ run, show, terminal }) {
      for await (const issued of run()) {
        await show(issued)
        if (issued.warning) terminal.warn(`hashloom: ${issued.warning}\n`)
      }
    },
  }),

  'db invitations': command({
    summary: 'List the invitations to a database',
    args: { database: DATABASE_ARG },
    network: 'optional',
    run: (request) => withMembers(request, async ({ members }) => ({ invitations: await members.invitations() })),
    text: ({ invitations }) =>
      table(
        invitations.map(({ id, role, prefix, admitted, uses, state, expires }) => [
          id,
          role + (prefix ? ` under ${escapeName(prefix)}` : ''),
          `${admitted.length}/${uses}`,
          state === 'open' ? `open until ${new Date(expires).toISOString()}` : state,
        ]),
      ),
  }),

  'db withdraw': command({
    summary: 'Withdraw an invitation',
    description: 'The requests that wait with it are refused. Those who came in by it stay members.',
    args: { database: DATABASE_ARG, invitation: { help: 'Its text, its id, or the start of its id', stdin: true } },
    network: 'own',
    run: (request) =>
      withMembers(request, async (db) => {
        const { invitation } = request.args
        const ids = (await db.members.invitations()).map(({ id }) => id)
        await db.members.withdraw(/hashloom/i.test(invitation) ? invitation : pick('invitation', invitation, ids))
        return { sent: (await handOn(db, request)) ?? true }
      }),
    text: () => 'withdrawn\n',
    cli: warnIfUnsent,
  }),

  'db join': command({
    summary: 'Join a database by an invitation, and print its address',
    description: `It ends when the database is here. If only a keeper answers, the request waits there for an admin, and so does the
command. Interrupt it if you like: a daemon carries on, and otherwise the same command does.

  hashloom db join --name=Ben < invitation.txt`,
    args: {
      invitation: {
        help: 'The text. Prefer standard input: other users can see an argument',
        stdin: true,
        variadic: true,
      },
    },
    options: JOIN_OPTIONS,
    network: 'own',
    run: (request) => joining({ ...request, args: { invitation: request.args.invitation.join('\n') } }),
    text: ({ address }) => `${address}\n`,
    async cli({ run, show, terminal }) {
      for await (const progress of run()) {
        if (progress.state === 'joined' || terminal.json) await show(progress)
        else if (progress.state === 'waiting') terminal.warn(`hashloom: ${progress.reason}\n`)
      }
    },
  }),

  'db joins': command({
    summary: "List this repository's requests to join that wait at a keeper",
    options: { cancel: { type: 'string', help: 'Stop asking for the database with this address' } },
    network: 'optional',
    async *run({ options, node }) {
      const { joins } = await node()
      if (options.cancel !== undefined) await joins.cancel(options.cancel)
      yield* await joins.list()
    },
    text: ({ address, state, reason }) => `${address} ${state}: ${reason}\n`,
  }),
}
