import type { DriveProfile } from '@hashloom/drive'
import { isScope } from '@hashloom/scopes'
import { command, type Group } from '../definition.ts'
import { escapeName } from '../text.ts'
import { encryptionOf, inCliWords, withPasswords } from './db/open.ts'
import { folderCommands } from './drive/folder.ts'
import { mirrorCommands } from './drive/mirrors.ts'
import { CONTENTS_WARNING, DRIVE_ARG, DRIVE_KEY_OPTIONS, hasPassword, openDrive, PEER_OPTION } from './drive/open.ts'
import { pastCommands } from './drive/past.ts'
import { shareCommands } from './drive/share.ts'

export const commands: Group = {
  'drive create': command({
    summary: 'Create a drive, and print its address',
    description: `Without members, the same name and options always give the same address. A drive is a database, so 'hashloom db' lists it, grants and
revokes rights to it, exports it and drops it.

  hashloom drive create notes --write=<id>,<id>
  hashloom drive create team --access=members`,
    args: { name: { help: 'Its name, which is part of the address' } },
    options: {
      write: {
        type: 'strings',
        delimiter: ',',
        help: "The ids that may write, or '*' for anyone. The default is yours",
      },
      access: {
        type: 'string',
        default: 'ipfs',
        help: 'ipfs (a fixed list), members (private), capabilities, or orbitdb',
      },
      profile: {
        type: 'string',
        help: "What decides its CIDs, such as unixfs-v1-2025. The default is that of 'ipfs add'",
      },
      ...DRIVE_KEY_OPTIONS,
    },
    network: 'optional',
    async run({ args, options, node, signal }) {
      const { write, access } = options
      const opening = {
        write,
        access,
        profile: options.profile as DriveProfile,
        encryption: await encryptionOf(options),
      }
      const drive = await (await node()).drive(args.name, { ...opening, signal }).catch(inCliWords)
      await drive.close()
      return { address: drive.address, ...(hasPassword(options) && { warning: CONTENTS_WARNING }) }
    },
    text: ({ address }) => `${address}\n`,
    cli: (cli) =>
      withPasswords<{ address: string; warning?: string }>({
        ...cli,
        show(value) {
          if (value.warning !== undefined) cli.terminal.warn(`${value.warning}\n`)
          return cli.show(value)
        },
      }),
  }),

  'drive ls': command({
    summary: 'List a directory of a drive, with CIDs and sizes',
    description: `'hashloom cat <cid>' prints a file, and 'hashloom get <cid>' saves a file or a directory. A private drive's
files cannot be had by their CIDs, so none is shown.`,
    args: { drive: DRIVE_ARG, path: { help: 'The default is /', optional: true } },
    options: {
      recursive: { type: 'boolean', alias: 'r', help: 'List all that is below it' },
      ...PEER_OPTION,
      ...DRIVE_KEY_OPTIONS,
    },
    network: 'optional',
    async *run(request) {
      const { args, options, signal, formatCid } = request
      const drive = await openDrive(request, { ...options, drive: args.drive })
      try {
        const isPrivate = await isScope((await request.node()).repository.datastore, drive.address)
        for await (const { path, type, cid, size, target, conflict } of drive.ls(args.path, {
          recursive: options.recursive,
          signal,
        })) {
          yield { path, type, cid: isPrivate ? undefined : formatCid(cid), size, target, conflict }
        }
      } catch (error) {
        inCliWords(error)
      } finally {
        await drive.close()
      }
    },
    text({ path, type, cid, size, target, conflict }) {
      const suffix = type === 'directory' ? '/' : target === undefined ? '' : ` -> ${escapeName(target)}`
      return `${cid ?? '-'} ${String(type === 'directory' ? '-' : size).padStart(10)} ${escapeName(path)}${suffix}${conflict ? ' (conflict)' : ''}\n`
    },
    cli: withPasswords,
  }),

  ...shareCommands,
  ...mirrorCommands,
  ...pastCommands,
  ...folderCommands,
}
