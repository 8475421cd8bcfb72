import { HashloomError } from '@hashloom/interface'
import type { Role } from '@hashloom/members'
import { command, type Group } from '../../definition.ts'
import { escapeName, table } from '../../text.ts'
import { DATABASE_ARG } from './open.ts'
import { handOn, pick, pickMember, ROLE_HELP, warnIfUnsent, withMembers } from './sharing.ts'

const MEMBER_ARG = { help: 'Their id, the start of it, or their name' } as const
const PREFIX_OPTION = { prefix: { type: 'string', help: 'Limits a writer to the keys that start with this' } } as const

export const memberCommands: Group = {
  'db members': command({
    summary: 'List the members of a database, with their roles and devices',
    args: { database: DATABASE_ARG },
    options: { devices: { type: 'boolean', help: 'A line for each device too' } },
    network: 'optional',
    run: (request) =>
      withMembers(request, async ({ members }) => ({
        members: await members.list({ signal: request.signal }),
        overused: (await members.invitations()).filter(({ state }) => state === 'overused'),
        identity: (await request.node()).identity.id,
      })),
    text: ({ members, identity }, { options }) =>
      table(
        members.flatMap(({ id, role, name = '', prefix, devices, unconfirmed = [] }) => {
          const notes = [
            escapeName(name),
            id === identity ? '(you)' : '',
            prefix ? `under ${escapeName(prefix)}` : '',
            unconfirmed.length > 0 ? '(awaits confirmation)' : '',
          ]
          const line = [id, role, notes.filter(Boolean).join(' ')].filter(Boolean)
          return [line, ...(options.devices ? devices.map((device) => [`  ${device}`, 'device']) : [])]
        }),
      ),
    async cli({ run, show, terminal }) {
      for await (const value of run()) {
        await show(value)
        for (const { uses, admitted } of value.overused) {
          terminal.warn(`hashloom: an invitation for ${uses} has admitted ${admitted.length}: ${admitted.join(', ')}\n`)
        }
      }
    },
  }),

  'db admit': command({
    summary: 'Admit a person, or a further device of a member, by their card',
    description: `It needs no network. They get the card from 'hashloom key identity card', and afterwards fetch the database with
'hashloom db sync ADDRESS --peer …'.`,
    args: { database: DATABASE_ARG, card: { help: 'The text of the card', stdin: true } },
    options: {
      role: { type: 'string', help: `${ROLE_HELP}. The default is writer` },
      name: { type: 'string', help: 'What to call them, in place of the name on the card' },
      ...PREFIX_OPTION,
    },
    network: 'own',
    run: (request) =>
      withMembers(request, async (db) => {
        const { role, name, prefix } = request.options
        const id = await db.members.add(request.args.card, { role: role as Role, name, prefix, signal: request.signal })
        return { id, address: db.address, sent: (await handOn(db, request)) ?? false }
      }),
    text: ({ id }) => `${id}\n`,
  }),

  'db role': command({
    summary: "Change a member's role",
    description: 'What they have written stays, also what has not arrived yet, if both roles allow it.',
    args: { database: DATABASE_ARG, member: MEMBER_ARG, role: { help: ROLE_HELP } },
    options: PREFIX_OPTION,
    network: 'own',
    run: (request) =>
      withMembers(request, async (db) => {
        const { args, options, signal } = request
        const id = pickMember(await db.members.list(), args.member)
        await db.members.setRole(id, args.role as Role, { prefix: options.prefix, signal })
        return { id, role: args.role, sent: (await handOn(db, request)) ?? false }
      }),
    text: ({ id, role }) => `${id} ${role}\n`,
    cli: warnIfUnsent,
  }),

  'db remove': command({
    summary: 'Remove a member, or one device',
    description: `From then on they can neither write nor read what is new. Their writes that have not arrived here stop counting, so
run 'hashloom db sync' first to keep what a keeper holds.

  hashloom db remove team 02a1b2c3
  hashloom db remove team 03d4e5f6 --device`,
    args: { database: DATABASE_ARG, member: MEMBER_ARG },
    options: {
      device: { type: 'boolean', help: "The argument is a device's key, as 'db members --devices' shows it" },
    },
    network: 'own',
    run: (request) =>
      withMembers(request, async (db) => {
        const { args, options, signal } = request
        const members = await db.members.list()
        const devices = members.flatMap((member) => member.devices)
        if (!options.device && devices.includes(args.member)) {
          throw new HashloomError('ERR_INVALID', `${args.member} is a device; add --device to remove it alone`)
        }
        const removed = options.device ? pick('device', args.member, devices) : pickMember(members, args.member)
        await (options.device ? db.members.removeDevice(removed, { signal }) : db.members.remove(removed, { signal }))
        return { removed, sent: (await handOn(db, request)) ?? false }
      }),
    text: ({ removed }) => `removed ${removed}\n`,
    cli: warnIfUnsent,
  }),
}
