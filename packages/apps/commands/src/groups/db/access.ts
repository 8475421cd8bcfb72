import { HashloomError } from '@hashloom/interface'
import { type Command, command, type Group } from '../../definition.ts'
import { DATABASE_ARG, KEY_OPTIONS, withDatabase, withPasswords } from './open.ts'

function accessCommand(verb: 'grant' | 'revoke', summary: string, description: string): Command {
  return command({
    summary,
    description,
    args: {
      database: DATABASE_ARG,
      capability: { help: 'write or admin. With two arguments, it is write' },
      id: { help: "An identity id, or '*' for anyone", optional: true },
    },
    options: { prefix: { type: 'string', help: 'Only for keys that start with this' }, ...KEY_OPTIONS },
    network: 'optional',
    run: (request) =>
      withDatabase(request, async ({ access }) => {
        const { args, options, signal } = request
        const [capability, id] = args.id === undefined ? ['write', args.capability] : [args.capability, args.id]
        // Any text can be an id of some provider, but these are slips: a peer id, or a capability with no id after it.
        if (/^((12D3KooW|16Uiu2|Qm)\w{40,}|write|admin)$/.test(id)) {
          const advice = "'hashloom key identity show' prints one on the writer's machine"
          throw new HashloomError('ERR_INVALID', `${JSON.stringify(id)} is not an identity id; ${advice}`)
        }
        return { hash: await access[verb](capability, id, { prefix: options.prefix, signal }) }
      }),
    text: ({ hash }) => `${hash}\n`,
    cli: withPasswords,
  })
}

export const accessCommands: Group = {
  'db grant': accessCommand(
    'grant',
    'Let an identity write to a database, or manage its writers',
    `The database needs --access=capabilities or --access=orbitdb. 'hashloom db info' shows the grants.

  hashloom db grant team write <id> --prefix=notes/`,
  ),
  'db revoke': accessCommand(
    'revoke',
    'Take a grant back',
    'With capabilities, what the identity wrote stays if this replica has it already, and never counts otherwise.',
  ),
}
